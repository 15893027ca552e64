/**
 * Fortran records with allocatable components, which GCC 12 takes in no `map` clause. The shim maps
 * them and their components by address, and attaches each component to its record.
 */

import { sectionOf, type Mapping } from '../../src/analysis/mappings.js';
import type { Region } from '../../src/analysis/scoping.js';
import { attributesOf } from '../../src/frontend/fortran/forms.js';
import type { Expr } from '../../src/ir/code.js';
import { fixedValue } from '../../src/ir/constant.js';
import type { Item } from '../../src/ir/directive.js';
import { elementOf, type Type, type Variable } from '../../src/ir/types.js';
import { expressionsIn, rootOf } from '../../src/ir/walk.js';
import type { Context } from './context.js';
import { splitOutsideBrackets } from './sections.js';

function holdsAllocatables(type: Type): boolean {
  const element = elementOf(type);
  const fields = element.kind === 'record' ? element.definition.fields : [];
  return fields.some((field) => {
    const { allocatable, pointer } = attributesOf(field);
    return allocatable === true || (!pointer && holdsAllocatables(field.type));
  });
}

export function needsShim({ type }: Variable, { isFortran, style }: Context): boolean {
  return isFortran && !style.deepRecords && holdsAllocatables(type);
}

function isHeldApart(expr: Expr): boolean {
  const record = expr.kind === 'member' ? elementOf(expr.base.type) : undefined;
  if (expr.kind !== 'member' || record?.kind !== 'record') return false;
  const field = record.definition.fields.find(({ name }) => name === expr.field);
  const { allocatable, pointer } = field ? attributesOf(field) : {};
  return allocatable === true || pointer === true;
}

/** The record and the component, if the item is a component whose data lies outside its record. */
export function recordAndComponent({ expr, text }: Item): string[] | undefined {
  if (!isHeldApart(sectionOf(expr).base)) return undefined;
  const parts = splitOutsideBrackets(text, '%');
  const record = parts.slice(0, -1).join('%');
  return [record, `${record}%${parts.at(-1)?.replace(/\(.*/, '') ?? ''}`];
}

function isFixed(expr: Expr): boolean {
  if (expr.kind === 'member') return isFixed(expr.base);
  if (expr.kind !== 'element') return expr.kind === 'variable';
  return (
    isFixed(expr.base) &&
    expr.subscripts.every((each) => each.kind !== 'range' && fixedValue(each) !== undefined)
  );
}

/** The components that a region follows from records which it brings to the device itself. */
export function impliedComponents(
  { construct, mappings, procedure }: Region,
  context: Context,
): Mapping[] {
  const found = new Map<string, Mapping>();
  for (const expr of expressionsIn(construct.body)) {
    const variable = isHeldApart(expr) && isFixed(expr) ? rootOf(expr) : undefined;
    const comesHere = mappings.some(
      (mapping) =>
        mapping.variable === variable &&
        mapping.item.expr.kind === 'variable' &&
        mapping.action !== 'present',
    );
    if (!variable || !comesHere || !needsShim(variable, context)) continue;
    const text = context.syntax.expression(expr, procedure);
    found.set(text, { action: 'attach', variable, item: { expr, text } });
  }
  return [...found.values()].sort((a, b) => a.item.text.length - b.item.text.length);
}

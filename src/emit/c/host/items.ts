/** The items of data clauses, as C host code spells them. */

import { sectionOf } from '../../../analysis/mappings.js';
import { CProcedure } from '../../../frontend/c/procedures.js';
import { spellFolded } from '../../../frontend/c/spelling.js';
import { TokenSpan } from '../../../frontend/c/token-list.js';
import type { Procedure } from '../../../ir/unit.js';
import { builtinName } from '../device/types.js';
import type { Expr, Range } from '../../../ir/code.js';
import { fixedValue } from '../../../ir/constant.js';
import type { Item } from '../../../ir/directive.js';
import { textOf } from '../../../ir/source.js';
import { hostName, type Type } from '../../../ir/types.js';
import { declaredIn } from '../../../ir/walk.js';
import { codes } from './codes.js';

export function hostText(expr: Expr): string {
  const { span } = expr;
  if (expr.kind === 'variable') return hostName(expr.variable);
  if (
    span instanceof TokenSpan &&
    span.from < span.to &&
    !(expr.kind === 'literal' && !expr.configurable)
  )
    return spellFolded(span.list.tokens.slice(span.from, span.to));
  return expr.kind === 'literal' ? expr.text : textOf(span);
}

export function parenthesised(text: string): string {
  return /^[\w.]+$/.test(text) ? text : `(${text})`;
}

/** What a subscript of the type reaches. */
export function rowOf(type: Type): Type | undefined {
  if (type.kind === 'pointer') return type.to;
  return type.kind === 'array' ? type.element : undefined;
}

interface Dimension {
  readonly first: string;
  readonly count: string;
}

/** An item as a base and the ranges that follow it. Subscripts before the first range are part of the base. */
export interface Section {
  readonly base: Expr;
  readonly text: string;
  readonly dimensions: readonly Dimension[];
}

export function sectionText(item: Item): Section {
  const { subscripts } = sectionOf(item.expr);
  const start = subscripts.findIndex(({ kind }) => kind === 'range');
  const ranges = start < 0 ? [] : subscripts.slice(start);
  const base = ranges.reduce<Expr>(
    (expr) => (expr.kind === 'element' ? expr.base : expr),
    item.expr,
  );
  const text = base === item.expr && base.kind !== 'variable' ? item.text : hostText(base);
  // These are pointers to the compiler, so `sizeof` does not give their size.
  const isParameter =
    base.kind === 'variable' &&
    base.type.kind === 'array' &&
    base.variable.storage === 'parameter' &&
    !base.variable.byReference;
  if (ranges.length === 0 && base.kind === 'variable' && base.variable.designator === 'this')
    return { base, text, dimensions: [{ first: '0', count: '1' }] };
  if (
    ranges.length === 0 &&
    isParameter &&
    base.type.kind === 'array' &&
    base.type.shape !== 'open'
  )
    ranges.push({ kind: 'range' });
  let type: Type | undefined = base.type;
  const dimensions = ranges.map((subscript) => {
    const dimension = dimensionOf(subscript, type, item);
    type = type && rowOf(type);
    return dimension;
  });
  return { base, text, dimensions };
}

function dimensionOf(subscript: Expr | Range, type: Type | undefined, item: Item): Dimension {
  if (subscript.kind !== 'range') return { first: hostText(subscript), count: '1' };
  const first =
    subscript.lower && fixedValue(subscript.lower) !== 0 ? hostText(subscript.lower) : '0';
  if (subscript.length) return { first, count: hostText(subscript.length) };
  const declared = type?.kind === 'array' ? type.dimensions[0]?.length : undefined;
  if (!declared)
    throw codes.refusal(
      'section-length',
      item.expr.span,
      `the length of \`${item.text}\` is not known`,
      'write it after the colon, as in `a[0:n]`',
    );
  return {
    first,
    count:
      first === '0'
        ? hostText(declared)
        : `${parenthesised(hostText(declared))} - ${parenthesised(first)}`,
  };
}

/** The `acc2cuda_item` of an item. */
export function runtimeItem(item: Item): string {
  const { base, text, dimensions } = sectionText(item);
  const [slowest, ...inner] = dimensions;
  if (!slowest) return `ACC2CUDA_OBJECT(${text})`;
  const isStored =
    base.type.kind === 'pointer' &&
    (base.kind !== 'variable' || base.variable.storage === 'member');
  let result = `ACC2CUDA_${isStored ? 'TARGET' : 'SECTION'}(${text}, ${slowest.first}, ${slowest.count})`;
  let row = rowOf(base.type);
  inner.forEach(({ first, count }, depth) => {
    result = `ACC2CUDA_${row?.kind === 'pointer' ? 'ROWS' : 'SUBSECTION'}(${result}, ${text}${'[0]'.repeat(depth + 1)}, ${first}, ${count})`;
    row = row && rowOf(row);
  });
  return result;
}

/** Where a contiguous item starts, and its size in bytes. */
export function runOf(item: Item): { address: string; first: string; bytes: string } {
  const { base, text, dimensions } = sectionText(item);
  const [slowest] = dimensions;
  if (!slowest)
    return {
      address: base.type.kind === 'array' ? text : `&${text}`,
      first: '0',
      bytes: `sizeof ${text}`,
    };
  const { first, count } = slowest;
  return {
    address: first === '0' ? text : `${text} + ${parenthesised(first)}`,
    first,
    bytes: `${parenthesised(count)} * sizeof *${text}`,
  };
}

/** Declares `name` as a pointer to what `expr` points to, or to `expr` itself if it is no address. */
export function pointerDeclaration(expr: Expr, name: string, keepConst = false): string {
  let declarator = `*${name}`;
  let type = rowOf(expr.type) ?? expr.type;
  for (; type.kind === 'array' && type.dimensions[0]?.length; type = type.element) {
    declarator = `${declarator.startsWith('*') ? `(${declarator})` : declarator}[${hostText(type.dimensions[0].length)}]`;
  }
  const leaf =
    type.kind === 'pointer' || type.kind === 'array' || type.kind === 'deduced'
      ? undefined
      : (type.spelling ?? builtinName(type));
  if (leaf !== undefined)
    return `${keepConst && type.isConst ? 'const ' : ''}${leaf} ${declarator}`;
  return `__typeof__(&${hostText(expr)}${rowOf(expr.type) ? '[0]' : ''}) ${name}`;
}

/** In a lambda, nvcc 13 rejects `this` inside `sizeof` or `decltype`; a member's bare name serves where nothing hides it. */
export function withoutThis(statement: string, procedure: Procedure | undefined): string {
  if (!(procedure instanceof CProcedure) || !procedure.definition.captures) return statement;
  const locals = new Set([...declaredIn(procedure.body)].map(({ name }) => name));
  return statement.replace(/\bthis->(\w+)/g, (whole, name: string) => {
    const isMember = procedure.definition.signature.scope.lookup(name)?.scope.kind === 'class';
    return isMember && !locals.has(name) ? name : whole;
  });
}

/** Which data a directive hands back, as far as host code can name its extent. */

import type { Construct, Element, Expr, Range, Standalone } from '../../ir/code.js';
import { clausesOf, computeKind, type Directive } from '../../ir/directive.js';
import { contains, textOf } from '../../ir/source.js';
import { elementOf, type ScalarType, type Type } from '../../ir/types.js';
import { expressionsIn, rootOf } from '../../ir/walk.js';
import type { RegionReport } from '../../rewrite/result.js';

/** A whole variable or member, or for a C pointer the rows that `rows` gives. */
export interface Watched {
  readonly expr: Expr;
  readonly rows?: Range;
  readonly scalar: ScalarType;
}

function isSection(expr: Expr): expr is Element {
  return expr.kind === 'element' && expr.subscripts.some((each) => each.kind === 'range');
}

function comparable(type: Type): ScalarType | undefined {
  const element = elementOf(type);
  if (!('bytes' in element)) return undefined;
  const bytes = element.kind === 'complex' ? element.bytes / 2 : element.bytes;
  const isReal = element.kind === 'real' || element.kind === 'complex';
  return (isReal ? [4, 8] : [1, 2, 4, 8]).includes(bytes) && element.kind !== 'character'
    ? element
    : undefined;
}

function watched(item: Expr, isFortran: boolean): Watched[] {
  let expr = item;
  let rows: Range | undefined;
  while (isSection(expr)) {
    rows = expr.subscripts.find((each) => each.kind === 'range');
    expr = expr.base;
  }
  const scalar = comparable(expr.type);
  if (!scalar) return [];
  const { type } = expr;
  const isOpen = type.kind === 'pointer' || (type.kind === 'array' && type.shape === 'open');
  if (isFortran) return isOpen ? [] : [{ expr, scalar }];
  if (rows?.length) return [{ expr, rows, scalar }];
  return isOpen ? [] : [{ expr, scalar }];
}

/** The designators that a region assigns to, without their last subscripts. */
function assignedIn(region: Construct): Expr[] {
  return expressionsIn(region).flatMap((expr) => {
    if (expr.kind !== 'assign') return [];
    let { target } = expr;
    while (target.kind === 'element') target = target.base;
    return [target];
  });
}

/** Fortran's `a(:)%x` has no name for its whole, and a subscript may use the region's own indices. */
function isPlainName(expr: Expr): boolean {
  return expr.kind === 'variable' || (expr.kind === 'member' && isPlainName(expr.base));
}

export function nameOf({ expr }: Pick<Watched, 'expr'>): string {
  return expr.kind === 'variable' ? expr.variable.name : textOf(expr.span);
}

function itemsOf(
  directive: Directive,
  ...names: ('copy' | 'copyout' | 'host' | 'copyin' | 'create' | 'present')[]
): Expr[] {
  return clausesOf(directive, ...names).flatMap((clause) => clause.items.map((item) => item.expr));
}

export interface Setting {
  readonly isFortran: boolean;
  /** The data constructs around it, innermost first. */
  readonly around: readonly Directive[];
  readonly report: RegionReport;
}

/** What a compute region writes and does not keep private, each under the section that maps it. */
function writtenBy(region: Construct, { isFortran, around, report }: Setting): Watched[] {
  const isKept = (expr: Expr): boolean => {
    const root = rootOf(expr);
    if (!root || contains(region.span, root.declaredAt)) return false;
    const scope = report.variables.find(({ name }) => name === root.name)?.scope;
    return scope !== undefined && !scope.includes('private');
  };
  const mapped = [region.directive, ...around]
    .flatMap((directive) => itemsOf(directive, 'copy', 'copyout', 'copyin', 'create', 'present'))
    .flatMap((item) => watched(item, isFortran));
  return assignedIn(region)
    .filter(isKept)
    .flatMap((expr) => {
      const section = mapped.find((each) => nameOf(each) === nameOf({ expr }));
      return section ?? (isPlainName(expr) ? watched(expr, isFortran) : []);
    });
}

export function watchedAt(stmt: Construct | Standalone, setting: Setting): Watched[] {
  const { directive } = stmt;
  const isCompute = stmt.kind === 'construct' && computeKind(directive) !== undefined;
  const handsBack = isCompute || ['data', 'exit data', 'update'].includes(directive.name);
  if (!handsBack) return [];
  const all = [
    ...(isCompute ? writtenBy(stmt, setting) : []),
    ...itemsOf(directive, 'copy', 'copyout', 'host').flatMap((item) =>
      watched(item, setting.isFortran),
    ),
  ];
  return all.filter(
    (each, index) => all.findIndex((other) => nameOf(other) === nameOf(each)) === index,
  );
}

/**
 * What a region calls. A compiler builds a procedure for the device by itself only within one file,
 * so those in other files are marked `declare target`, and the globals that they use are linked.
 */

import { callsIn } from '../../src/analysis/calls.js';
import type { Region } from '../../src/analysis/scoping.js';
import { listClause, omp, type Line } from '../../src/emit/openmp/lines.js';
import { outlineOf } from '../../src/frontend/c/preprocessor/outline.js';
import { placesOf, unitAround } from '../../src/frontend/fortran/layout.js';
import { fortranProcedure } from '../../src/frontend/fortran/procedure.js';
import type { Stmt } from '../../src/ir/code.js';
import { computeKind, type Item } from '../../src/ir/directive.js';
import { contains, textOf, type Edit, type Span } from '../../src/ir/source.js';
import { elementOf, type Variable } from '../../src/ir/types.js';
import type { Procedure } from '../../src/ir/unit.js';
import { expressionsIn, rootOf } from '../../src/ir/walk.js';
import { sitesOf } from '../../src/rewrite/engine.js';
import { codes } from './codes.js';
import type { Context } from './context.js';

export function noteDeviceCalls(body: Stmt, context: Context): void {
  for (const procedure of callsIn(body).flatMap((call) =>
    context.analyses.calls.deviceDefinitions(call),
  )) {
    if (context.deviceProcedures.has(procedure)) continue;
    context.deviceProcedures.add(procedure);
    noteDeviceCalls(procedure.body, context);
  }
}

/** Renames the calls that `bind` leads to another procedure. */
export function boundCalls(body: Stmt, { analyses: { calls } }: Context): Edit[] {
  return callsIn(body).flatMap((call) => {
    const [bound] = calls.deviceDefinitions(call);
    if (!bound || calls.definitions(call).includes(bound) || bound.name === call.name) return [];
    const start =
      call.span.start + textOf(call.span).toLowerCase().indexOf(call.name.toLowerCase());
    if (start >= call.span.start)
      return [{ span: { ...call.span, start, end: start + call.name.length }, text: bound.name }];
    const message = `a macro makes this call of \`${call.name}\`, which \`bind\` leads to \`${bound.name}\``;
    throw codes.refusal('directive-in-macro', call.span, message, `call \`${bound.name}\` by name`);
  });
}

export function isConstantData({ type }: Variable): boolean {
  return type.kind !== 'pointer' && (type.isConst ?? elementOf(type).isConst) === true;
}

/** A C variable at file scope that is `static` and can change. */
export function isFileLocal(variable: Variable, { isFortran }: Context): boolean {
  return (
    !isFortran &&
    variable.storage === 'global' &&
    variable.linkName === undefined &&
    !isConstantData(variable)
  );
}

/** Whether a variable has or will get a `declare target`: a `declare` names it, or device code that a region calls uses it. */
export function isDeclaredTarget(variable: Variable, context: Context): boolean {
  const { unit, analyses } = context;
  const names = (item: Item) => rootOf(item.expr) === variable;
  const isDeclared = unit.directives.some(({ directive }) =>
    directive.clauses.some((clause) => 'items' in clause && clause.items.some(names)),
  );
  const regions = sitesOf(unit).filter(({ directive }) => computeKind(directive));
  return (
    isDeclared ||
    regions.some(({ stmt }) =>
      analyses.effects.of(stmt).some((access) => access.inCallee && access.variable === variable),
    )
  );
}

/** Sees to it that a region can name a global that its routines use, or refuses. */
export function bringIntoScope(
  variable: Variable,
  { procedure, construct }: Region,
  context: Context,
): void {
  const { unit, isFortran } = context;
  const { name, linkName, declaredAt } = variable;
  const [module, inModule] = linkName?.split('::') ?? [];
  if (isFortran && module !== undefined && inModule !== undefined) {
    if (!fortranProcedure(procedure).scope.nameOf(variable))
      context.imports.push({ module, name, at: construct.span });
    return;
  }
  const isSeen = [unit.file, ...unit.dependencies].includes(declaredAt.file)
    ? declaredAt.file !== construct.span.file || declaredAt.start < construct.span.start
    : linkName !== undefined &&
      new RegExp(`\\b${name}\\b`).test(construct.span.file.text.slice(0, construct.span.start));
  if (isSeen && !isFortran) return;
  const message = `a routine that this region calls uses \`${name}\`, which the region cannot map`;
  const help = `give \`${name}\` a \`declare create\` directive, and \`update\` it where it changes`;
  throw codes.refusal('openmp-item', construct.directive.span, message, help);
}

/** From `span` to the `;` or the body that ends its C declaration. */
export function throughDeclaration(span: Span): Span {
  const { tokens } = outlineOf(span.file);
  let depth = 0;
  for (
    let at = tokens.findIndex(({ start }) => start >= span.end);
    at >= 0 && at < tokens.length;
    at++
  ) {
    const { text = '', end = 0 } = tokens[at] ?? {};
    depth += text === '{' ? 1 : text === '}' ? -1 : 0;
    const endsBody = text === '}' && ![';', ','].includes(tokens[at + 1]?.text ?? '');
    if (depth === 0 && (text === ';' || endsBody)) return { ...span, end };
  }
  return span;
}

/** `routine(name)`, as against a `routine` that stands before its function. */
export function isNamedRoutine({ text }: { readonly text: string }): boolean {
  return /^routine\s*\(/i.test(text);
}

function markProcedure(procedure: Procedure, context: Context): Edit[] {
  const { span, unit } = procedure;
  const own = context.forUnit(unit);
  const routine = own.analyses.calls.routineOf(procedure);
  if (span.file.outputPath === undefined) return [];
  if (own.isFortran) {
    const isMarked = routine && contains(span, routine.span);
    return isMarked
      ? []
      : own.editor.at(placesOf(procedure).specification, [omp('declare target')]);
  }
  if (
    unit.file === context.unit.file ||
    (routine && (unit.language === 'c' || !isNamedRoutine(routine)))
  )
    return [];
  return [
    ...own.editor.before(span, [omp('declare target')]),
    ...own.editor.after(span, [omp('end declare target')]),
  ];
}

function linkGlobal(variable: Variable, context: Context): Edit[] {
  const { declaredAt, name } = variable;
  const line: Line = isConstantData(variable)
    ? omp(`declare target(${name})`)
    : omp('declare target', listClause('link', [name]));
  if (declaredAt.file.outputPath === undefined) return [];
  if (!context.isFortran) return context.editor.after(throughDeclaration(declaredAt), [line]);
  const home = context.forUnit(context.analyses.program.unitOf(declaredAt.file));
  const place = unitAround(home.unit, declaredAt)?.places.specification;
  return place ? home.editor.at(place, [line]) : [];
}

/** Edits that make the procedures and globals that the regions reach known on the device. They may lie in other files. */
export function deviceDeclarations(context: Context): Edit[] {
  if (!context.style.offloads) return [];
  const procedures = [...context.deviceProcedures];
  const linked = [...context.linkedGlobals];
  // Each file has a declaration of its own for a global that several share.
  const namesakes = procedures
    .flatMap(({ body }) => expressionsIn(body))
    .flatMap((expr) => (expr.kind === 'variable' && expr.variable.linkName ? [expr.variable] : []))
    .filter(({ linkName }) => linked.some((variable) => variable.linkName === linkName));
  return [
    ...procedures.flatMap((procedure) => markProcedure(procedure, context)),
    ...[...new Set([...linked, ...namesakes])].flatMap((variable) => linkGlobal(variable, context)),
  ];
}

/**
 * `declare` of a global becomes `declare target`. In a procedure it is `target enter data`, with
 * `target exit data` on every way out. A Fortran allocatable follows `allocate` and `deallocate`.
 */

import { leavingJumps, pathTo } from '../../src/analysis/liveness.js';
import { itemVariable } from '../../src/analysis/private-clauses.js';
import { mappingsOf, wholeItem, type Mapping } from '../../src/analysis/mappings.js';
import { listClause, omp, onlyIf, type Line } from '../../src/emit/openmp/lines.js';
import { attributesOf, isStmtForm } from '../../src/frontend/fortran/forms.js';
import { placesOf } from '../../src/frontend/fortran/layout.js';
import type { Standalone } from '../../src/ir/code.js';
import { clausesOf, type Directive, type ListClauseName } from '../../src/ir/directive.js';
import { type Edit } from '../../src/ir/source.js';
import type { Variable } from '../../src/ir/types.js';
import type { Procedure } from '../../src/ir/unit.js';
import { listOf, statementsIn } from '../../src/ir/walk.js';
import type { Rule } from '../../src/rewrite/rule.js';
import type { Context } from './context.js';
import { isFileLocal } from './device-code.js';
import { aroundAction, atEnd, beforeLeaving } from './lifetimes.js';
import { enterLines, exitLines } from './maps.js';

/** A variable, or the common block that holds it. */
function targetName(variable: Variable, { syntax }: Context): string {
  return /^\/\w*\//.exec(variable.linkName ?? '')?.[0] ?? syntax.nameOf(variable, undefined);
}

function declareTarget(
  directive: Directive,
  isListed: (variable: Variable) => boolean,
  context: Context,
): Line[] {
  const names = (...clauses: ('create' | 'copyin' | 'device_resident' | 'link')[]) => {
    const variables = clausesOf(directive, ...clauses).flatMap(({ items }) =>
      items.map(itemVariable),
    );
    return variables.filter(isListed).map((variable) => targetName(variable, context));
  };
  const clauses = [
    ...listClause('', names('create', 'copyin', 'device_resident')),
    ...listClause('link', names('link')),
  ];
  return clauses.map((clause) => omp('declare target', [clause]));
}

/** Clang hides a `static` variable's device copy from the host, so it is linked, and mapped as the program starts. */
function linkFileLocals(directive: Directive, context: Context): Line[] {
  const names = (...clauses: ListClauseName[]) =>
    clausesOf(directive, ...clauses)
      .flatMap(({ items }) => items.map(itemVariable))
      .filter((variable) => isFileLocal(variable, context))
      .map(({ name }) => name);
  const mapped = names('create', 'copyin', 'device_resident');
  const [first] = mapped;
  const links = listClause('link', [...mapped, ...names('link')]).map((clause) =>
    omp('declare target', [clause]),
  );
  if (first === undefined) return links;
  return [
    ...links,
    { kind: 'code', text: `__attribute__((constructor)) static void map_${first}(void) {` },
    omp('target enter data', listClause('map', mapped, 'to')),
    { kind: 'close' },
  ];
}

function isInCommon({ linkName }: Variable): boolean {
  return linkName?.startsWith('/') ?? false;
}

function followsAllocation(variable: Variable): boolean {
  const { declared, allocatable, pointer } = attributesOf(variable);
  return declared !== undefined && (allocatable === true || pointer === true);
}

function wholeMapping(
  variable: Variable,
  action: Mapping['action'],
  procedure: Procedure,
  { syntax }: Context,
): Mapping {
  return {
    action,
    variable,
    item: { ...wholeItem(variable), text: syntax.nameOf(variable, procedure) },
  };
}

function localMappings(directive: Directive): Mapping[] {
  const resident = clausesOf(directive, 'device_resident').flatMap(({ items }) => items);
  return [
    ...mappingsOf(directive).filter(
      ({ action, variable }) => action !== 'present' && !isInCommon(variable),
    ),
    ...resident.map((item) => ({ action: 'create', item, variable: itemVariable(item) }) as const),
  ];
}

function inProcedure(stmt: Standalone, procedure: Procedure, context: Context): Edit[] {
  const { editor, isFortran } = context;
  const { directive } = stmt;
  const scope = { context, procedure };
  const declarations = declareTarget(directive, isInCommon, context);
  // In a routine, the data is on the device already.
  const mappings = context.analyses.calls.routineOf(procedure) ? [] : localMappings(directive);
  const allocated = mappings.filter(
    ({ variable }) => variable.storage === 'local' && followsAllocation(variable),
  );
  const entering = mappings.filter(
    ({ variable }) => variable.storage === 'parameter' || !followsAllocation(variable),
  );
  const leaving = entering.filter(
    ({ variable }) => variable.storage === 'local' || variable.storage === 'parameter',
  );
  const exit = [
    ...allocated.flatMap((mapping) =>
      onlyIf(
        `${attributesOf(mapping.variable).pointer ? 'associated' : 'allocated'}(${mapping.item.text})`,
        exitLines([mapping], scope, true),
      ),
    ),
    ...exitLines(leaving, scope),
  ];
  const block = pathTo(procedure.body, stmt)?.at(-2) ?? procedure.body;
  const jumps = leavingJumps(block).filter(
    ({ how, span }) => how !== 'stop' && span.start > stmt.span.start,
  );
  const enter = enterLines(entering, scope);
  const firstAction = listOf(block).find(
    ({ kind }) => kind !== 'declaration' && kind !== 'directive',
  );
  const entry =
    block === procedure.body || !firstAction
      ? () => editor.at(placesOf(procedure).specification, enter, directive.span)
      : () => editor.before(firstAction.span, enter);
  return [
    ...(isFortran
      ? [editor.replace(directive.span, declarations), ...entry()]
      : [editor.replace(directive.span, enter)]),
    ...jumps.flatMap((jump) => beforeLeaving(jump, exit, procedure, context)),
    ...atEnd(block, exit, procedure, context),
  ];
}

export const declareRule: Rule<Context> = {
  directives: ['declare'],
  becomes: '`declare target`; in a procedure, `target enter data` and `target exit data`',
  apply({ stmt, directive, procedure }, context) {
    if (!context.style.offloads) return { edits: [context.editor.replace(directive.span, [])] };
    if (procedure && stmt.kind === 'directive')
      return { edits: inProcedure(stmt, procedure, context) };
    const lines = [
      ...declareTarget(directive, (variable) => !isFileLocal(variable, context), context),
      ...linkFileLocals(directive, context),
    ];
    return { edits: [context.editor.replace(directive.span, lines)] };
  },
};

/** Maps and unmaps the allocatables that a `declare` names, at each `allocate` and `deallocate` of the unit. */
export function followAllocations(context: Context): Edit[] {
  const { unit } = context;
  const declares = [unit.file, ...unit.dependencies].some(({ text }) =>
    /\$acc\s+declare/i.test(text),
  );
  if (!context.isFortran || !context.mapsData || !declares) return [];
  return unit.procedures.flatMap((procedure) =>
    statementsIn(procedure.body).flatMap((stmt) => {
      const allocates = isStmtForm(stmt, 'allocate');
      if (!allocates && !isStmtForm(stmt, 'deallocate')) return [];
      const variables = stmt.writes.flatMap((expr) =>
        expr.kind === 'variable' && followsAllocation(expr.variable) ? [expr.variable] : [],
      );
      const mappings = variables.map((variable) =>
        wholeMapping(variable, 'create', procedure, context),
      );
      const scope = { context, procedure };
      const frame = allocates
        ? { before: [], after: enterLines(mappings, scope) }
        : { before: exitLines(mappings, scope, true), after: [] };
      return mappings.length === 0 ? [] : aroundAction(stmt, frame, procedure, context);
    }),
  );
}

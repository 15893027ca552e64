/** The printer of a function's copy for the device. */

import { pointerTo, targetOf, type CType } from '../../../frontend/c/c-types.js';
import { CProcedure } from '../../../frontend/c/procedures.js';
import type { Stmt } from '../../../ir/code.js';
import type { Variable } from '../../../ir/types.js';
import { expressionsIn, present } from '../../../ir/walk.js';
import type { RoutineScope } from '../../device-syntax.js';
import { wrapList } from '../../writer.js';
import { RunTimeRows } from './arrays.js';

import type { TemplateParameter } from './environment.js';
import { NO_OVERRIDES } from './printer.js';
import { isCopied } from './routines.js';
import { CScope, type Shared } from './scope.js';
import { leafOf, lengthOf } from './shapes.js';

/** The head of the function's own template, apart from that of its class. */
function ownTemplateHead({ definition }: CProcedure): { from: number; to: number } | undefined {
  const { context, record, captures } = definition;
  const { templateHead, kind } = context.scope;
  if (!templateHead || (kind !== 'template' && !captures)) return undefined;
  const declared = context.scope.ownEntities().length;
  const isClassHead = !context.record && declared <= (record?.parameters.length ?? 0);
  return isClassHead ? undefined : templateHead;
}

export class CRoutineScope extends CScope implements RoutineScope {
  readonly statementsToRun: Stmt;

  constructor(shared: Shared, procedure: CProcedure) {
    const { from, body, signature } = procedure.definition;
    const range = { from: ownTemplateHead(procedure)?.from ?? from, to: body.to };
    const { parameters, span: origin } = procedure;
    super(shared, {
      procedure,
      stmt: procedure.body,
      range,
      scope: signature.scope,
      origin,
      parameters,
    });
    this.statementsToRun = procedure.body;
  }

  /** Calls are printed before the routine is, so all that it could need is noted in advance. */
  allTemplateParameters(): readonly TemplateParameter[] {
    const { range, stmt } = this.code;
    const { list } = this.unit.reading;
    this.signature('', []);
    for (let at = this.code.procedure.definition.body.from; at < range.to; at++) {
      const entity = list.entities.get(at);
      if (entity) this.environment.note(entity, false);
    }
    for (const variable of this.outerVariables) this.types.name(leafOf(variable.type));
    for (const call of expressionsIn(stmt).filter((expr) => expr.kind === 'call')) {
      const callee = this.calleeOf(call);
      if (callee instanceof CProcedure && isCopied(callee, this.unit)) this.nameOfCopy(call, '');
    }
    return this.environment.templateParameters();
  }

  signature(name: string, extraParameters: readonly string[]): string {
    const { parameters, returns } = this.code.procedure;

    const declared = [
      ...parameters.map((parameter) => this.parameter(parameter)),
      ...extraParameters,
    ];
    return wrapList(this.declare(returns, name), declared);
  }

  private declare(type: CType, name: string): string {
    const declarator = type.isReference
      ? type.kind === 'array'
        ? `(&${name})`
        : `&${name}`
      : name;
    const isAuto = leafOf(type).isAuto === true;
    if (!isAuto) return this.types.declare(type, declarator, true);
    return `${leafOf(type).isConst ? 'const ' : ''}auto ${type.kind === 'pointer' ? '*' : ''}${declarator}`;
  }

  private parameter(variable: Variable): string {
    const type: CType = variable.type;
    const name = variable.name === '' ? '' : this.nameOf(variable);
    const rows = new RunTimeRows(this.types, type);
    if (rows.dimensions.length > 0) return rows.pointer(`${name}_data`);
    const target = type.isReference ? undefined : targetOf(type);
    if (variable === this.code.procedure.self)
      return this.declare({ ...type, isReference: true }, name);
    if (!target) return this.declare(type, name);
    const isRestrict = type.kind === 'pointer' && type.restrict === true;
    return this.declare(pointerTo(target), isRestrict ? `__restrict__ ${name}` : name);
  }

  override prologue(): readonly string[] {
    const views = this.code.parameters.flatMap((variable) => {
      const rows = new RunTimeRows(this.types, variable.type);
      if (rows.dimensions.length === 0) return [];
      const name = this.nameOf(variable);
      const extents = present(rows.dimensions.map(lengthOf)).map((length) =>
        this.expression(length, NO_OVERRIDES),
      );
      return [`${rows.viewType} ${name}(${[`${name}_data`, ...extents].join(', ')});`];
    });
    return [...super.prologue(), ...views];
  }

  override template(): ReturnType<CScope['template']> {
    const { procedure } = this.code;
    const outer = this.cpp ? this.shared.templateParametersOf(procedure) : [];
    const own = ownTemplateHead(procedure);
    const declarations = outer.map(({ declaration }) => declaration);
    if (own) declarations.push(this.print({ list: this.unit.reading.list, ...own }));
    if (declarations.length === 0) return undefined;
    return { head: `template <${declarations.join(', ')}>`, arguments: '', hostArguments: '' };
  }

  epilogue(): readonly string[] {
    return [];
  }
}

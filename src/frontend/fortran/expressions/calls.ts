/** Which procedure a reference means: specific, generic, bound to a type, intrinsic or external. */

import type { Call, Callee, Expr } from '../../../ir/code.js';
import type { Span } from '../../../ir/source.js';
import { UNKNOWN, type Type, type Variable } from '../../../ir/types.js';
import type { Procedure } from '../../../ir/unit.js';
import { attributesOf, isElemental, rankOf } from '../forms.js';
import {
  derivedTypeOf,
  type Binding,
  type DerivedType,
  type ProcedureEntity,
} from '../scopes/entities.js';
import type { Scope } from '../scopes/scope.js';
import { elementwise, sameScalar, scalarOf } from './build.js';
import { isPolymorphicObject } from './designators.js';

export interface Actual {
  readonly keyword?: string;
  readonly value: Expr;
}

/** Undefined if the arguments do not fit the dummies. */
function inOrder(
  actuals: readonly Actual[],
  { parameters }: Procedure,
): (Expr | undefined)[] | undefined {
  const ordered = parameters.map((): Expr | undefined => undefined);
  for (const [position, { keyword, value }] of actuals.entries()) {
    const index =
      keyword === undefined ? position : parameters.findIndex(({ name }) => name === keyword);
    if (index < 0 || index >= ordered.length) return undefined;
    ordered[index] = value;
  }
  return ordered;
}

export function plainCall(
  name: string,
  callee: Callee,
  actuals: readonly Actual[],
  type: Type,
  span: Span,
): Call {
  return { kind: 'call', name, callee, arguments: actuals.map(({ value }) => value), type, span };
}

export function specificCall(
  entity: ProcedureEntity,
  actuals: readonly Actual[],
  span: Span,
  scope: Scope,
): Call {
  const { name, where } = entity;
  const definition = where === 'external' ? scope.context.external(name) : entity.signature;
  const callee: Callee =
    where === 'indirect'
      ? { kind: where }
      : definition
        ? { kind: 'defined', candidates: [definition] }
        : { kind: 'external' };
  const signature = entity.signature ?? definition;
  const ordered = signature && inOrder(actuals, signature);
  const returns =
    entity.returns.kind === 'unknown' ? (signature?.returns ?? UNKNOWN) : entity.returns;
  if (!signature || !ordered) {
    // Keywords without an interface to order them by: what is passed where is unknown.
    const isOrdered = actuals.every(({ keyword }) => keyword === undefined);
    return plainCall(name, isOrdered ? callee : { kind: 'indirect' }, actuals, returns, span);
  }
  const isSpread = isElemental(signature) && returns.kind !== 'void';
  return {
    kind: 'call',
    name,
    callee,
    arguments: ordered,
    type: isSpread ? elementwise(returns, ordered) : returns,
    span,
  };
}

function extendsType(type: DerivedType | undefined, base: DerivedType): boolean {
  return type !== undefined && (type === base || extendsType(type.parent, base));
}

function accepts(dummy: Variable, actual: Expr | undefined, elemental: boolean): boolean {
  if (!actual) return dummy.optional ?? false;
  const [wanted, given] = [scalarOf(dummy.type), scalarOf(actual.type)];
  const base = attributesOf(dummy).polymorphic ? derivedTypeOf(wanted) : undefined;
  const isOpen =
    wanted.kind === 'unknown' || (wanted.kind === 'function' && given.kind === 'function');
  const typeFits =
    isOpen ||
    sameScalar(wanted, given) ||
    (base !== undefined && extendsType(derivedTypeOf(given), base));
  return typeFits && (elemental || rankOf(dummy.type) === rankOf(actual.type));
}

interface Candidate {
  readonly entity: ProcedureEntity;
  readonly actuals: readonly Actual[];
}

/** A procedure that fits exactly comes before an elemental one. */
function choose(candidates: readonly Candidate[], span: Span, scope: Scope): Call | undefined {
  const fits = ({ entity: { signature }, actuals }: Candidate, elemental: boolean): boolean => {
    const ordered = signature && inOrder(actuals, signature);
    if (!ordered || (elemental && !isElemental(signature))) return false;
    return signature.parameters.every((dummy, index) => accepts(dummy, ordered[index], elemental));
  };
  const chosen =
    candidates.find((each) => fits(each, false)) ?? candidates.find((each) => fits(each, true));
  return chosen && specificCall(chosen.entity, chosen.actuals, span, scope);
}

function specificsOf(name: string, scope: Scope): ProcedureEntity[] {
  return scope
    .generics(name)
    .flatMap((generic) =>
      generic.kind === 'generic' ? generic.specifics.map((each) => generic.scope.lookup(each)) : [],
    )
    .filter((entity) => entity?.kind === 'procedure');
}

export function genericCall(
  name: string,
  actuals: readonly Actual[],
  span: Span,
  scope: Scope,
): Call | undefined {
  return choose(
    specificsOf(name, scope).map((entity) => ({ entity, actuals })),
    span,
    scope,
  );
}

function bindingOf(
  type: DerivedType | undefined,
  name: string,
): [Binding, DerivedType] | undefined {
  const binding = type?.bindings.get(name);
  return type && (binding ? [binding, type] : bindingOf(type.parent, name));
}

export function hasBinding(object: Expr, name: string): boolean {
  return bindingOf(derivedTypeOf(object.type), name) !== undefined;
}

function mayBeExtended(object: Expr, { name, scope }: DerivedType): boolean {
  return isPolymorphicObject(object) && scope.context.isExtended(name);
}

/** The procedures behind a binding, with the dummy that takes the object. */
function boundProcedures(
  object: Expr,
  name: string,
): { entity: ProcedureEntity; pass: string | boolean }[] {
  const type = derivedTypeOf(object.type);
  const [named] = bindingOf(type, name) ?? [];
  return (named?.kind === 'generic' ? named.bindings : [name]).flatMap((specific) => {
    const [binding, owner] = bindingOf(type, specific) ?? [];
    if (!type || binding?.kind !== 'specific') return [];
    const entity = owner?.scope.lookup(binding.procedure);
    if (entity?.kind !== 'procedure') return [];
    const where = binding.indirect || mayBeExtended(object, type) ? 'indirect' : entity.where;
    return [{ entity: { ...entity, where }, pass: binding.pass }];
  });
}

function withObject(
  object: Expr,
  { signature }: ProcedureEntity,
  pass: string | boolean,
  actuals: readonly Actual[],
): readonly Actual[] {
  if (pass === false) return actuals;
  const index =
    pass === true ? 0 : (signature?.parameters.findIndex(({ name }) => name === pass) ?? 0);
  return actuals.toSpliced(index, 0, { keyword: pass === true ? undefined : pass, value: object });
}

/** `object%name(actuals)`. */
export function boundCall(
  object: Expr,
  name: string,
  actuals: readonly Actual[],
  span: Span,
  scope: Scope,
): Call {
  const candidates = boundProcedures(object, name).map(({ entity, pass }) => ({
    entity,
    actuals: withObject(object, entity, pass, actuals),
  }));
  const [only, other] = candidates;
  const call =
    only && !other
      ? specificCall(only.entity, only.actuals, span, scope)
      : choose(candidates, span, scope);
  return (
    call ?? plainCall(name, { kind: 'indirect' }, [{ value: object }, ...actuals], UNKNOWN, span)
  );
}

/** The call that `operator(...)` or `assignment(=)` makes of its operands, if one is defined for them. */
export function definedOperation(
  name: string,
  operands: readonly Expr[],
  span: Span,
  scope: Scope,
): Call | undefined {
  const bound = operands.flatMap((operand) =>
    boundProcedures(operand, name).map(({ entity }) => entity),
  );
  const actuals = operands.map((value) => ({ value }));
  return choose(
    [...specificsOf(name, scope), ...bound].map((entity) => ({ entity, actuals })),
    span,
    scope,
  );
}

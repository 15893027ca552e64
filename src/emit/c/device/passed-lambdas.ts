/**
 * A lambda that reaches a region as a value is copied to the device with its captures. So it must
 * capture by value, and a pointer must be captured as the device's address for it.
 */

import { recordOf, targetOf } from '../../../frontend/c/c-types.js';
import type { CProcedure } from '../../../frontend/c/procedures.js';
import { pointAt, siteOf, type Edit } from '../../../ir/source.js';
import { hostName, type Type, type Variable } from '../../../ir/types.js';
import { expressionsIn } from '../../../ir/walk.js';
import { quoted } from '../../writer.js';
import { changeAfter, isCopiedIn, storageOf } from './captures.js';
import { codes } from './codes.js';
import type { PassedLambda } from './lambda-flow.js';
import { freeVariables, runsOnDevice } from './routines.js';
import { leafOf } from './shapes.js';

function holdsPointer(type: Type): boolean {
  if (type.kind === 'array') return holdsPointer(type.element);
  return (
    type.kind === 'pointer' ||
    (recordOf(type)?.fields.some((field) => holdsPointer(field.type)) ?? false)
  );
}

function refuse(lambda: CProcedure, problem: string, help: string): never {
  throw codes.refusal(
    'passed-lambda',
    lambda.span,
    `a region calls this lambda, which ${problem}`,
    help,
  );
}

/** A lambda with a name takes its copies where it is declared, which may be too early. */
function isOutdated(variable: Variable, lambda: CProcedure): boolean {
  const { list, from, to } = lambda.span;
  if (list.text(from - 1) !== '=') return false;
  const { reading, body } = lambda.definition.context;
  const end = body?.procedure.definition.body.to ?? list.length;
  const isMappedLater = reading.source.directives.some(
    ({ position, text, tokens }) =>
      to < position &&
      position < end &&
      /^(enter\s+)?data\b/.test(text) &&
      tokens.some((token) => token.text === variable.name),
  );
  const isChanged =
    variable.type.kind !== 'array' &&
    !isCopiedIn(lambda, variable) &&
    changeAfter(lambda, variable) !== undefined;
  return isMappedLater || isChanged;
}

/** The capture that gives device code the variable; nothing where a plain copy does. */
function captureOf(variable: Variable, lambda: CProcedure): string | undefined {
  const { name, type, storage, designator } = variable;
  const isLocal = designator === undefined && (storage === 'local' || storage === 'parameter');
  const isAddress =
    type.kind === 'pointer' ||
    (type.kind === 'array' && !(isLocal && isCopiedIn(lambda, variable)));
  const expressions = expressionsIn(lambda.body);
  const isAssigned = expressions.some(
    (expr) => expr.kind === 'assign' && storageOf(expr.target) === variable,
  );
  if (isAssigned && !(isAddress && type.kind === 'array')) {
    refuse(
      lambda,
      `assigns \`${name}\`, of which the device has only a copy`,
      'return the value, and reduce or store it in the region',
    );
  }
  const isSpelledOtherwise = expressions.some(
    (expr) =>
      expr.kind === 'variable' &&
      expr.variable === variable &&
      expr.span.file.text.slice(expr.span.start, expr.span.end).includes('this'),
  );
  if (
    isSpelledOtherwise ||
    designator?.endsWith('size()') ||
    holdsPointer(targetOf(type) ?? type)
  ) {
    refuse(
      lambda,
      `cannot take \`${hostName(variable)}\` to the device`,
      'copy the numbers and pointers that it needs to local variables, and use those',
    );
  }
  if (isOutdated(variable, lambda)) {
    refuse(
      lambda,
      `is made before \`${name}\` has its value, or its place on the device`,
      'write the lambda in the call that passes it',
    );
  }
  if (!isAddress) return isLocal ? undefined : `${name} = ${hostName(variable)}`;
  // A pointer that is not present may be a device address already.
  const mayBeAbsent = type.kind === 'pointer' ? '1' : '0';
  return `${name} = acc2cuda::use_device(${hostName(variable)}, ${mayBeAbsent}, ${quoted(name)}, ${quoted(siteOf(lambda.span))})`;
}

/** Marks the lambda for the device, and rewrites its captures if they need it. */
export function lambdaEdits({ lambda, isDeviceOnly }: PassedLambda): Edit[] {
  const { list } = lambda.span;
  const { from = 0, to = 0 } = lambda.definition.captures ?? {};
  const [open, close] = [list.token(from - 1), list.token(to)];
  if (open.invocation || close.invocation)
    refuse(lambda, 'a macro begins', 'write its captures out');
  if (!runsOnDevice(lambda))
    refuse(
      lambda,
      'calls code that only the host can run',
      'call only functions that use no globals and no host library',
    );
  const captures = freeVariables(lambda).flatMap((variable) => captureOf(variable, lambda) ?? []);
  const isRewritten =
    captures.length > 0 || list.find('&', from, to) < to || list.find('this', from, to) < to;
  const isGeneric = lambda.parameters.some(({ type }) => leafOf(type).isAuto);
  if (list.text(to + 1).startsWith('__')) return [];
  if (!isRewritten) {
    const mark = isGeneric ? '__device__' : '__host__ __device__';
    return [{ span: pointAt(close.file, close.end), text: ` ${mark} ` }];
  }
  if (!isDeviceOnly || list.find('=', from + 1, to) < to) {
    refuse(
      lambda,
      'host code may call too, or which names its own captures',
      'give the region a lambda of its own, with the capture `[=]`',
    );
  }
  return [
    {
      span: { file: open.file, start: open.start, end: close.end },
      text: `[${['=', ...captures].join(', ')}] __device__ `,
    },
  ];
}

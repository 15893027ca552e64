/** What C host code needs in order to declare and call a launcher. */

import {
  constant,
  pointerTo,
  recordOf,
  targetOf,
  VOID,
  type CType,
} from '../../../frontend/c/c-types.js';
import { spellFolded } from '../../../frontend/c/spelling.js';
import { TokenSpan } from '../../../frontend/c/token-list.js';
import type { Expr } from '../../../ir/code.js';
import { constantValue } from '../../../ir/constant.js';
import { hostName, type Variable } from '../../../ir/types.js';
import { subexpressions } from '../../../ir/walk.js';
import type { DeviceScope } from '../../device-syntax.js';
import type { LauncherArgument } from '../../host-syntax.js';
import { extentName } from './arrays.js';
import { codes } from './codes.js';
import { CScope } from './scope.js';
import { isCompileTime, lengthOf, runTimeDimensions } from './shapes.js';
import { builtinName, declarator, entitiesIn, hidesQualifier, type Speller } from './types.js';

/** The name that a leaf type has at file scope, if any. */
function fileScopeName(type: CType): string | undefined {
  const { written, meaning, spelling } = type;
  const isOuter = written && entitiesIn(written).every(({ scope }) => scope.kind === 'file');
  if (isOuter && !hidesQualifier(type)) return spelling;
  return (
    (meaning && fileScopeName(meaning)) ?? (type.kind === 'logical' ? '_Bool' : builtinName(type))
  );
}

function isOuterConstant(length: Expr | undefined): boolean {
  const isOuter = (expr: Expr): boolean =>
    expr.kind === 'variable' ? expr.variable.storage === 'global' : expr.kind !== 'other';
  return length !== undefined && isCompileTime(length) && subexpressions(length).every(isOuter);
}

function isSpelledAtFileScope(type: CType): boolean {
  const target = targetOf(type);
  if (!target) return fileScopeName(type) !== undefined;
  return (type.kind !== 'array' || isOuterConstant(lengthOf(type))) && isSpelledAtFileScope(target);
}

const AT_FILE_SCOPE: Speller = {
  leaf: (type) => fileScopeName(type) ?? 'void',
  length: (length) => {
    const { span } = length;
    return span instanceof TokenSpan
      ? spellFolded(span.list.tokens.slice(span.from, span.to))
      : String(constantValue(length));
  },
};

/** The launcher's parameters for one argument, as C at file scope. A pointer to a local type is `void *`. */
export function prototypeParameters(
  { variable, source, readOnly }: LauncherArgument,
  scope: DeviceScope,
): string[] {
  const type: CType = variable.type;
  const name = scope.nameOf(variable);
  const target = targetOf(type);
  if (!target && source.kind === 'value') {
    if (isSpelledAtFileScope(type)) return [declarator(AT_FILE_SCOPE, type, name)];
    const message = `\`${variable.name}\` is passed by value, and its type has no name outside the function`;
    throw codes.refusal(
      'unnamed-type',
      recordOf(type)?.declaredAt ?? variable.declaredAt,
      message,
      'define the type at file scope, with a name',
    );
  }
  const pointee = target ?? type;
  const isConst =
    readOnly ||
    pointee.isConst === true ||
    (pointee.kind === 'array' && targetOf(pointee)?.isConst === true);
  // Before C23, a pointer to rows does not convert to a pointer to const rows.
  const exact = isConst && pointee.kind !== 'array' ? constant(pointee) : pointee;
  const spelled = isSpelledAtFileScope(pointee) ? exact : { ...VOID, isConst };
  const dimensions = [
    ...runTimeDimensions(type).map((_, index) => index + 1),
    ...(isMeasured(variable, scope) ? [0] : []),
  ];
  const extents = dimensions.map((dimension) => `long long ${extentName(name, dimension)}`);
  return [declarator(AT_FILE_SCOPE, pointerTo(spelled), name), ...extents];
}

function isMeasured(variable: Variable, scope: DeviceScope): boolean {
  return scope instanceof CScope && scope.measured.has(variable);
}

/**
 * Host text for the extents that follow an array's address. They were fixed where it was declared, so
 * `sizeof` gives them; only the outermost of a parameter must be computed again.
 */
export function shapeArguments(
  variable: Variable,
  scope: DeviceScope,
  spell: (length: Expr) => string,
): string[] {
  const { type, storage } = variable;
  const extentOf = (array: string): string =>
    `sizeof ${array} ? sizeof ${array} / sizeof ${array}[0] : 0`;
  const inner = runTimeDimensions(type).map((_, index) =>
    extentOf(hostName(variable) + '[0]'.repeat(index + 1)),
  );
  const length = type.kind === 'array' && isMeasured(variable, scope) ? lengthOf(type) : undefined;
  if (!length) return inner;
  return [...inner, storage === 'parameter' ? spell(length) : extentOf(hostName(variable))];
}

/** Calls of intrinsics on scalars, and inquiries about whole arrays. `fortran.cuh` defines most of them. */

import type { Call, Expr } from '../../../../ir/code.js';
import { INT, type Type } from '../../../../ir/types.js';
import { present } from '../../../../ir/walk.js';
import { codes } from '../codes.js';
import { argumentOf, isArray, isViewBound } from '../lower/axes.js';
import { binary, cast } from '../lower/build.js';
import { partType, type Expressions } from './expressions.js';
import {
  applied,
  atLeast,
  infix,
  PRECEDENCE,
  prefixed,
  primary,
  selected,
  type Text,
} from './text.js';

type Printer = (call: Call, out: Expressions) => Text;

const convertedArguments = (call: Call, out: Expressions): Text[] =>
  present(call.arguments).map((each) => out.converted(each, call.type));

/** All arguments have the type of the result. */
const uniform =
  (name?: string): Printer =>
  (call, out) =>
    applied(name ?? call.name, ...convertedArguments(call, out));

/** Each argument keeps its own type. */
const plain =
  (name?: string): Printer =>
  (call, out) =>
    applied(
      name ?? call.name,
      ...present(call.arguments).map((each) => out.converted(each, each.type)),
    );

/** The result's type is a template argument, unless it is the default integer. */
const typed: Printer = (call, out) => {
  const type = out.typeName(call.type, call);
  const omitted = type === 'int' && !['huge', 'transfer'].includes(call.name);
  const operands = present(call.arguments).slice(
    0,
    ['huge', 'tiny', 'epsilon'].includes(call.name) ? 0 : 1,
  );
  return applied(
    omitted ? call.name : `${call.name}<${type}>`,
    ...operands.map((each) => out.converted(each, each.type)),
  );
};

const bitwise =
  (operator: string): Printer =>
  (call, out) => {
    const operands = convertedArguments(call, out).map((each) => atLeast(PRECEDENCE.unary, each));
    return { text: operands.join(` ${operator} `), precedence: PRECEDENCE.bitwise };
  };

const complex: Printer = (call, out) => {
  const [x, y] = [argumentOf(call, 0), call.arguments[1]];
  if (!y) return out.converted(x, call.type);
  return applied(
    out.typeName(call.type, call),
    ...[x, y].map((each) => out.converted(each, partType(call.type))),
  );
};

const measure: Printer = (call, out) => {
  const dim = present([call.arguments[1]]).map((each) => out.print(each));
  const value = applied(selected(out.print(argumentOf(call, 0)), call.name).text, ...dim);
  return isViewBound(call.type) ? value : applied(out.typeName(call.type, call), value);
};

/** The address of a scalar, which is null if it is absent or disassociated. */
export function addressOf(expr: Expr, out: Expressions): Text {
  const value = out.print(expr);
  if (expr.kind === 'member' && value.text.startsWith('*'))
    return selected(out.member(expr), 'first()');
  return expr.kind === 'variable' && value.text.startsWith('*')
    ? primary(value.text.slice(1))
    : prefixed('&', value);
}

const exists: Printer = (call, out) => {
  const [subject, target] = [argumentOf(call, 0), call.arguments[1]];
  if (isArray(subject)) {
    return target
      ? applied('associated', out.print(subject), out.print(target))
      : selected(out.print(subject), 'exists()');
  }
  const other = target ? addressOf(target, out) : primary('nullptr');
  return infix(addressOf(subject, out), target ? '==' : '!=', other, PRECEDENCE.equality);
};

const atomic =
  (name: string): Printer =>
  (call, out) => {
    const operands = convertedArguments(call, out).slice(1);
    return applied(name, addressOf(argumentOf(call, 0), out), ...operands);
  };

const DOUBLE: Type = { kind: 'real', bytes: 8 };

const ROWS: readonly (readonly [names: string, Printer])[] = [
  [
    'sqrt exp log log10 sin cos tan asin acos sinh cosh tanh asinh acosh atanh atan2 hypot',
    uniform(),
  ],
  [
    'erf erfc erfc_scaled bessel_j0 bessel_j1 bessel_y0 bessel_y1 sind cosd tand asind acosd atand',
    uniform(),
  ],
  ['fraction spacing rrspacing conjg aint anint max min mod modulo sign dim merge_bits', uniform()],
  [
    'abs bessel_jn bessel_yn exponent scale set_exponent nearest ieee_is_nan ieee_is_finite',
    plain(),
  ],
  ['ishft shiftl shiftr shifta ishftc dshiftl dshiftr ibset ibclr ibits mvbits btest', plain()],
  ['bge bgt ble blt popcnt poppar leadz trailz', plain()],
  ['nint floor ceiling maskl maskr huge tiny epsilon transfer', typed],
  ['gamma', uniform('tgamma')],
  ['log_gamma', uniform('lgamma')],
  ['isnan', plain('ieee_is_nan')],
  ['atan', (call, out) => uniform(call.arguments[1] ? 'atan2' : 'atan')(call, out)],
  ['iand', bitwise('&')],
  ['ior', bitwise('|')],
  ['ieor', bitwise('^')],
  ['not', (call, out) => prefixed('~', out.print(argumentOf(call, 0)))],
  ['aimag', (call, out) => selected(out.print(argumentOf(call, 0)), 'im')],
  ['cmplx dcmplx', complex],
  [
    'dprod',
    (call, out) => out.print(binary('*', cast(argumentOf(call, 0), DOUBLE), argumentOf(call, 1))),
  ],
  [
    'merge',
    (call, out) => out.choice(argumentOf(call, 2), argumentOf(call, 0), argumentOf(call, 1)),
  ],
  ['ichar iachar', plain('iachar')],
  [
    'char achar',
    (call, out) => {
      out.typeName(call.type, call);
      return applied('achar', out.converted(argumentOf(call, 0), INT));
    },
  ],
  ['size lbound ubound', measure],
  ['present allocated associated', exists],
  ['is_contiguous', (call, out) => selected(out.print(argumentOf(call, 0)), 'is_contiguous()')],
  [
    'acc_on_device',
    (call, out) => {
      out.environment.needs.headers.add('openacc.h');
      return applied(
        'bool',
        applied(call.name, applied('acc_device_t', out.print(argumentOf(call, 0)))),
      );
    },
  ],
  ...['Add', 'Sub', 'Max', 'Min', 'And', 'Or', 'Xor', 'Exch', 'CAS'].map(
    (name) => [`atomic${name.toLowerCase()}`, atomic(`atomic${name}`)] as const,
  ),
];

const PRINTERS = new Map(
  ROWS.flatMap(([names, printer]) => names.split(' ').map((name) => [name, printer])),
);

export function printIntrinsic(call: Call, out: Expressions): Text {
  const printer = PRINTERS.get(call.name);
  if (printer) return printer(call, out);
  throw codes.refusal(
    'fortran-device-intrinsic',
    call.span,
    `this use of ${call.name} is not translated in kernels`,
    'compute its value before the region',
  );
}

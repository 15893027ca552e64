/**
 * Macros of the standard headers, for `#if` alone. In code they stay identifiers, so that output
 * spells them as the user did and the real header gives their value.
 */

import { macroFromFlag } from './macros.js';
import type { Macro } from './result.js';

type Definitions = Readonly<Record<string, string>>;

function integerRange(signed: string, unsigned: string, bits: number): Definitions {
  const max = (1n << BigInt(bits - 1)) - 1n;
  return {
    [`${signed}_MIN`]: `(-${String(max)} - 1)`,
    [`${signed}_MAX`]: String(max),
    [`${unsigned}_MAX`]: `${String(2n * max + 1n)}${bits < 32 ? '' : 'U'}`,
  };
}

const NULL = { NULL: '0' };
const STDINT: Definitions = {
  ...integerRange('INT8', 'UINT8', 8),
  ...integerRange('INT16', 'UINT16', 16),
  ...integerRange('INT32', 'UINT32', 32),
  ...integerRange('INT64', 'UINT64', 64),
  ...integerRange('INTPTR', 'UINTPTR', 64),
  ...integerRange('INTMAX', 'UINTMAX', 64),
  ...integerRange('PTRDIFF', 'SIZE', 64),
};

const BY_HEADER: Readonly<Record<string, Definitions>> = {
  limits: {
    CHAR_BIT: '8',
    ...integerRange('CHAR', 'UCHAR', 8),
    ...integerRange('SCHAR', 'UCHAR', 8),
    ...integerRange('SHRT', 'USHRT', 16),
    ...integerRange('INT', 'UINT', 32),
    ...integerRange('LONG', 'ULONG', 64),
    ...integerRange('LLONG', 'ULLONG', 64),
  },
  stdint: STDINT,
  inttypes: STDINT,
  // prettier-ignore
  float: {
    FLT_RADIX: '2', FLT_MANT_DIG: '24', DBL_MANT_DIG: '53', FLT_DIG: '6', DBL_DIG: '15',
    FLT_MAX_EXP: '128', DBL_MAX_EXP: '1024', FLT_EVAL_METHOD: '0',
  },
  stddef: NULL,
  string: NULL,
  stdio: { ...NULL, EOF: '(-1)', BUFSIZ: '8192' },
  stdlib: { ...NULL, RAND_MAX: '2147483647', EXIT_SUCCESS: '0', EXIT_FAILURE: '1' },
  stdbool: { bool: '_Bool', true: '1', false: '0', __bool_true_false_are_defined: '1' },
  time: { ...NULL, CLOCKS_PER_SEC: '1000000' },
};

let table: Map<string, { readonly macro: Macro; readonly headers: string[] }> | undefined;

function buildTable(): NonNullable<typeof table> {
  const built: NonNullable<typeof table> = new Map();
  for (const [stem, definitions] of Object.entries(BY_HEADER)) {
    for (const [name, value] of Object.entries(definitions)) {
      const entry = built.get(name) ?? { macro: macroFromFlag(name, value), headers: [] };
      entry.headers.push(`${stem}.h`, `c${stem}`);
      built.set(name, entry);
    }
  }
  return built;
}

/** The macro `name`, if one of the `included` system headers defines it. */
export function systemMacro(name: string, included: ReadonlySet<string>): Macro | undefined {
  const entry = (table ??= buildTable()).get(name);
  return entry?.headers.some((header) => included.has(header)) ? entry.macro : undefined;
}

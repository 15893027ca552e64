/** Which system headers a kernel file needs, judged by the names that it uses. */

import type { Token } from '../../../frontend/c/preprocessor/token.js';

// prettier-ignore
const MATH = [
  'a?(?:sin|cos|tan)h?', 'atan2', 'exp(?:2|10|m1)?', 'log(?:2|10|1p|b)?', 'ilogb', 'pow', 'sqrt',
  'cbrt', 'hypot', 'erfc?', '[lt]gamma', 'fabs', 'fmod', 'fma', 'fmax', 'fmin', 'fdim', 'ceil',
  'floor', 'trunc', 'l{0,2}(?:round|rint)', 'nearbyint', 'remainder', 'remquo', 'copysign', 'frexp',
  'ldexp', 'modf', 'scalbl?n', 'nextafter', 'nan', 'sincos', '[jy][01n]',
].join('|');

/** The standard headers that device code can use, with the names that each declares. */
const STANDARD: Readonly<Record<string, RegExp>> = {
  'assert.h': /^assert$/,
  'float.h': /^(?:FLT|DBL|LDBL)_[A-Z0-9_]+$/,
  'inttypes.h': /^PRI[diouxX]\w+$/,
  'limits.h': /^(?:CHAR_BIT|[SU]?(?:CHAR|SHRT|INT|LONG|LLONG)_(?:MIN|MAX))$/,
  'math.h': new RegExp(
    `^(?:(?:${MATH})[fl]?|is(?:nan|inf|finite|normal)|signbit|(?:float|double)_t|INFINITY|NAN|` +
      'HUGE_VAL[FL]?|M_(?:E|LOG(?:2|10)E|LN(?:2|10)|PI(?:_[24])?|[12]_PI|2_SQRTPI|SQRT(?:1_)?2))$',
  ),
  'stddef.h': /^(?:ptrdiff_t|offsetof|wchar_t)$/,
  'stdint.h':
    /^(?:u?int\w*_t|U?INT(?:\d+|PTR|MAX|_LEAST\d+|_FAST\d+)_(?:MIN|MAX|C)|(?:SIZE|PTRDIFF)_MAX)$/,
  'stdio.h': /^(?:printf|FILE|EOF)$/,
  'stdlib.h': /^(?:l{0,2}abs|malloc|free|RAND_MAX|EXIT_(?:SUCCESS|FAILURE))$/,
  'string.h': /^mem(?:cpy|set|move|cmp)$/,
};

/** C headers that mean something else in C++, or nothing. The runtime's headers stand in for them. */
// prettier-ignore
const C_ONLY = new Set([
  'complex.h', 'tgmath.h', 'stdbool.h', 'stdatomic.h', 'stdalign.h', 'stdnoreturn.h', 'threads.h',
  'iso646.h', 'openacc.h', 'accel.h', 'accelmath.h',
]);

/** Names that are neither the user's nor a library's: keywords, and those of CUDA, HIP and the runtime. */
// prettier-ignore
const BUILT_IN = new RegExp(`^(?:${[
  '__\\w+', '_[A-Z]\\w*', '(?:acc|acc2cuda|ACC2CUDA)(?:_\\w+)?', '(?:cuda|hip|atomic)[A-Z]\\w*', 'dim3', 'size_t',
  'NULL', 'void', 'bool', 'char', 'short', 'int', 'long', 'float', 'double', 'signed', 'unsigned',
  'const', 'constexpr', 'volatile', 'static', 'extern', 'inline', 'auto', 'struct', 'union', 'enum',
  'class', 'typedef', 'typename', 'template', 'using', 'namespace', 'return', 'else', 'goto', 'case',
  'do', 'define', 'undef', 'if', 'ifdef', 'ifndef', 'elif', 'endif', 'defined', 'pragma', 'unroll',
].join('|')})$`);

export function standardHeadersFor(names: Iterable<string>): string[] {
  const used = [...names];
  return Object.entries(STANDARD)
    .filter(([, declares]) => used.some((name) => declares.test(name)))
    .map(([header]) => header);
}

export function isStandardName(name: string): boolean {
  return Object.values(STANDARD).some((declares) => declares.test(name));
}

export function isStandardHeader(header: string): boolean {
  return Object.hasOwn(STANDARD, header);
}

export function isCOnlyHeader(header: string): boolean {
  return C_ONLY.has(header);
}

/**
 * Whether `tokens` use a type or a constant that only some other library's header can declare: a
 * name that opens a declaration or is in capitals, and is neither known nor declared in `tokens`.
 */
export function usesUnknownName(tokens: readonly Token[], known: ReadonlySet<string>): boolean {
  const declared = new Set<string>();
  const suspects = new Set<string>();
  tokens.forEach(({ kind, text }, at) => {
    const [before, after] = [tokens[at - 1], tokens[at + 1]];
    if (kind !== 'identifier' || ['.', '->', '::'].includes(before?.text ?? '')) return;
    const opensStatement = ['{', ';', '(', ',', 'const', 'typedef'].includes(before?.text ?? '');
    const isPointee = after?.text === '*' && !after.spaceBefore === tokens[at + 2]?.spaceBefore;
    if (opensStatement && (after?.kind === 'identifier' || isPointee)) suspects.add(text);
    else if (before?.kind === 'identifier' && before.text !== 'return') declared.add(text);
    else if (/^[A-Z][A-Z0-9]*_\w+$/.test(text)) suspects.add(text);
  });
  return [...suspects].some(
    (name) =>
      !declared.has(name) && !known.has(name) && !BUILT_IN.test(name) && !isStandardName(name),
  );
}

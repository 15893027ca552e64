/** The words that give declarations their shape, with GNU, Microsoft and CUDA spellings. */

import type { Context } from './context.js';

function set(text: string): ReadonlySet<string> {
  return new Set(text.trim().split(/\s+/));
}

const TYPE_WORDS = set(`void char short int long float double signed unsigned _Bool _Complex
  __complex__ __signed__ __int128`);

export const TAG_WORDS = set('struct union enum');
export const TYPEOF_WORDS = set('typeof __typeof __typeof__ typeof_unqual');
export const RESTRICT_WORDS = set('restrict __restrict __restrict__');
export const QUALIFIERS = set('const __const volatile __volatile__ _Atomic');

const C_SPECIFIERS = set(`typedef static extern auto register inline __inline __inline__ _Noreturn
  _Thread_local __thread thread_local __host__ __device__ __global__ __forceinline__ __managed__
  __shared__ __constant__ __auto_type`);

const CPP_SPECIFIERS = set(`constexpr consteval constinit virtual explicit friend mutable typename
  class decltype`);

const ATTRIBUTES = set('__attribute__ __attribute __declspec _Alignas alignas __launch_bounds__');

/** C++'s words for operators. */
export const OPERATOR_WORDS: ReadonlyMap<string, string> = new Map([
  ['and', '&&'],
  ['or', '||'],
  ['not', '!'],
  ['xor', '^'],
  ['bitand', '&'],
  ['bitor', '|'],
  ['compl', '~'],
  ['not_eq', '!='],
  ['and_eq', '&='],
  ['or_eq', '|='],
  ['xor_eq', '^='],
]);

/** In C, `bool` and `complex` are macros of standard headers, unless the user declares them. */
export function isTypeWord({ list, scope, cpp }: Context, at: number): boolean {
  const text = list.text(at);
  if (text === 'bool') return cpp || !scope.lookup(text);
  if (text !== 'complex') return TYPE_WORDS.has(text);
  const beside = (offset: number): boolean => TYPE_WORDS.has(list.text(at + offset));
  return beside(-1)
    ? !/^[;=,]$/.test(list.text(at + 1))
    : beside(1) || !(cpp || scope.lookup(text));
}

/** Whether the token can only be part of a declaration's specifiers. */
export function isSpecifierWord(context: Context, at: number): boolean {
  const text = context.list.text(at);
  return (
    isTypeWord(context, at) ||
    C_SPECIFIERS.has(text) ||
    QUALIFIERS.has(text) ||
    TAG_WORDS.has(text) ||
    TYPEOF_WORDS.has(text) ||
    (context.cpp && CPP_SPECIFIERS.has(text))
  );
}

export function skipAttributes({ list }: Context, from: number): number {
  for (let at = from; ;) {
    const text = list.text(at);
    if (text === '__extension__') at++;
    else if (text === '[' && list.text(at + 1) === '[') at = list.after(at);
    else if (ATTRIBUTES.has(text)) at = list.after(at + 1);
    else return at;
  }
}

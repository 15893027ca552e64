/** Macro definitions: those of `#define` lines, of `-D` flags and of the compiler. */

import type { Language, Span } from '../../../ir/source.js';
import type { ReadOptions } from '../../../ir/unit.js';
import { codes } from './codes.js';
import { tokenizeText } from './lexer.js';
import type { Macro } from './result.js';
import type { Token } from './token.js';

export interface MacroLookup {
  get(name: string): Macro | undefined;
}

export type MacroTable = Map<string, Macro>;

/** Macros whose value depends on where they stand. The expander computes them. */
export const POSITIONAL = new Set(['__LINE__', '__FILE__', '__COUNTER__']);

const EVERYWHERE = ['_OPENACC 202211', '__linux__ 1', '__unix__ 1', '__LP64__ 1', ...POSITIONAL];

/** A 64-bit compiler of GCC's family, as every host compiler of CUDA and HIP on Linux is. */
// prettier-ignore
const C_FAMILY = [
  ...EVERYWHERE, '__STDC__ 1', '__STDC_HOSTED__ 1', '__GNUC__ 12', '__GNUC_MINOR__ 0',
  '__GNUC_PATCHLEVEL__ 0', '__CHAR_BIT__ 8', '__SIZEOF_INT__ 4', '__SIZEOF_LONG__ 8',
  '__SIZEOF_LONG_LONG__ 8', '__SIZEOF_POINTER__ 8', '__SIZEOF_SIZE_T__ 8',
  '__ORDER_LITTLE_ENDIAN__ 1234', '__ORDER_BIG_ENDIAN__ 4321', '__BYTE_ORDER__ 1234',
];

const PREDEFINED: Readonly<Record<Language, readonly string[]>> = {
  c: [...C_FAMILY, '__STDC_VERSION__ 201710L'],
  'c++': [...C_FAMILY, '__cplusplus 201703L'],
  fortran: EVERYWHERE,
};

function malformed(at: Span, message: string): Error {
  const help = 'write #define NAME text, or #define NAME(a, b) text';
  return codes.refusal('bad-preprocessor-line', at, message, help);
}

/** parameters: `(` [name {`,` name}] [[`,`] `...`] `)` */
function parseParameters(tokens: readonly Token[], at: Span) {
  const parameters: string[] = [];
  let variadic = false;
  let next = 2;
  while (tokens[next]?.text !== ')') {
    if (variadic || (parameters.length > 0 && tokens[next++]?.text !== ',')) {
      throw malformed(at, 'the parameters of this macro are not closed');
    }
    const name = tokens[next]?.kind === 'identifier' ? tokens[next++]?.text : undefined;
    variadic = tokens[next]?.text === '...';
    if (variadic) next++;
    else if (name === undefined) throw malformed(at, 'a parameter of this macro has no name');
    parameters.push(name ?? '__VA_ARGS__');
  }
  return { parameters, variadic, body: tokens.slice(next + 1) };
}

/** Parses what follows `#define`. `span` is the line, if there is one. May throw a `Refusal`. */
export function parseDefine(tokens: readonly Token[], span?: Span): Macro {
  const [first, second] = tokens;
  const at = span ?? first;
  if (!at) throw new RangeError('a macro definition is empty');
  if (first?.kind !== 'identifier') throw malformed(at, 'this macro has no name');
  const name = first.text;
  if (second?.text !== '(' || second.spaceBefore) {
    return { name, parameters: undefined, variadic: false, body: tokens.slice(1), span };
  }
  const { parameters, variadic, body } = parseParameters(tokens, at);
  return { name, parameters, variadic, body, span };
}

/** The macro that `-D name=value` defines. */
export function macroFromFlag(name: string, value: string): Macro {
  return parseDefine(tokenizeText(`${name || '?'} ${value}`));
}

const predefined = new Map<Language, MacroTable>();

/** The macros at the top of a file. May throw a `Refusal`, for a malformed `-D`. */
export function initialMacros(
  language: Language,
  options: Pick<ReadOptions, 'macros'>,
): MacroTable {
  let base = predefined.get(language);
  if (!base) {
    const macros = PREDEFINED[language].map((line) => parseDefine(tokenizeText(line)));
    predefined.set(language, (base = new Map(macros.map((macro) => [macro.name, macro]))));
  }
  const table = new Map(base);
  for (const { name, value } of options.macros) {
    const macro = value === undefined ? undefined : macroFromFlag(name, value);
    if (macro) table.set(macro.name, macro);
    else table.delete(name);
  }
  return table;
}

/** `macros` with some of them replaced; a name that `changes` maps to nothing is undefined. */
export function overlay(
  macros: MacroLookup,
  changes: ReadonlyMap<string, Macro | undefined>,
): MacroLookup {
  return { get: (name) => (changes.has(name) ? changes.get(name) : macros.get(name)) };
}

/** What a top-level declaration declares, from its tokens with macros expanded. */

import type { Token } from '../../../frontend/c/preprocessor/token.js';
import type { Language } from '../../../ir/source.js';

export interface Declared {
  /**
   * `type` can be copied whole. `mixed` defines a type and objects of it. `interface` is a prototype
   * or an `extern`, which defines nothing. `definition` is a function or an object.
   */
  readonly kind: 'type' | 'mixed' | 'interface' | 'definition';
  /** Typedefs, tags, enumerators and C++ constants. */
  readonly names: readonly string[];
}

const TAG_KEYWORDS = new Set(['struct', 'union', 'enum', 'class']);
const QUALIFIERS = new Set(['const', 'volatile', 'restrict', '__restrict', '__restrict__']);

function withoutAttributes(tokens: readonly Token[]): Token[] {
  let depth: number | undefined;
  return tokens.filter(({ text }) => {
    if (depth === undefined) {
      if (!['__attribute__', 'alignas', '_Alignas'].includes(text)) return true;
      depth = 0;
    } else if (text === '(') depth++;
    else if (text === ')' && --depth === 0) depth = undefined;
    return false;
  });
}

/** The tokens outside all braces and square brackets, with the brackets themselves. */
function outerTokens(tokens: readonly Token[]): Token[] {
  let depth = 0;
  return tokens.filter(({ text }) => {
    if (text === '{' || text === '[') return depth++ === 0;
    return text === '}' || text === ']' ? --depth === 0 : depth === 0;
  });
}

/** Struct, union and enum tags that are defined or declared alone, at any depth. */
function tagsOf(tokens: readonly Token[]): string[] {
  return tokens.flatMap(({ kind, text }, at) => {
    const isTag = kind === 'identifier' && TAG_KEYWORDS.has(tokens[at - 1]?.text ?? '');
    return isTag && ['{', ';', ':'].includes(tokens[at + 1]?.text ?? '') ? [text] : [];
  });
}

function enumeratorsOf(tokens: readonly Token[]): string[] {
  const names: string[] = [];
  let state: 'outside' | 'head' | 'list' = 'outside';
  let parentheses = 0;
  for (const [at, { kind, text }] of tokens.entries()) {
    if (text === 'enum') state = 'head';
    else if (text === '{' && state === 'head') state = 'list';
    else if (text === '}' || text === ';') state = 'outside';
    else if (state === 'list') {
      parentheses += text === '(' ? 1 : text === ')' ? -1 : 0;
      // With `#if` lines in the list, a name may follow another with no comma between.
      const follows = tokens[at + 1]?.text ?? '';
      const isNamed = follows === '=' || ['{', ','].includes(tokens[at - 1]?.text ?? '');
      if (kind === 'identifier' && parentheses === 0 && isNamed) names.push(text);
    }
  }
  return names;
}

/** The name of each declarator: the last one before its initialiser, extents or parameters. */
function declaratorNames(outer: readonly Token[]): string[] {
  const names: string[] = [];
  let name: string | undefined;
  let isFound = false;
  let depth = 0;
  for (const [at, { kind, text }] of outer.entries()) {
    if (depth === 0 && (text === ',' || text === ';')) {
      if (name) names.push(name);
      [name, isFound] = [undefined, false];
    } else if (text === '(') {
      depth++;
      isFound ||= !['*', '&', '('].includes(outer[at + 1]?.text ?? '');
    } else if (text === ')') [depth, isFound] = [depth - 1, true];
    else if (text === '=' || text === '[') isFound = true;
    else if (kind === 'identifier' && !isFound && !QUALIFIERS.has(text)) name = text;
  }
  return names;
}

export function classify(declaration: readonly Token[], language: Language): Declared {
  if (declaration.at(-1)?.text !== ';') return { kind: 'definition', names: [] };
  const tokens = withoutAttributes(declaration);
  const outer = outerTokens(tokens);
  const has = (word: string) => outer.some(({ text }) => text === word);
  const names = [...tagsOf(tokens), ...enumeratorsOf(tokens)];
  const isConstant = has('constexpr') || (has('const') && has('=') && !has('*') && !has('['));
  if (has('typedef') || (language === 'c++' && (has('using') || isConstant))) {
    return { kind: 'type', names: [...names, ...declaratorNames(outer)] };
  }
  const isBare = outer.at(-2)?.text === '}' ? !has('=') : tokens.length <= 3;
  if (isBare && (names.length > 0 || tokens.length === 1)) return { kind: 'type', names };
  const opening = outer.findIndex(({ text }) => text === '{');
  const definesType = opening >= 0 && !outer.slice(0, opening).some(({ text }) => text === '=');
  if (definesType) return { kind: 'mixed', names };
  const parenthesis = outer.findIndex(({ text }) => text === '(');
  const isPrototype = parenthesis > 0 && outer[parenthesis + 1]?.text !== '*';
  const isInterface = !has('=') && !has('static') && (has('extern') || isPrototype);
  return { kind: isInterface ? 'interface' : 'definition', names: [] };
}

/** Of a `mixed` declaration, the tokens that define the type: from its keyword to its `}`. */
export function typePart(tokens: readonly Token[]): readonly Token[] {
  const closing = outerTokens(tokens).find(({ text }) => text === '}');
  const first = tokens.findIndex(({ text }) => TAG_KEYWORDS.has(text));
  let end = closing ? tokens.indexOf(closing) + 1 : 0;
  // An attribute after the brace, such as `packed`, belongs to the type.
  const kept = new Set(withoutAttributes(tokens));
  for (let token = tokens[end]; token && !kept.has(token); token = tokens[end]) end++;
  return first < 0 ? [] : tokens.slice(first, end);
}

/**
 * Cuts a file into its top-level declarations, in every branch and without expanding macros, so
 * that each can be copied as it is written. Brackets and semicolons are all the syntax it knows.
 */

import { expandAll } from '../../../frontend/c/preprocessor/expand.js';
import type { MacroLookup } from '../../../frontend/c/preprocessor/macros.js';
import type { Group, Part } from '../../../frontend/c/preprocessor/outline.js';
import type { Token } from '../../../frontend/c/preprocessor/token.js';
import { Refusal } from '../../../ir/diagnostic.js';
import type { Language } from '../../../ir/source.js';
import { liveArms } from './skeleton.js';

/** `tokens` with macros expanded, or as they are where the arguments of a macro do not fit. */
export function expandedIfPossible(
  tokens: readonly Token[],
  macros: MacroLookup,
): readonly Token[] {
  try {
    return expandAll(tokens, macros);
  } catch (error) {
    if (error instanceof Refusal) return tokens;
    throw error;
  }
}

const TYPE_KEYWORDS = new Set(['struct', 'union', 'enum', 'class']);
const ATTRIBUTES = new Set(['__attribute__', 'alignas', '_Alignas', '__declspec']);

/** Whether the `{` that follows `head` opens the body of a function, which no `;` follows. */
function opensFunction(head: readonly Token[]): boolean {
  let isFunction = false;
  let depth = 0;
  let sawType = false;
  for (const [at, { text }] of head.entries()) {
    if (text === '(' && depth++ === 0) {
      const before = head[at - 1]?.text ?? '';
      // In `struct ALIGNED(16) cell {`, a macro stands where an attribute would.
      const isAttribute = ATTRIBUTES.has(before) || TYPE_KEYWORDS.has(head[at - 2]?.text ?? '');
      isFunction ||= !isAttribute;
    } else if (text === ')') depth--;
    else if (depth === 0 && (text === '=' || text === 'typedef') && !isFunction) return false;
    else if (depth === 0) sawType ||= TYPE_KEYWORDS.has(text);
  }
  return isFunction || !sawType;
}

/** `namespace n {` and `extern "C" {`, whose declarations are top-level ones too. */
function opensScope([first, second, third]: readonly Token[]): boolean {
  if (first?.text === 'extern') return second?.kind === 'string' && !third;
  return first?.text === 'namespace' && third?.text !== '=';
}

class Splitter {
  readonly declarations: Token[][] = [];
  private current: Token[] = [];
  private depth = 0;
  private inFunction = false;

  constructor(
    private readonly macros: MacroLookup,
    private readonly language: Language,
  ) {}

  parts(parts: readonly Part[]): void {
    for (const part of parts) {
      if (part.kind === 'group') this.group(part);
      else if (part.kind === 'text') for (const token of part.tokens) this.token(token);
    }
  }

  /** Every arm starts at the group's depth, and the text after the group goes on from the first. */
  private group(group: Group): void {
    const { depth, inFunction } = this;
    let after = { depth, inFunction };
    liveArms(group, this.language).arms.forEach((arm, index) => {
      Object.assign(this, { depth, inFunction });
      this.parts(arm.parts);
      if (index === 0) after = { depth: this.depth, inFunction: this.inFunction };
    });
    Object.assign(this, after);
  }

  private token(token: Token): void {
    const { text } = token;
    if (this.depth === 0 && (text === '}' || (text === '{' && opensScope(this.current)))) {
      this.current = [];
      return;
    }
    if (this.depth === 0 && text === '{') this.inFunction = opensFunction(this.current);
    this.current.push(token);
    if (text === '{' || text === '(') this.depth++;
    else if (text === '}' || text === ')') this.depth = Math.max(0, this.depth - 1);
    if (this.depth > 0) return;
    if (text === ';' || (text === '}' && this.inFunction) || this.isWholeMacro()) {
      this.declarations.push(this.current);
      this.current = [];
      this.inFunction = false;
    }
  }

  /** The declaration so far is one use of a macro, which brings its own `;` or function body. */
  private isWholeMacro(): boolean {
    const { current } = this;
    const macro = this.macros.get(current[0]?.text ?? '');
    const isComplete = macro?.parameters ? current.at(-1)?.text === ')' : current.length === 1;
    if (!macro || !isComplete) return false;
    const expanded = expandedIfPossible(current, this.macros);
    return splitTokens(expanded, this.language).at(-1)?.at(-1) === expanded.at(-1);
  }
}

/** The tokens of each declaration. One with `#if` groups inside has the tokens of all their arms. */
export function splitDeclarations(
  parts: readonly Part[],
  macros: MacroLookup,
  language: Language,
): Token[][] {
  const splitter = new Splitter(macros, language);
  splitter.parts(parts);
  return splitter.declarations;
}

/** The same for tokens whose macros are expanded. */
export function splitTokens(tokens: readonly Token[], language: Language): Token[][] {
  return splitDeclarations([{ kind: 'text', tokens }], new Map(), language);
}

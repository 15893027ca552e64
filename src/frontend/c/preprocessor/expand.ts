/**
 * Macro expansion. The expander reads from a stack of token lists: the text at the bottom, and
 * above it the replacements that are being scanned again. A macro is disabled while its replacement
 * is on the stack, and a name met in that time is painted, so that it never expands.
 */

import { lineOf } from '../../../ir/source.js';
import { codes } from './codes.js';
import { LIMITS } from './limits.js';
import { POSITIONAL, type MacroLookup } from './macros.js';
import type { Macro } from './result.js';
import { madeToken, substitute, type Maker } from './substitute.js';
import type { Alias, Invocation, Token } from './token.js';

interface Context {
  readonly tokens: readonly Token[];
  next: number;
  readonly macro: Macro | undefined;
}

/** What an expander shares with those that expand the arguments of its macros. */
interface Progress {
  readonly disabled: Set<Macro>;
  /** Tokens handled for the present use of a macro. */
  work: number;
  counter: number;
}

export class Expander {
  private top: Context;
  private readonly below: Context[] = [];
  /** The latest one that started here, whose tokens are counted as they leave. */
  private alias: Alias | undefined;

  constructor(
    tokens: readonly Token[],
    private readonly macros: MacroLookup,
    /** More text, for arguments that go on after a `#` line. */
    private readonly more: () => readonly Token[] | undefined = () => undefined,
    private readonly progress: Progress = { disabled: new Set(), work: 0, counter: 0 },
    private readonly depth = 0,
  ) {
    this.top = { tokens, next: 0, macro: undefined };
  }

  /** Gives it the next run of text, once `next` has used up the last. */
  feed(tokens: readonly Token[]): void {
    this.top = { tokens, next: 0, macro: undefined };
  }

  /** The next token, macros expanded. May throw a `Refusal`. */
  next(): Token | undefined {
    const token = this.nextExpanded();
    if (token?.alias && token.alias === this.alias) token.alias.length++;
    return token;
  }

  private nextExpanded(): Token | undefined {
    for (;;) {
      const token = this.nextUnexpanded();
      if (token?.kind !== 'identifier' || token.painted) return token;
      const macro = this.macros.get(token.text);
      if (!macro) return token;
      if (this.progress.disabled.has(macro)) return painted(token);
      if (macro.parameters && this.peek()?.text !== '(') return token;
      this.expand(macro, token);
    }
  }

  rest(): Token[] {
    const tokens: Token[] = [];
    for (let token = this.next(); token; token = this.next()) tokens.push(token);
    return tokens;
  }

  nextUnexpanded(): Token | undefined {
    const token = this.peek();
    if (token) this.top.next++;
    return token;
  }

  peek(): Token | undefined {
    while (this.top.next >= this.top.tokens.length) {
      const outer = this.below.pop();
      if (!outer) return undefined;
      if (this.top.macro) this.progress.disabled.delete(this.top.macro);
      this.top = outer;
    }
    return this.top.tokens[this.top.next];
  }

  private expand(macro: Macro, name: Token): void {
    const isInText = this.depth === 0 && this.below.length === 0;
    if (isInText && !name.invocation) this.progress.work = 0;
    const invocation = invocationAt(name, this.below.length === 0);
    const written = macro.parameters ? this.readArguments(macro, name, invocation) : [];
    if (!macro.parameters && !name.alias) this.alias = { name: macro.name, length: 0 };
    const alias = name.alias ?? (macro.parameters ? undefined : this.alias);
    const expanded: (readonly Token[] | undefined)[] = [];
    const tokens =
      POSITIONAL.has(macro.name) && macro.body.length === 0
        ? [this.positional(name, { invocation, alias })]
        : substitute({
            macro,
            invocation,
            alias,
            arguments: written,
            expanded: (index) => (expanded[index] ??= this.expandArgument(written[index], name)),
          });
    this.spend(tokens.length + 1, name);
    const [first] = tokens;
    if (first) tokens[0] = first.within(first.invocation, first.written, name.spaceBefore);
    this.below.push(this.top);
    this.top = { tokens, next: 0, macro };
    this.progress.disabled.add(macro);
  }

  private positional(name: Token, maker: Maker): Token {
    const at = name.outerSpan;
    if (name.text === '__FILE__') {
      return madeToken('string', JSON.stringify(at.file.displayPath), name, maker);
    }
    const value = name.text === '__LINE__' ? lineOf(at) : this.progress.counter++;
    return madeToken('number', String(value), name, maker);
  }

  private expandArgument(tokens: readonly Token[] = [], name: Token): readonly Token[] {
    if (this.depth >= LIMITS.nesting) {
      const message = `macro calls nest more than ${String(LIMITS.nesting)} deep`;
      throw codes.refusal('preprocessor-limit', name.outerSpan, message, 'split the expression');
    }
    this.spend(tokens.length, name);
    return new Expander(tokens, this.macros, undefined, this.progress, this.depth + 1).rest();
  }

  private spend(tokens: number, name: Token): void {
    if ((this.progress.work += tokens) <= LIMITS.expansionTokens) return;
    const message = `this macro expands to more than ${String(LIMITS.expansionTokens)} tokens`;
    throw codes.refusal('preprocessor-limit', name.outerSpan, message, 'split the macro');
  }

  private readArguments(macro: Macro, name: Token, invocation: Invocation): Token[][] {
    const count = macro.parameters?.length ?? 0;
    let current: Token[] = [];
    const all = [current];
    this.nextUnexpanded();
    for (let depth = 0; ;) {
      const token = this.nextOfArguments(name);
      const isInText = token.written && token.invocation === invocation.parent;
      if (token.text === ')' && depth === 0) {
        if (isInText && token.file === invocation.file) invocation.end = token.end;
        if (name.alias && token.alias !== name.alias) name.alias.length = NaN;
        return checkCount(macro, all, name);
      }
      if (token.text === '(') depth++;
      else if (token.text === ')') depth--;
      if (token.text === ',' && depth === 0 && !(macro.variadic && all.length === count)) {
        all.push((current = []));
      } else current.push(isInText ? token.within(invocation, true) : token);
    }
  }

  private nextOfArguments(name: Token): Token {
    for (;;) {
      const token = this.nextUnexpanded();
      if (token) {
        const macro = token.kind === 'identifier' ? this.macros.get(token.text) : undefined;
        return macro && this.progress.disabled.has(macro) ? painted(token) : token;
      }
      const more = this.more();
      if (!more) {
        const message = `the arguments of macro '${name.text}' are never closed`;
        throw codes.refusal('bad-macro-call', name.span, message, "add the missing ')'");
      }
      this.feed(more);
    }
  }
}

/** A name in the text starts an invocation. One in a replacement belongs to that of the replacement. */
function invocationAt(name: Token, isInText: boolean): Invocation {
  if (name.invocation && !(name.written && isInText)) return name.invocation;
  const { file, start, end, text, invocation: parent } = name;
  return { file, start, end, name: text, parent };
}

function painted(token: Token): Token {
  const copy = token.within(token.invocation, token.written);
  copy.painted = true;
  return copy;
}

function checkCount(macro: Macro, given: Token[][], name: Token): Token[][] {
  const count = macro.parameters?.length ?? 0;
  if (count === 0 && given.length === 1 && given[0]?.length === 0) return [];
  if (macro.variadic && given.length === count - 1) return [...given, []];
  if (given.length === count) return given;
  const message = `macro '${macro.name}' takes ${String(count)} arguments, and is given ${String(given.length)}`;
  const help = 'correct the call; an argument that holds a comma needs parentheses';
  throw codes.refusal('bad-macro-call', name.span, message, help);
}

/** `tokens` with all macros expanded. May throw a `Refusal`. */
export function expandAll(tokens: readonly Token[], macros: MacroLookup): Token[] {
  return new Expander(tokens, macros).rest();
}

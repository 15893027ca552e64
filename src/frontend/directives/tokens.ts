/** What the directive grammar needs from the front end of a language. */

import type { Diagnostic } from '../../ir/diagnostic.js';
import type { Argument, Item } from '../../ir/directive.js';
import type { Language, Span } from '../../ir/source.js';

/** A word, a literal or a punctuator, after macro expansion. Fortran's `.and.` is one token. */
export interface DirectiveToken {
  readonly text: string;
  readonly span: Span;
}

export interface DirectiveSource<Token extends DirectiveToken> {
  readonly language: Language;
  /** What follows `acc`. Fortran's `end` directives are the front end's own business. */
  readonly tokens: readonly Token[];
  /** As in `Directive`. */
  readonly span: Span;
  readonly text: string;
  /** As in `ReadOptions`. */
  readonly deviceTypes: readonly string[];
  /** Parses an expression in the directive's scope. May throw a `Refusal`. */
  expression(tokens: readonly Token[]): Argument;
  /** Parses a variable, member or section. A common block gives several. May throw a `Refusal`. */
  items(tokens: readonly Token[]): Item[];
  report(diagnostic: Diagnostic): void;
}

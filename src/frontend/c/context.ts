/** What the parts of the parser hand to each other. */

import type { Standalone } from '../../ir/code.js';
import type { Diagnostic } from '../../ir/diagnostic.js';
import type { Span } from '../../ir/source.js';
import type { Variable } from '../../ir/types.js';
import type { Program, Unit } from '../../ir/unit.js';
import type { Grammar } from './grammar.js';
import { MAX_NESTING } from './limits.js';
import type { AccPragma, Preprocessed } from './preprocessor/result.js';
import type { CProcedure } from './procedures.js';
import { Scope, type CRecord, type ScopeKind } from './scope.js';
import { ParseFailure, type TokenList, type TokenRange } from './token-list.js';

/** The state of one unit as it is read. */
export interface Reading {
  readonly unit: Unit;
  readonly program: Program;
  readonly source: Preprocessed;
  readonly grammar: Grammar;
  readonly list: TokenList;
  readonly fileScope: Scope;
  /** The directives before each position. */
  readonly pragmas: ReadonlyMap<number, readonly AccPragma[]>;
  /** Those that have their place in the IR. */
  readonly placed: Set<AccPragma>;
  readonly procedures: CProcedure[];
  /** Lambdas in the bodies that have been lowered. */
  readonly lambdas: CProcedure[];
  readonly concepts: Set<string>;
  readonly directives: Standalone[];
  readonly diagnostics: Diagnostic[];
  /** `routine` directives that wait for the next function's name. */
  readonly unnamedRoutines: { procedure?: string }[];
  depth: number;
}

/** A declaration at namespace scope, before which kernels can stand. */
export interface Outermost {
  readonly position: number;
  readonly scope: Scope;
}

/** The function whose body is being lowered. */
export interface Body {
  readonly procedure: CProcedure;
  /** The class of `*this`. */
  readonly record?: CRecord;
  /** `*this` as a parameter. Without it, data members are variables in their own right. */
  readonly self?: Variable;
  /** How often each variable has been assigned so far, or had its address taken. */
  readonly writes: Map<Variable, number>;
}

export interface Context {
  readonly reading: Reading;
  readonly cpp: boolean;
  /** The unit's tokens, or those of one clause. */
  readonly list: TokenList;
  readonly scope: Scope;
  readonly outermost?: Outermost;
  /** The class whose body is being read. */
  readonly record?: CRecord;
  readonly body?: Body;
  /** Inside a compute construct: where it starts. */
  readonly region?: Span;
  /** What `break` and `continue` refer to. */
  readonly breaks?: Span;
  readonly continues?: Span;
}

export function inNewScope(context: Context, kind: ScopeKind = 'block'): Context {
  return { ...context, scope: new Scope(kind, context.scope) };
}

/** Runs one level of a recursion over the source, which `MAX_NESTING` bounds. */
export function nested<T>({ reading }: Context, at: number, step: () => T): T {
  if (reading.depth >= MAX_NESTING) {
    throw new ParseFailure(at, `is nested more than ${String(MAX_NESTING)} deep`);
  }
  reading.depth++;
  try {
    return step();
  } finally {
    reading.depth--;
  }
}

/** The result of `step`, or of `recover` if the code does not parse. */
export function attempt<T>(step: () => T, recover: (failure: ParseFailure) => T): T {
  try {
    return step();
  } catch (error) {
    if (error instanceof ParseFailure) return recover(error);
    throw error;
  }
}

/** Takes back the directives inside code that turned out not to parse, so that they are reported. */
export function unplace({ reading }: Context, { from, to }: TokenRange): void {
  for (const pragma of reading.source.directives) {
    if (from < pragma.position && pragma.position < to) reading.placed.delete(pragma);
  }
}

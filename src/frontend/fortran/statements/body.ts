/**
 * Lowers a flat list of statements to nested IR. A block ends at the first statement that closes it or
 * any construct around it, so a missing or unknown `end` spoils one construct and no more. A statement
 * that cannot be read becomes an opaque one, which only matters if a region holds it.
 */

import type { Block, Declaration, Expr, Stmt } from '../../../ir/code.js';
import { Refusal } from '../../../ir/diagnostic.js';
import { pointAt, type SourceFile, type Span } from '../../../ir/source.js';
import { parseExpression, type ParseOptions } from '../expressions/parser.js';
import type { Scope } from '../scopes/scope.js';
import type { Tokens } from '../source/cursor.js';
import type { Statement } from '../source/statement.js';
import type { ProgramUnit } from '../structure.js';
import { lowerAction, unreadStatement } from './actions.js';
import { lowerAssociate, lowerBlockConstruct, lowerSelectType } from './scoped.js';
import { lowerIf, lowerSelectCase, lowerWhere } from './branches.js';
import { lowerDirective } from './constructs.js';
import { lowerDo, lowerForall } from './loops.js';

export const MAX_CONSTRUCT_DEPTH = 200;

/** A construct that is being read. */
export interface Open {
  readonly header: Statement;
  /** Grows to the construct's end. Jumps hold it as their target. */
  readonly span: { readonly file: SourceFile; readonly start: number; end: number };
  /** Whether the statement ends one of its blocks. */
  closes(statement: Statement): boolean;
}

const CONSTRUCTS = new Map<string, (body: Body, header: Statement) => Stmt>([
  ['acc', lowerDirective],
  ['do', lowerDo],
  ['if', lowerIf],
  ['selectcase', lowerSelectCase],
  ['selecttype', lowerSelectType],
  ['selectrank', lowerSelectType],
  ['where', lowerWhere],
  ['forall', lowerForall],
  ['associate', lowerAssociate],
  ['block', lowerBlockConstruct],
]);

/** The numbers in every statement that may jump: labels among them are kept. */
function labelsInUse(statements: readonly Statement[]): Set<string> {
  const jumps = /go\s*to|\)\s*\d+\s*,|\b(?:err|end|eor)\s*=|[(,]\s*\*\s*\d/;
  const numbers = statements.flatMap(({ restText, keyword }) =>
    keyword === 'goto' || jumps.test(restText) ? (restText.match(/[1-9]\d*/g) ?? []) : [],
  );
  return new Set(numbers);
}

export function declarationOf(scope: Scope, at: Span): Declaration {
  const declared = scope.ownNames().flatMap((name) => {
    const entity = scope.called.has(name) ? undefined : scope.own(name);
    if (entity?.kind !== 'variable') return [];
    const { variable } = entity;
    const isLocal = variable.storage === 'local' || variable.storage === 'static';
    return isLocal && !variable.constant ? [{ variable, initial: variable.initial }] : [];
  });
  return { kind: 'declaration', declared, span: pointAt(at.file, at.end) };
}

export class Body {
  readonly open: Open[] = [];
  /** Inside a compute construct. */
  inDevice = false;
  /** The last statement that was read, directives aside. */
  last?: Statement;
  /** Labels of closing statements, which stand after their construct. */
  private closingLabels: Stmt[] = [];
  private usedLabels?: Set<string>;

  constructor(
    readonly unit: ProgramUnit,
    public scope: Scope,
    public at: number,
  ) {}

  peek(): Statement | undefined {
    return this.unit.statements[this.at];
  }

  next(): Statement | undefined {
    const statement = this.peek();
    if (!statement) return undefined;
    this.at++;
    if (statement.keyword !== 'acc') this.last = statement;
    for (const { span } of this.open) {
      const { file, end } = statement.span.file === span.file ? statement.span : statement.anchor;
      if (file === span.file) span.end = Math.max(span.end, end);
    }
    return statement;
  }

  /** Reads the next statement if it has one of the keywords. */
  accept(...keywords: string[]): Statement | undefined {
    const statement = keywords.includes(this.peek()?.keyword ?? '?') ? this.next() : undefined;
    if (statement) this.closingLabels.push(...this.labelOf(statement));
    return statement;
  }

  expression(tokens: Tokens, at: Statement, options?: ParseOptions): Expr {
    return parseExpression(tokens, at.span, this.scope, options);
  }

  /** For the header of a construct, whose blocks are read in any case. */
  tolerant(tokens: Tokens, at: Statement): Expr {
    try {
      return this.expression(tokens, at);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const { reads: operands, hostOnly, span } = unreadStatement(at, this.scope, error.message);
      return { kind: 'other', form: 'opaque', operands, hostOnly, span, type: { kind: 'unknown' } };
    }
  }

  within<T>(
    header: Statement,
    closes: Open['closes'],
    read: (span: Span) => T,
    scope = this.scope,
  ): T {
    const outer = this.scope;
    const open = { header, span: { ...header.span }, closes };
    this.open.push(open);
    this.scope = scope;
    try {
      return read(open.span);
    } finally {
      this.scope = outer;
      this.open.pop();
    }
  }

  labelOf({ label, span }: Statement): Stmt[] {
    if (label === undefined) return [];
    this.usedLabels ??= labelsInUse(this.unit.statements);
    return this.usedLabels.has(label)
      ? [{ kind: 'label', name: label, span: pointAt(span.file, span.start) }]
      : [];
  }

  /** Whether the last statement ended a labelled `do` that is still open. */
  get atTerminal(): boolean {
    const label = this.last?.label;
    return label !== undefined && this.open.some(({ header }) => header.terminal === label);
  }

  /** The statements up to the end of the innermost block, which opens after `after`. */
  block(after: Span): Block {
    const body: Stmt[] = [];
    for (
      let next = this.peek();
      next && !this.atTerminal && !this.isClosing(next);
      next = this.peek()
    ) {
      this.next();
      body.push(...this.labelOf(next), this.lower(next), ...this.closingLabels.splice(0));
    }
    const closing = (this.peek() ?? this.unit.closing)?.anchor;
    const last = body.findLast(({ span }) => span.file === after.file)?.span ?? after;
    const end = closing?.file === after.file && !this.atTerminal ? closing.start : last.end;
    return {
      kind: 'block',
      body,
      span: { file: after.file, start: after.end, end: Math.max(end, after.end) },
    };
  }

  isClosing(statement: Statement): boolean {
    return statement.keyword !== '=' && this.open.some((open) => open.closes(statement));
  }

  /** Lowers a statement that has just been read, with the construct that it opens. */
  lower(statement: Statement): Stmt {
    if (this.open.length > MAX_CONSTRUCT_DEPTH)
      throw new RangeError('constructs are nested too deeply');
    try {
      return (CONSTRUCTS.get(statement.keyword) ?? lowerAction)(this, statement);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return unreadStatement(statement, this.scope, error.message);
    } finally {
      statement.release();
    }
  }

  /** Reads the statement that ends a construct. Without one, the construct is for the host only. */
  closed(stmt: Stmt, keyword: string): Stmt {
    return this.accept(keyword)
      ? stmt
      : hostOnly([stmt], stmt.span, `it has no \`${keyword.replace('end', 'end ')}\``);
  }
}

export function hostOnly(body: readonly Stmt[], span: Span, why: string): Stmt {
  return { kind: 'other', form: 'opaque', reads: [], writes: [], body, span, hostOnly: why };
}

export function hasKeyword(...keywords: string[]): (statement: Statement) => boolean {
  return ({ keyword }) => keywords.includes(keyword);
}

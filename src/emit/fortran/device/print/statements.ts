/** Statements in C++, with the comments and blank lines that stood around them. */

import {
  commentsAtEnd,
  commentsBefore,
  commentsBeside,
} from '../../../../frontend/fortran/comments.js';
import type {
  Block,
  CountedLoop,
  Expr,
  GeneralLoop,
  If,
  Jump,
  OtherStmt,
  Range,
  Stmt,
  Switch,
} from '../../../../ir/code.js';
import type { Span } from '../../../../ir/source.js';
import type { Variable } from '../../../../ir/types.js';
import { listOf } from '../../../../ir/walk.js';
import type { Overrides } from '../../../device-syntax.js';
import { Writer } from '../../../writer.js';
import { codes } from '../codes.js';
import { compare, isPart } from '../lower/build.js';
import { PRINT_PART } from '../lower/statements.js';
import { declareLocal } from './arrays.js';
import type { Expressions } from './expressions.js';
import { isPlainSwitch, type Jumps } from './jumps.js';
import { loopHeader } from './loops.js';
import { printStatement, stopStatement } from './output.js';
import { wrapped } from './text.js';

/** A backslash at its end would join the next line to the comment. */
function comment(text: string): string {
  return `//${/^\w/.test(text) ? ' ' : ''}${text.replace(/[\s\\]+$/, '')}`;
}

function commentsOf(find: (span: Span) => readonly string[], span: Span): string[] {
  return isPart(span) ? [] : find(span).map(comment);
}

export function commentLinesBefore({ span }: Stmt): string[] {
  return commentsOf(commentsBefore, span);
}

function blankLineBetween({ span: before }: Stmt, { span: after }: Stmt): boolean {
  return (
    before.file === after.file &&
    /\n[ \t]*\n/.test(after.file.text.slice(before.end, Math.max(before.end, after.start)))
  );
}

function braced(head: string, body: string): string {
  const writer = new Writer();
  return writer.braced(wrapped(head), () => body === '' || writer.line(body)).toString();
}

/** What differs in the body of a routine. */
export interface RoutineText {
  readonly returnStatement: string;
  /** Undefined for any other statement, and for one that a routine cannot hold. */
  pointerAssignment(stmt: OtherStmt): string[] | undefined;
}

export class Statements {
  constructor(
    private readonly out: Expressions,
    private readonly overrides: Overrides,
    private readonly jumps: Jumps,
    private readonly routine?: RoutineText,
  ) {}

  /** Without the comments before the first. `noted` is the start of the statement whose comments are already out. */
  list(stmts: readonly Stmt[], noted = stmts[0]?.span.start): string {
    const lines: string[] = [];
    stmts.forEach((stmt, index) => {
      const previous = stmts[index - 1];
      const text = this.statement(stmt);
      const repeats =
        stmt.span.start === (previous ? previous.span.start : noted) &&
        !(previous && isPart(previous.span));
      const before = repeats ? [] : commentLinesBefore(stmt);
      if (text === '' && before.length === 0) return;
      if (previous && lines.length > 0 && blankLineBetween(previous, stmt)) lines.push('');
      lines.push(...before, ...(text === '' ? [] : [text]));
    });
    return lines.join('\n');
  }

  body(stmt: Stmt): string {
    const atEnd = stmt.kind === 'block' ? commentsOf(commentsAtEnd, stmt.span) : [];
    const { done } = stmt.kind === 'block' ? this.jumps.labelsOf(stmt) : {};
    const text = this.list(listOf(stmt), -1);
    return [done ? `${braced('', text)}\n${done}:;` : text, ...atEnd]
      .filter((each) => each !== '')
      .join('\n');
  }

  private statement(stmt: Stmt): string {
    const override = this.overrides.statement(stmt);
    if (override !== undefined) return override;
    const { done } = stmt.kind === 'block' ? {} : this.jumps.labelsOf(stmt);
    const [first = '', ...rest] = this.own(stmt).split('\n');
    const beside =
      stmt.kind === 'block' || stmt.kind === 'label' ? [] : commentsOf(commentsBeside, stmt.span);
    const lines =
      beside.length === 1 && first !== ''
        ? [`${first} ${beside.join()}`, ...rest]
        : [...beside, first, ...rest];
    return [...lines, ...(done ? [`${done}:;`] : [])].join('\n');
  }

  private own(stmt: Stmt): string {
    switch (stmt.kind) {
      case 'block':
        return this.block(stmt);
      case 'expression':
        return wrapped(`${this.out.text(stmt.expr)};`);
      case 'declaration':
        return stmt.declared
          .map(({ variable, initial }) => this.declaration(variable, initial))
          .join('\n');
      case 'if':
        return this.branches(stmt);
      case 'counted':
      case 'loop':
        return this.loop(stmt);
      case 'switch':
        return isPlainSwitch(stmt) ? this.switch(stmt) : this.selectByTests(stmt);
      case 'jump':
        return this.jump(stmt);
      case 'label': {
        const label = this.jumps.label(stmt.name);
        return label ? `${label}:;` : '';
      }
      case 'construct':
        return this.body(stmt.body);
      case 'directive':
        return '';
      case 'other':
        return this.other(stmt).map(wrapped).join('\n');
    }
  }

  private declaration(variable: Variable, initial: Expr | undefined): string {
    const value = initial ? ` = ${this.out.assigned(initial, variable.type).text}` : '';
    return wrapped(`${declareLocal(variable, this.out.environment)}${value};`);
  }

  private block(stmt: Block): string {
    if (stmt.body.length === 0) return '';
    const text =
      stmt.body[0]?.span.start === stmt.span.start && !isPart(stmt.span)
        ? this.list(stmt.body)
        : this.body(stmt);
    return stmt.body.some(({ kind }) => kind === 'declaration') ? braced('', text) : text;
  }

  private branches({ condition, then, otherwise }: If): string {
    const text = braced(`if (${this.out.text(condition)})`, this.body(then));
    if (!otherwise) return text;
    const [only, other] = listOf(otherwise);
    const chains =
      only?.kind === 'if' &&
      !other &&
      (only === otherwise || isPart(only.span)) &&
      this.overrides.statement(only) === undefined;
    return `${text} ${chains ? `else ${this.branches(only)}` : braced('else', this.body(otherwise))}`;
  }

  private loop(loop: CountedLoop | GeneralLoop): string {
    const { next } = this.jumps.labelsOf(loop);
    const body = this.body(loop.body);
    const declares = listOf(loop.body).some(({ kind }) => kind === 'declaration');
    return braced(
      loopHeader(loop, this.out),
      next ? `${declares ? braced('', body) : body}\n${next}:;` : body,
    );
  }

  private switch({ subject, cases }: Switch): string {
    const writer = new Writer().line(`switch (${this.out.text(subject)}) {`);
    for (const { values, body } of cases) {
      const labels = values.map((value) =>
        value.kind === 'range' ? '' : `case ${this.out.text(value)}:`,
      );
      writer.each(labels.length > 0 ? labels : ['default:']);
      const last = body.at(-1);
      const lines = [
        this.list(body, -1),
        last?.kind === 'jump' && last.how !== 'stop' ? '' : 'break;',
      ];
      writer.indented(() => writer.each(lines.filter((line) => line !== '')));
    }
    return writer.line('}').toString();
  }

  private selectByTests({ subject, cases, span }: Switch): string {
    const variable = {
      name: 'selector',
      type: subject.type,
      storage: 'local',
      declaredAt: span,
    } as const;
    const held: Expr =
      subject.kind === 'variable'
        ? subject
        : { kind: 'variable', variable, type: subject.type, span };
    const arms = cases
      .toSorted((a, b) => Number(a.values.length === 0) - Number(b.values.length === 0))
      .map(({ values, body }) => {
        const [first, ...rest] = values.map((value) => caseTest(held, value));
        const test = first && rest.reduce((either, or) => compare('||', either, or), first);
        return braced(test ? `if (${this.out.text(test)})` : '', this.list(body, -1));
      });
    if (held === subject) return arms.join(' else ');
    return braced('', `const ${this.declaration(variable, subject)}\n${arms.join(' else ')}`);
  }

  private jump(jump: Jump): string {
    if (jump.how === 'stop') return stopStatement(jump, this.out).join('\n');
    return jump.how === 'return' && this.routine
      ? this.routine.returnStatement
      : this.jumps.text(jump);
  }

  private other(stmt: OtherStmt): string[] {
    const endsLine = stmt.form !== PRINT_PART;
    if (!endsLine || stmt.form === 'print') return printStatement(stmt.reads, endsLine, this.out);
    const text = this.routine?.pointerAssignment(stmt);
    if (text) return text;
    const isPointerAssignment = stmt.form === 'pointer-assignment';
    throw codes.refusal(
      'fortran-device-statement',
      stmt.span,
      isPointerAssignment
        ? 'device code can associate only the local array pointers of a routine'
        : (stmt.hostOnly ?? 'this statement has no translation in kernels'),
      isPointerAssignment
        ? 'use an associate construct, or associate the pointer before the region'
        : 'move it out of the region',
    );
  }
}

function caseTest(subject: Expr, value: Expr | Range): Expr {
  if (value.kind !== 'range')
    return compare(subject.type.kind === 'logical' ? 'eqv' : '==', subject, value);
  const above = value.lower && compare('>=', subject, value.lower);
  const below = value.upper && compare('<=', subject, value.upper);
  return above && below ? compare('&&', above, below) : (above ?? below ?? subject);
}

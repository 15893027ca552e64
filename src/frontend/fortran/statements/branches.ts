/** `if`, `select case` and `where`. */

import type { Block, Expr, If, Stmt, SwitchCase } from '../../../ir/code.js';
import type { Span } from '../../../ir/source.js';
import { integerLiteral } from '../expressions/build.js';
import { binary } from '../expressions/operators.js';
import { joined, split, type Tokens } from '../source/cursor.js';
import { joinSpans } from '../source/mapped-text.js';
import type { Statement } from '../source/statement.js';
import { goTo } from './actions.js';
import { hasKeyword, type Body } from './body.js';

/** What stands in the parentheses after the keyword, even if they are not closed. */
export function headOf({ tokens }: Statement): Tokens {
  const close = tokens.findLastIndex(({ text }) => text === ')');
  return tokens[0]?.text === '(' ? tokens.slice(1, close < 0 ? undefined : close) : [];
}

function arithmeticIf(body: Body, value: Expr, labels: Tokens, span: Span): Stmt {
  const [less = '', equal = '', greater = ''] = split(labels).map(joined);
  const test = (operator: string): Expr =>
    binary(operator, value, integerLiteral(0, span), span, body.scope);
  const rest: If = {
    kind: 'if',
    condition: test('=='),
    then: goTo(equal, span),
    otherwise: goTo(greater, span),
    span,
  };
  return { kind: 'if', condition: test('<'), then: goTo(less, span), otherwise: rest, span };
}

interface Arm {
  readonly header: Statement;
  readonly condition?: Expr;
  readonly block: Block;
}

/** The blocks of an `if` or a `where`, each with the condition of the statement that opens it. */
function armsOf(body: Body, first: Statement, ...others: string[]): Arm[] {
  const arms: Arm[] = [];
  for (let header: Statement | undefined = first; header; header = body.accept(...others)) {
    const condition =
      header.tokens[0]?.text === '(' ? body.tolerant(headOf(header), header) : undefined;
    arms.push({ header, condition, block: body.block(header.span) });
  }
  return arms;
}

/** Nests each arm in the one before it. */
function chain(
  arms: readonly Arm[],
  whole: Span,
  make: (arm: Arm, condition: Expr, rest: Stmt | undefined, span: Span) => Stmt,
): Stmt {
  const last = arms.at(-1)?.block.span ?? whole;
  const stmt = arms.reduceRight<Stmt | undefined>((rest, arm, index) => {
    const span = index === 0 ? whole : joinSpans(arm.header.span, last);
    return arm.condition ? make(arm, arm.condition, rest, span) : arm.block;
  }, undefined);
  return stmt ?? { kind: 'block', body: [], span: whole };
}

export function lowerIf(body: Body, header: Statement): Stmt {
  const cursor = header.cursor();
  const test = cursor.expectGroup();
  if (cursor.is('then') && !cursor.peek(1)) {
    return body.within(header, hasKeyword('elseif', 'else', 'endif'), (whole) => {
      const arms = armsOf(body, header, 'elseif', 'else');
      const stmt = chain(arms, whole, ({ block }, condition, otherwise, span) => ({
        kind: 'if',
        condition,
        then: block,
        otherwise,
        span,
      }));
      return body.closed(stmt, 'endif');
    });
  }
  const condition = body.tolerant(test, header);
  if (cursor.peek()?.kind === 'number')
    return arithmeticIf(body, condition, cursor.rest(), header.span);
  const action = header.actionAt(cursor);
  return body.within(
    header,
    () => false,
    (span) => ({ kind: 'if', condition, then: body.lower(action), span }),
  );
}

function caseValues(body: Body, header: Statement): SwitchCase['values'] {
  return split(headOf(header)).map((value) => {
    const bounds = split(value, ':');
    if (bounds.length <= 1) return body.tolerant(value, header);
    const [lower, upper] = bounds.map((bound) =>
      bound.length > 0 ? body.tolerant(bound, header) : undefined,
    );
    return { kind: 'range', lower, upper };
  });
}

export function lowerSelectCase(body: Body, header: Statement): Stmt {
  const subject = body.tolerant(headOf(header), header);
  return body.within(header, hasKeyword('case', 'endselect'), (span) => {
    const cases: SwitchCase[] = [];
    for (let arm = body.accept('case'); arm; arm = body.accept('case')) {
      cases.push({ values: caseValues(body, arm), body: body.block(arm.span).body });
    }
    return body.closed({ kind: 'switch', subject, cases, fallsThrough: false, span }, 'endselect');
  });
}

function masked(mask: Expr, blocks: readonly Stmt[], span: Span): Stmt {
  return { kind: 'other', form: 'where', reads: [mask], writes: [], body: blocks, span };
}

export function lowerWhere(body: Body, header: Statement): Stmt {
  const cursor = header.cursor();
  const test = cursor.expectGroup();
  if (!cursor.done) {
    const action = body.within(
      header,
      () => false,
      () => body.lower(header.actionAt(cursor)),
    );
    return masked(
      body.tolerant(test, header),
      [{ kind: 'block', body: [action], span: action.span }],
      header.span,
    );
  }
  return body.within(header, hasKeyword('elsewhere', 'endwhere'), (whole) => {
    const arms = armsOf(body, header, 'elsewhere');
    const stmt = chain(arms, whole, ({ block }, mask, rest, span) =>
      masked(mask, rest ? [block, rest] : [block], span),
    );
    return body.closed(stmt, 'endwhere');
  });
}

/** Lowers the grammar's tree of an expression to typed IR. */

import type { BinaryOperator, Expr } from '../../ir/code.js';
import { INT } from '../../ir/types.js';
import { BOOL, commonType, decayed, isArithmetic, promoted, SIZE } from './c-types.js';
import { sumType, targetOf, type CType } from './c-types.js';
import { lowerCall, lowerMethodCall, lowerNamedCall, overloadedOperator } from './calls.js';
import { attempt, nested, unplace, type Context } from './context.js';
import { readTypeId } from './declarators.js';
import type { Syntax } from './grammar.js';
import { MAX_EXPRESSION_DEPTH } from './limits.js';
import { integerLiteral } from './literals.js';
import { lowerMember, lowerSubscript } from './members.js';
import { addressOf, elementOf, noteWrite, opaque, other, variablesIn, written } from './nodes.js';
import { lowerOperand } from './operands.js';
import { wordsOf, type Word } from './phrase.js';
import { ParseFailure, type TokenRange, type TokenSpan } from './token-list.js';

export function lowerExpression(context: Context, range: TokenRange): Expr {
  return nested(context, range.from, () => {
    const words = wordsOf(context, range);
    const [first] = words;
    if (!first || (words.at(-1)?.to ?? 0) > range.to) throw new ParseFailure(range.from);
    if (words.length === 1) return written(lowerOperand(context, first));
    const syntax = context.reading.grammar.parse(words.map(({ shape }) => shape));
    if (syntax === 'too-deep') {
      throw new ParseFailure(
        range.from,
        `has operators nested more than ${String(MAX_EXPRESSION_DEPTH)} deep`,
      );
    }
    if (syntax === 'invalid' || syntax.first !== 0 || syntax.last !== words.length - 1)
      throw new ParseFailure(range.from);
    return new Phrase(context, words).lower(syntax);
  });
}

/** For the head of a statement, whose body must not be lost with it: one that does not parse may change all that it names. */
export function lowerHeadExpression(context: Context, range: TokenRange): Expr {
  return attempt(
    () => lowerExpression(context, range),
    ({ message }) => {
      unplace(context, range);
      const span = context.list.span(range.from, range.to);
      const addresses = variablesIn(context, range).map((named) => addressOf(context, named, span));
      return other('unparsed', opaque(context), span, addresses, `this expression ${message}`);
    },
  );
}

const COMPARISONS = new Set(['==', '!=', '<', '<=', '>', '>=', '&&', '||']);

class Phrase {
  constructor(
    private readonly context: Context,
    private readonly words: readonly Word[],
  ) {}

  lower(node: Syntax): Expr {
    if (node.type === 'word') return written(lowerOperand(this.context, this.word(node.first)));
    if (node.type === 'parenthesized_expression') return this.operand(node, 0);
    const span = this.context.list.span(this.word(node.first).from, this.word(node.last).to);
    return written(this.operation(node, span));
  }

  private word(index: number): Word {
    const word = this.words[index];
    if (!word) throw new ParseFailure(this.words[0]?.from ?? 0);
    return word;
  }

  private child(node: Syntax, index: number): Syntax {
    const child = node.children.at(index);
    if (!child) throw new ParseFailure(this.word(node.first).from);
    return child;
  }

  private operand(node: Syntax, index: number): Expr {
    return this.lower(this.child(node, index));
  }

  /** The operator that follows the first operand. */
  private infix(node: Syntax): Word {
    return this.word(this.child(node, 0).last + 1);
  }

  private operation(node: Syntax, span: TokenSpan): Expr {
    const { context } = this;
    switch (node.type) {
      case 'binary_expression':
      case 'comma_expression':
        return this.binary(node, span);
      case 'assignment_expression':
        return this.assignment(node, span);
      case 'update_expression':
        return this.update(node, span);
      case 'unary_expression':
      case 'pointer_expression':
        return this.unary(this.word(node.first).shape, this.operand(node, 0), span);
      case 'subscript_expression':
        return lowerSubscript(context, this.operand(node, 0), this.operand(node, 1), span);
      case 'field_expression':
        return lowerMember(context, this.object(node), this.word(node.last).name?.text ?? '', span);
      case 'call_expression':
        return this.call(node, span);
      case 'conditional_expression':
        return this.conditional(node, span);
      case 'cast_expression': {
        const type = readTypeId(context, context.list.inside(span.from, '('));
        return { kind: 'cast', operand: this.operand(node, -1), type, span };
      }
      case 'sizeof_expression':
        return sizeOf(this.operand(node, 0), span);
      default:
        throw new ParseFailure(span.from);
    }
  }

  private binary(node: Syntax, span: TokenSpan): Expr {
    const { context } = this;
    const [left, right] = [this.operand(node, 0), this.operand(node, 1)];
    const { shape, from } = this.infix(node);
    const text = context.list.text(from);
    const overloaded = overloadedOperator(context, shape, [left, right], span);
    if (overloaded) return overloaded;
    if (text !== shape && !context.list.isIdentifier(from)) {
      return other(text, { kind: 'deduced' }, span, [left, right]);
    }
    const type = binaryType(context, shape, left.type, right.type);
    return { kind: 'binary', operator: shape as BinaryOperator, left, right, type, span };
  }

  private assignment(node: Syntax, span: TokenSpan): Expr {
    const [target, value] = [this.operand(node, 0), this.operand(node, 1)];
    const { shape } = this.infix(node);
    const operator = shape === '=' ? undefined : (shape.slice(0, -1) as BinaryOperator);
    noteWrite(this.context, target);
    return (
      overloadedOperator(this.context, shape, [target, value], span) ?? {
        kind: 'assign',
        operator,
        target,
        value,
        type: target.type,
        span,
      }
    );
  }

  private update(node: Syntax, span: TokenSpan): Expr {
    const target = this.operand(node, 0);
    const postfix = this.child(node, 0).first === node.first;
    const { shape } = this.word(postfix ? node.last : node.first);
    const value = integerLiteral(1, span);
    const operator = shape === '++' ? '+' : '-';
    noteWrite(this.context, target);
    return (
      overloadedOperator(this.context, shape, postfix ? [target, value] : [target], span) ?? {
        kind: 'assign',
        operator,
        target,
        value,
        postfix,
        type: target.type,
        span,
      }
    );
  }

  private unary(operator: string, operand: Expr, span: TokenSpan): Expr {
    const { context } = this;
    if (operator === '&') return addressOf(context, operand, span);
    const overloaded = overloadedOperator(context, operator, [operand], span);
    if (overloaded) return overloaded;
    if (operator === '*') return elementOf(context, operand, span);
    const type = operator === '!' ? truthType(context) : promoted(operand.type);
    return { kind: 'unary', operator: operator as '+' | '-' | '!' | '~', operand, type, span };
  }

  private conditional(node: Syntax, span: TokenSpan): Expr {
    const [condition, otherwise] = [this.operand(node, 0), this.operand(node, -1)];
    const then = node.children.length === 3 ? this.operand(node, 1) : condition;
    const arithmetic = isArithmetic(then.type) && isArithmetic(otherwise.type);
    const chosen = targetOf(otherwise.type) && !targetOf(then.type) ? otherwise : then;
    const type = arithmetic ? commonType(then.type, otherwise.type) : decayed(chosen.type);
    if (then === condition) return other('?:', type, span, [condition, otherwise]);
    return { kind: 'conditional', condition, then, otherwise, type, span };
  }

  /** What stands before the `.`, or what the pointer before the `->` points at. */
  private object(field: Syntax): Expr {
    const base = this.operand(field, 0);
    return this.infix(field).shape === '.' ? base : elementOf(this.context, base, base.span);
  }

  private call(node: Syntax, span: TokenSpan): Expr {
    const { context } = this;
    let callee = this.child(node, 0);
    const target = { from: span.from, to: this.word(callee.last).to };
    while (callee.type === 'parenthesized_expression') callee = this.child(callee, 0);
    const values = this.child(node, 1).children.map((child) => this.lower(child));
    const site = { span, target, values };
    const { name, role } = this.word(callee.last);
    if (callee.type === 'word' && role === 'name' && name)
      return lowerNamedCall(context, name, site);
    if (callee.type === 'field_expression' && name && context.cpp) {
      return lowerMethodCall(context, this.object(callee), name.text, site);
    }
    return lowerCall(context, this.lower(callee), site);
  }
}

function truthType({ cpp }: Context): CType {
  return cpp ? BOOL : INT;
}

function binaryType(context: Context, operator: string, left: CType, right: CType): CType {
  if (operator === '+' || operator === '-') return sumType(operator, left, right);
  if (COMPARISONS.has(operator)) return truthType(context);
  if (operator === '<<' || operator === '>>') return promoted(left);
  return operator === ',' ? decayed(right) : commonType(left, right);
}

/** The operand is not evaluated, so it counts as used only where its type cannot be spelled. */
function sizeOf(measured: Expr, span: TokenSpan): Expr {
  const operands: Expr[] = [];
  let { type } = measured;
  for (; type.kind === 'array'; type = type.element) {
    const length = type.dimensions[0]?.length;
    if (length) operands.push(length);
  }
  const size = { ...other('sizeof', SIZE, span, operands), measured };
  return size;
}

/** Lowers the operands that are one word to the grammar. */

import type { Callee, Expr } from '../../ir/code.js';
import { INT, UNKNOWN, type Variable } from '../../ir/types.js';
import { expressionsIn, statementsIn } from '../../ir/walk.js';
import {
  BOOL,
  decayed,
  deduced,
  isArithmetic,
  pointerTo,
  SIZE,
  targetOf,
  typeKey,
  VOID,
  type CType,
} from './c-types.js';
import { attempt, inNewScope, type Context } from './context.js';
import { readTypeId } from './declarators.js';
import { refineByUses } from './deduced-uses.js';
import { lowerExpression } from './expressions.js';
import { lowerConstruction, lowerList } from './initializers.js';
import { lowerLambda } from './lambdas.js';
import { HOST_OBJECTS, libraryConstant } from './library.js';
import { lowerLiteral } from './literals.js';
import { lowerThis, memberOfThis } from './members.js';
import { itemsOf, noteNames, type Name } from './names.js';
import { opaque, other, variablesIn } from './nodes.js';
import type { Word } from './phrase.js';
import { readSpecifiers, typeOrInt } from './specifiers.js';
import { lowerBody } from './statements.js';
import { ParseFailure, type TokenSpan } from './token-list.js';

export function lowerOperand(context: Context, word: Word): Expr {
  const { list } = context;
  const { from, to, name } = word;
  const span = list.span(from, to);
  switch (word.role) {
    case 'literal':
      return lowerLiteral(span, context.cpp);
    case 'list':
      return lowerList(context, opaque(context), from);
    case 'compound-literal': {
      const type = readTypeId(context, list.inside(from, '('));
      return { ...lowerList(context, type, list.after(from)), form: 'compound-literal', span };
    }
    case 'construction': {
      const specifiers = readSpecifiers({ ...context, record: undefined }, from);
      return lowerConstruction(context, typeOrInt(specifiers), specifiers.to, span);
    }
    case 'type-query':
      noteNames(context, word);
      if (list.text(from) === 'sizeof') noteType(context, from + 1);
      return other('constant', list.text(from) === 'noexcept' ? BOOL : SIZE, span);
    case 'statements':
      return lowerStatementExpression(context, span);
    case 'lambda':
      return lowerLambda(context, span);
    case 'host-operator':
      return lowerHostOperator(context, span);
    case 'generic':
      return lowerGenericSelection(context, span);
    default:
      if (word.role !== 'name' || !name) throw new ParseFailure(from);
      return lowerName(context, name, span);
  }
}

/** Reading a type records which tags it names. */
function noteType(context: Context, open: number): void {
  if (context.list.text(open) === '(') readTypeId(context, context.list.inside(open, '('));
}

export function referenceTo(variable: Variable, span: TokenSpan): Expr {
  return { kind: 'variable', variable, type: variable.type, span };
}

export function lowerName(context: Context, name: Name, span: TokenSpan): Expr {
  const { entity, path } = name;
  if (entity?.kind === 'variable') {
    const { variable } = entity;
    refineByUses(context, variable);
    return variable.storage === 'member'
      ? memberOfThis(context, variable, span)
      : referenceTo(variable, span);
  }
  if (entity?.kind === 'function') {
    const reason = `the address of the function \`${path}\` is a host address`;
    return other('function', { kind: 'function' }, span, [], reason);
  }
  if (entity) throw new ParseFailure(name.from, `uses \`${path}\` as a value`);
  if (context.cpp && path === 'this') return lowerThis(context, span);
  if (path === 'true' || path === 'false') {
    const type = context.cpp ? BOOL : INT;
    return { kind: 'literal', text: path, value: Number(path === 'true'), type, span };
  }
  const type = libraryConstant(path);
  if (type) return { kind: 'literal', text: path, type, span, configurable: true };
  if (name.dependent || /^numeric_limits::|_v$|::value$/.test(path))
    return other('constant', deduced(), span);
  if (HOST_OBJECTS.has(path)) {
    return other('host-object', opaque(context), span, [], `\`${path}\` exists on the host only`);
  }
  const reason = `\`${path}\` is not declared in the file or the headers that were found (see -I and -D)`;
  return other('undeclared', opaque(context), span, [], reason);
}

/** GNU C's `({ ... })`, which device code can hold if it only computes a value from its own variables. */
function lowerStatementExpression(context: Context, span: TokenSpan): Expr {
  const block = lowerBody(inNewScope(context), { from: span.from + 1, to: span.to - 1 });
  const statements = statementsIn(block);
  if (statements.some((stmt) => 'directive' in stmt)) throw new ParseFailure(span.from);
  const own = new Set(
    statements.flatMap((stmt) =>
      stmt.kind === 'declaration' ? stmt.declared.map((each) => each.variable) : [],
    ),
  );
  const last = block.body.at(-1);
  const type = last?.kind === 'expression' ? decayed(last.expr.type) : VOID;
  const mentionsOwn = (expr: Expr): boolean =>
    expressionsIn({ kind: 'expression', expr, span }).some(
      (each) => each.kind === 'variable' && own.has(each.variable),
    );
  const expressions = expressionsIn(block);
  const operands = expressions.filter((expr) => !mentionsOwn(expr));
  const escapes = expressions.some(
    (expr) =>
      mentionsOwn(expr) &&
      (expr.kind === 'element' ||
        (expr.kind === 'call' && expr.callee.kind !== 'intrinsic') ||
        (expr.kind === 'assign' && !mentionsOwn(expr.target))),
  );
  const plain =
    !escapes && statements.every(({ kind }) => /^(block|declaration|expression|if)$/.test(kind));
  const reason = 'this statement expression does more than compute a value; make it a function';
  return other('statements', type, span, operands, plain ? undefined : reason);
}

/** A device has a heap too, for arrays of plain values. */
function lowerHostOperator(context: Context, span: TokenSpan): Expr {
  const { list } = context;
  const { from, to } = span;
  const name = list.text(from);
  const call = (type: CType, values: Expr[], onDevice: boolean): Expr => {
    const callee: Callee = onDevice ? { kind: 'intrinsic', pure: false } : { kind: 'host-library' };
    return { kind: 'call', name, callee, arguments: values, type, span };
  };
  if (name === 'delete') {
    const pointer = lowerExpression(context, {
      from: list.text(from + 1) === '[' ? from + 3 : from + 1,
      to,
    });
    return call(VOID, [pointer], isArithmetic(targetOf(pointer.type) ?? VOID));
  }
  if (name !== 'new')
    return other(
      name,
      opaque(context),
      span,
      variablesIn(context, span),
      `\`${name}\` runs on the host only`,
    );
  const type = allocatedType(context, from + 1);
  const open = list.find('[', from, to);
  const isPlainArray =
    isArithmetic(type) && list.text(from + 1) !== '(' && open < to && list.after(open) === to;
  const values = isPlainArray
    ? [lowerExpression(context, list.inside(open, '['))]
    : variablesIn(context, span);
  return call(pointerTo(type), values, isPlainArray);
}

function allocatedType(context: Context, from: number): CType {
  const { list } = context;
  return attempt(
    () => {
      const specifiers = readSpecifiers(context, list.text(from) === '(' ? list.after(from) : from);
      let type = specifiers.type ?? deduced();
      let at = specifiers.to;
      for (; list.text(at) === '*'; at++) type = pointerTo(type);
      return list.text(at) === '[' && list.text(list.after(at)) === '[' ? deduced() : type;
    },
    () => deduced(),
  );
}

/** `_Generic` stands for the value that it selects. */
function lowerGenericSelection(context: Context, span: TokenSpan): Expr {
  const { list } = context;
  const [subject, ...choices] = itemsOf(context, list.inside(span.from + 1, '('));
  if (!subject) throw new ParseFailure(span.from);
  const key = typeKey(decayed(lowerExpression(context, subject).type));
  const isDefault = ({ from }: { from: number }): boolean => list.text(from) === 'default';
  const choice =
    choices.find((each) => !isDefault(each) && typeKey(readTypeId(context, each)) === key) ??
    choices.find(isDefault);
  if (!choice)
    return other('generic', UNKNOWN, span, [], 'no type of this `_Generic` is known to match');
  const value = lowerExpression(context, {
    from: list.findColon(choice.from, choice.to) + 1,
    to: choice.to,
  });
  return other('generic', value.type, span, [value]);
}

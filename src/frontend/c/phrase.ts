/**
 * Cuts an expression into words for the grammar. Whatever takes a symbol table to read becomes one
 * word: a qualified name, a cast, a braced list, a lambda, a `new`.
 */

import type { Context } from './context.js';
import { isSpecifierWord, OPERATOR_WORDS } from './keywords.js';
import { afterTemplateArguments, readName, readPart, startsName, type Name } from './names.js';
import { isTypeId, namesType, readSpecifiers } from './specifiers.js';
import { ParseFailure, type TokenRange } from './token-list.js';

// prettier-ignore
export type Role =
  | 'operator' | 'literal' | 'name' | 'member' | 'cast' | 'list' | 'compound-literal' | 'construction'
  | 'type-query' | 'statements' | 'lambda' | 'host-operator' | 'generic';

export interface Word extends TokenRange {
  readonly role: Role;
  /** What the grammar sees. */
  readonly shape: string;
  readonly name?: Name;
}

const OPERAND = '(0)';
/** The grammar does not see these words. */
const SKIPPED = '...';
const TYPE_QUERIES = /^(sizeof|_Alignof|alignof|__alignof__|offsetof|__builtin_offsetof|noexcept)$/;
const HOST_OPERATORS = /^(new|delete|throw|typeid|co_await|co_yield)$/;
/** C++ operators, as C operators that bind about as tightly. */
const STAND_INS: ReadonlyMap<string, string> = new Map([
  ['<=>', '<<'],
  ['.*', '*'],
  ['->*', '*'],
]);

export function wordsOf(context: Context, { from, to }: TokenRange): Word[] {
  const words: Word[] = [];
  let afterOperand = false;
  for (let at = from; at < to;) {
    const previous = words.at(-1)?.shape;
    const word: Word =
      previous === '.' || previous === '->'
        ? memberWord(context, at)
        : afterOperand
          ? operatorWord(context, at)
          : operandWord(context, at, to);
    if (word.shape !== SKIPPED && word.shape !== '__extension__') words.push(word);
    if (word.role !== 'operator') afterOperand = word.role !== 'cast';
    else if (!/^(\+\+|--|\.\.\.)$/.test(word.shape)) afterOperand = /^[)\]]$/.test(word.shape);
    at = word.to;
  }
  return words;
}

function operatorWord({ list, cpp }: Context, from: number): Word {
  const text = list.text(from);
  // A hand-written launch is a call, once its `<<<...>>>` is passed over.
  if (text === '<<' && list.text(from + 1) === '<') {
    return { role: 'operator', shape: SKIPPED, from, to: list.find('>>', from, list.length) + 2 };
  }
  const shape = cpp ? (OPERATOR_WORDS.get(text) ?? STAND_INS.get(text) ?? text) : text;
  if (shape === text && list.token(from).kind !== 'punctuator') {
    if (text !== 'sizeof' && text !== '__extension__') throw new ParseFailure(from);
  }
  return { role: 'operator', shape, from, to: from + 1 };
}

function memberWord(context: Context, from: number): Word {
  const { list, cpp } = context;
  let part = readPart(context, cpp && list.text(from) === 'template' ? from + 1 : from);
  while (cpp && list.text(part.to) === '::') part = readPart(context, part.to + 1);
  const afterArguments = cpp ? afterTemplateArguments(list, part.to, false) : undefined;
  const to =
    afterArguments !== undefined && list.text(afterArguments) === '(' ? afterArguments : part.to;
  return {
    role: 'member',
    shape: 'x',
    from,
    to,
    name: { from, to, text: part.text, path: part.text },
  };
}

function operand(role: Role, from: number, to: number, name?: Name): Word {
  return { role, shape: OPERAND, from, to, name };
}

function operandWord(context: Context, from: number, limit: number): Word {
  const { list, cpp } = context;
  const { kind, text } = list.token(from);
  if (kind === 'number' || kind === 'character') return operand('literal', from, from + 1);
  if (kind === 'string') return operand('literal', from, afterStrings(context, from, limit));
  if (text === '(') return parenthesisWord(context, from);
  if (text === '{') return operand('list', from, list.after(from));
  if (text === '[' && cpp) return operand('lambda', from, list.after(list.find('{', from, limit)));
  if (!startsName(context, from)) return operatorWord(context, from);
  return keywordWord(context, from, limit) ?? nameWord(context, from);
}

/** Adjacent strings are one, also with macros such as `PRId64` between them. */
function afterStrings({ list }: Context, from: number, limit: number): number {
  let at = from + 1;
  while (at < limit && (list.token(at).kind === 'string' || /^(PRI|SCN)\w+$/.test(list.text(at))))
    at++;
  return at;
}

function parenthesisWord(context: Context, from: number): Word {
  const { list } = context;
  const inside = list.inside(from, '(');
  const next = inside.to + 1;
  if (list.text(from + 1) === '{') return operand('statements', from, next);
  if (!isTypeId(context, inside)) return operatorWord(context, from);
  if (list.text(next) === '{') return operand('compound-literal', from, list.after(next));
  return { role: 'cast', shape: '(int)', from, to: next };
}

function keywordWord(context: Context, from: number, limit: number): Word | undefined {
  const { list, cpp } = context;
  const text = list.text(from);
  if (text === '__extension__' || (cpp && OPERATOR_WORDS.has(text)))
    return operatorWord(context, from);
  if (text === '_Generic') return operand('generic', from, list.after(from + 1));
  if (text === 'va_arg' || text === '__builtin_va_arg') {
    return operand('host-operator', from, list.after(from + 1));
  }
  if (TYPE_QUERIES.test(text)) {
    const open = list.text(from + 1) === '...' ? from + 2 : from + 1;
    const ofType = list.text(open) === '(' && isTypeId(context, list.inside(open, '('));
    if (text === 'sizeof' && open === from + 1 && !ofType) return operatorWord(context, from);
    return operand('type-query', from, list.after(open));
  }
  if (cpp && HOST_OPERATORS.test(text)) {
    return operand('host-operator', from, afterHostOperator(context, from, limit));
  }
  if (!cpp || !isSpecifierWord(context, from)) return undefined;
  return operand('construction', from, list.after(readSpecifiers(context, from).to));
}

/** Nothing that matters follows a `new`, `delete` or `throw` before its item ends. */
function afterHostOperator({ list }: Context, from: number, limit: number): number {
  if (list.text(from) === 'typeid') return list.after(from + 1);
  let at = from + 1;
  while (at < limit && !/^[,:)\]]$/.test(list.text(at))) {
    at = afterTemplateArguments(list, at, false) ?? list.after(at);
  }
  return Math.min(at, limit);
}

function nameWord(context: Context, from: number): Word {
  const { list, cpp } = context;
  const name = readName(context, from);
  const next = list.text(name.to);
  const constructs = cpp && (next === '{' || (next === '(' && namesType(context, name)));
  return constructs
    ? operand('construction', from, list.after(name.to), name)
    : operand('name', from, name.to, name);
}

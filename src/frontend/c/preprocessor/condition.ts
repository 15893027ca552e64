/** Evaluates the expression of an `#if`, in the 64-bit arithmetic that the C standard prescribes. */

import type { Span } from '../../../ir/source.js';
import { codes } from './codes.js';
import { Expander } from './expand.js';
import { headerName, type HeaderName } from './headers.js';
import { LIMITS } from './limits.js';
import type { MacroLookup } from './macros.js';
import type { Token } from './token.js';

interface Value {
  readonly number: bigint;
  readonly unsigned: boolean;
}

export interface ConditionContext {
  /** Where errors are reported when no token is to blame. */
  readonly at?: Span;
  hasInclude?(header: HeaderName): boolean;
}

// prettier-ignore
const PRECEDENCE = new Map([
  ['||'], ['&&'], ['|'], ['^'], ['&'], ['==', '!='], ['<', '>', '<=', '>='], ['<<', '>>'],
  ['+', '-'], ['*', '/', '%'],
].flatMap((operators, level) => operators.map((operator) => [operator, level + 1] as const)));

// prettier-ignore
const ALTERNATIVE_SPELLINGS = new Map([
  ['and', '&&'], ['or', '||'], ['not', '!'], ['bitand', '&'], ['bitor', '|'], ['xor', '^'],
  ['compl', '~'], ['not_eq', '!='],
]);

const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };
const INTEGER = /^(0[xX][\da-fA-F]+|0[bB][01]+|0[0-7]*|[1-9]\d*)([uUlLzZ]*)$/;

function valueOf(number: bigint, unsigned: boolean): Value {
  return { number: unsigned ? BigInt.asUintN(64, number) : BigInt.asIntN(64, number), unsigned };
}

function truth(holds: boolean): Value {
  return { number: holds ? 1n : 0n, unsigned: false };
}

function characterValue(text: string): Value {
  const inside = text.slice(text.indexOf("'") + 1, -1);
  const escape = inside.startsWith('\\') ? inside.slice(1) : undefined;
  let code = (escape ?? inside).codePointAt(0) ?? 0;
  if (escape !== undefined) {
    if (/^[0-7]/.test(escape)) code = parseInt(escape, 8);
    else if (/^[xuU][\da-fA-F]{1,8}$/.test(escape)) code = parseInt(escape.slice(1), 16);
    else code = ESCAPES[escape.charAt(0)] ?? code;
  }
  const number = BigInt(Number.isSafeInteger(code) ? code : 0);
  return valueOf(text.startsWith("'") ? BigInt.asIntN(8, number) : number, false);
}

function shift(left: Value, count: bigint): Value {
  const bounded = count > 64n ? 64n : count < -64n ? -64n : count;
  return valueOf(left.number << bounded, left.unsigned);
}

type Operation = (a: bigint, b: bigint) => bigint | boolean;

const OPERATIONS: Readonly<Record<string, Operation>> = {
  '||': (a, b) => a !== 0n || b !== 0n,
  '&&': (a, b) => a !== 0n && b !== 0n,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '&': (a, b) => a & b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (b === 0n ? 0n : a / b),
  '%': (a, b) => (b === 0n ? 0n : a % b),
};

function apply(operator: string, left: Value, right: Value): Value {
  const operation = OPERATIONS[operator];
  if (!operation) return shift(left, operator === '<<' ? right.number : -right.number);
  const unsigned = left.unsigned || right.unsigned;
  const [a, b] = [valueOf(left.number, unsigned), valueOf(right.number, unsigned)];
  const result = operation(a.number, b.number);
  return typeof result === 'boolean' ? truth(result) : valueOf(result, unsigned);
}

/** `__has_include` and its kin, which count as defined. */
function isQuery(name: string): boolean {
  return /^__has_(?:include|include_next|attribute|cpp_attribute|builtin)$/.test(name);
}

class Evaluator {
  private readonly input: Expander;
  private token: Token | undefined;
  private depth = 0;

  constructor(
    tokens: readonly Token[],
    private readonly macros: MacroLookup,
    private readonly context: ConditionContext,
    private readonly at: Span,
  ) {
    this.input = new Expander(tokens, macros);
    this.token = this.input.next();
  }

  whole(): boolean {
    const { number } = this.conditional(true);
    if (this.token) throw this.error(`unexpected '${this.token.text}'`);
    return number !== 0n;
  }

  private error(problem: string): Error {
    const help = 'correct the condition, or give the macros that it needs with -D or -I';
    const at = this.token?.span ?? this.at;
    return codes.refusal('bad-preprocessor-line', at, `${problem} in this condition`, help);
  }

  private get operator(): string {
    const text = this.token?.text ?? '';
    return ALTERNATIVE_SPELLINGS.get(text) ?? text;
  }

  private accept(text: string): boolean {
    if (this.operator !== text) return false;
    this.token = this.input.next();
    return true;
  }

  private expect(text: string): void {
    if (!this.accept(text)) throw this.error(`'${text}' is missing`);
  }

  private nested(parse: () => Value): Value {
    if (++this.depth > LIMITS.nesting) {
      const message = `this condition nests more than ${String(LIMITS.nesting)} deep`;
      throw codes.refusal('preprocessor-limit', this.at, message, 'split the condition');
    }
    const value = parse();
    this.depth--;
    return value;
  }

  /** conditional: binary [`?` conditional `:` conditional]. A part that is not `live` may divide by zero. */
  private conditional(live: boolean): Value {
    const test = this.binary(1, live);
    if (!this.accept('?')) return test;
    const holds = test.number !== 0n;
    const then = this.nested(() => this.conditional(live && holds));
    this.expect(':');
    const otherwise = this.nested(() => this.conditional(live && !holds));
    return valueOf((holds ? then : otherwise).number, then.unsigned || otherwise.unsigned);
  }

  private binary(lowest: number, live: boolean): Value {
    let left = this.unary(live);
    for (;;) {
      const { operator } = this;
      const level = PRECEDENCE.get(operator) ?? 0;
      if (level < lowest) return left;
      this.accept(operator);
      const isDecided = operator === (left.number === 0n ? '&&' : '||');
      const right = this.binary(level + 1, live && !isDecided);
      if (live && right.number === 0n && (operator === '/' || operator === '%')) {
        throw this.error('division by zero');
      }
      left = apply(operator, left, right);
    }
  }

  /** unary: (`+` | `-` | `!` | `~`) unary | `(` conditional `)` | primary */
  private unary(live: boolean): Value {
    const { operator } = this;
    if (this.accept('(')) {
      const value = this.nested(() => this.conditional(live));
      this.expect(')');
      return value;
    }
    if (!['+', '-', '!', '~'].includes(operator)) {
      const value = this.primary();
      this.token = this.input.next();
      return value;
    }
    this.accept(operator);
    const { number, unsigned } = this.nested(() => this.unary(live));
    if (operator === '!') return truth(number === 0n);
    return valueOf(operator === '+' ? number : operator === '-' ? -number : ~number, unsigned);
  }

  private primary(): Value {
    const { token } = this;
    if (token?.kind === 'character') return characterValue(token.text);
    if (token?.kind === 'identifier') return truth(this.named(token.text));
    const [, digits, suffix = ''] = INTEGER.exec(token?.text.replaceAll("'", '') ?? '') ?? [];
    if (digits === undefined) throw this.error('an integer is missing');
    const number = BigInt(digits.replace(/^0(?=\d)/, '0o'));
    return valueOf(number, /u/i.test(suffix) || number >= 1n << 63n);
  }

  /** A name that is no macro is false. So is a call of one, which a system header may define. */
  private named(name: string): boolean {
    if (name === 'defined') return this.defined();
    if (this.input.peek()?.text !== '(') return name === 'true' && this.isDefined('__cplusplus');
    const operand = this.parenthesized();
    if (!name.startsWith('__has_include')) return false;
    const header = headerName(operand) ?? headerName(new Expander(operand, this.macros).rest());
    if (!header) throw this.error('a header name is missing');
    return this.context.hasInclude?.(header) ?? false;
  }

  private defined(): boolean {
    const [name] =
      this.input.peek()?.text === '(' ? this.parenthesized() : [this.input.nextUnexpanded()];
    if (name?.kind !== 'identifier') throw this.error("a name after 'defined' is missing");
    return this.isDefined(name.text);
  }

  private isDefined(name: string): boolean {
    return this.macros.get(name) !== undefined || isQuery(name);
  }

  /** The unexpanded tokens between the parenthesis that comes next and its partner. */
  private parenthesized(): Token[] {
    const tokens: Token[] = [];
    for (let depth = 0; ;) {
      const token = this.input.nextUnexpanded();
      if (!token) throw this.error("')' is missing");
      if (token.text === '(') depth++;
      else if (token.text === ')' && --depth === 0) return tokens.slice(1);
      tokens.push(token);
    }
  }
}

/** Whether the expression `tokens` holds. May throw a `Refusal`. */
export function evaluateCondition(
  tokens: readonly Token[],
  macros: MacroLookup,
  context: ConditionContext = {},
): boolean {
  const at = context.at ?? tokens[0];
  return at !== undefined && new Evaluator(tokens, macros, context, at).whole();
}

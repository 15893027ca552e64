/** The grammar of each clause's arguments. */

import { constantValue } from '../../ir/constant.js';
import type { Refusal } from '../../ir/diagnostic.js';
import type { Argument, Clause, ClauseName, Item, ListClauseName } from '../../ir/directive.js';
import type { Span } from '../../ir/source.js';
import { codes } from './codes.js';
import { splitAt, takeLabel, wordOf } from './cursor.js';
import { REDUCTION_OPERATORS } from './table.js';
import type { DirectiveSource, DirectiveToken } from './tokens.js';

const MODIFIERS: Partial<Record<ListClauseName, 'zero' | 'readonly'>> = {
  copyin: 'readonly',
  cache: 'readonly',
  copyout: 'zero',
  create: 'zero',
};

/** Reads one clause. `tokens` are those between its parentheses, if it has any. */
export class ClauseReader<Token extends DirectiveToken> {
  constructor(
    private readonly source: DirectiveSource<Token>,
    private readonly name: ClauseName,
    private readonly span: Span,
    private readonly tokens: readonly Token[] | undefined,
  ) {}

  read(): Clause {
    const { name, span, tokens } = this;
    switch (name) {
      case 'seq':
      case 'auto':
      case 'independent':
      case 'finalize':
      case 'if_present':
      case 'nohost':
      case 'read':
      case 'write':
      case 'update':
      case 'capture':
        if (tokens) throw this.malformed('takes no arguments', name);
        return { name, span };
      case 'if':
      case 'num_workers':
      case 'vector_length':
      case 'device_num':
      case 'default_async':
        return { name, span, value: this.value(this.required('expression')) };
      case 'self':
      case 'async':
        return { name, span, value: tokens && this.value(tokens) };
      case 'worker':
      case 'vector':
        return { name, span, value: tokens && this.value(takeLabel(tokens, 'num', 'length')[1]) };
      case 'num_gangs':
        return { name, span, values: this.values(this.required('count')) };
      case 'tile':
        return { name, span, sizes: this.tileSizes() };
      case 'collapse':
        return this.collapse();
      case 'gang':
        return this.gang();
      case 'wait':
        return this.wait();
      case 'reduction':
        return this.reduction();
      case 'default':
        return { name, span, policy: this.policy() };
      case 'bind':
        return { name, span, procedure: this.boundName() };
      case 'device_type':
        return { name, span, types: this.deviceTypes() };
      default:
        return this.list(name);
    }
  }

  private malformed(problem: string, form: string, at = this.span): Refusal {
    return codes.refusal(
      'malformed-clause',
      at,
      `\`${this.name}\` ${problem}`,
      `write \`${form}\``,
    );
  }

  private required(form: string): readonly Token[] {
    if (!this.tokens?.length) throw this.malformed('needs an argument', `${this.name}(${form})`);
    return this.tokens;
  }

  private value(tokens: readonly Token[]): Argument {
    if (tokens.length === 0 || splitAt(tokens, ',').length > 1) {
      throw this.malformed('needs one expression here', `${this.name}(expression)`);
    }
    return this.source.expression(tokens);
  }

  private values(tokens: readonly Token[]): Argument[] {
    return splitAt(tokens, ',').map((part) => this.value(part));
  }

  private items(tokens: readonly Token[]): Item[] {
    return splitAt(tokens, ',').flatMap((part) => {
      if (part.length === 0) throw this.malformed('has an empty item', `${this.name}(a, b)`);
      return this.source.items(part);
    });
  }

  private constant(tokens: readonly Token[], form: string, most = Infinity): number {
    const value = constantValue(this.value(tokens).expr);
    if (value !== undefined && value >= 1 && value <= most) return value;
    const range =
      most === Infinity ? 'a positive constant' : `a constant from 1 to ${String(most)}`;
    throw this.malformed(`needs ${range}`, form, tokens[0]?.span);
  }

  // list: [modifier ":"] item {"," item}
  private list(name: ListClauseName): Clause {
    const [modifier, rest] = takeLabel(this.required('variables'), 'zero', 'readonly');
    if (modifier && MODIFIERS[name] !== modifier) {
      throw this.malformed(`does not take \`${modifier}:\``, `${name}(variables)`);
    }
    return { name, span: this.span, modifier, items: this.items(rest) };
  }

  // reduction: operator ":" item {"," item}
  private reduction(): Clause {
    const [first, colon, ...rest] = this.required('+:sum');
    const operator = REDUCTION_OPERATORS.get(wordOf(first));
    if (!operator || colon?.text !== ':') {
      throw this.malformed('needs an operator and a colon', 'reduction(+:sum)', first?.span);
    }
    return { name: 'reduction', span: this.span, operator, items: this.items(rest) };
  }

  // collapse: ["force:"] constant
  private collapse(): Clause {
    const [force, rest] = takeLabel(this.required('2'), 'force');
    const depth = this.constant(rest, 'collapse(2)');
    return { name: 'collapse', span: this.span, depth, force: force !== undefined };
  }

  // tile: size {"," size}, where size is an expression or "*"
  private tileSizes(): (Argument | undefined)[] {
    return splitAt(this.required('32, 8'), ',').map((part) =>
      isStar(part) ? undefined : this.value(part),
    );
  }

  // gang: argument {"," argument}, each ["num:"] expression, "dim:" constant or "static:" size
  private gang(): Clause {
    const clause: { count?: Argument; dimension?: number; chunk?: Argument | '*' } = {};
    for (const part of this.tokens ? splitAt(this.tokens, ',') : []) {
      const [label, rest] = takeLabel(part, 'num', 'dim', 'static');
      if (label === 'dim') clause.dimension = this.constant(rest, 'gang(dim:2)', 3);
      else if (label === 'static') clause.chunk = isStar(rest) ? '*' : this.value(rest);
      else clause.count = this.value(rest);
    }
    return { name: 'gang', span: this.span, ...clause };
  }

  // wait: ["devnum:" expression ":"] ["queues:"] expression {"," expression}
  private wait(): Clause {
    const [devnum, labelled] = takeLabel(this.tokens ?? [], 'devnum');
    const [number = []] = devnum ? splitAt(labelled, ':') : [];
    const [, rest] = takeLabel(devnum ? labelled.slice(number.length + 1) : labelled, 'queues');
    return {
      name: 'wait',
      span: this.span,
      device: devnum && this.value(number),
      queues: rest.length > 0 ? this.values(rest) : [],
    };
  }

  private policy(): 'none' | 'present' {
    const word = this.required('present').map(wordOf).join(' ');
    if (word === 'none' || word === 'present') return word;
    throw this.malformed('takes `none` or `present`', 'default(present)', this.tokens?.[0]?.span);
  }

  private boundName(): string {
    const name = this.required('name')
      .map(({ text }) => text)
      .join('')
      .replace(/^["']|["']$/g, '');
    return this.source.language === 'fortran' ? name.toLowerCase() : name;
  }

  private deviceTypes(): string[] {
    return splitAt(this.required('nvidia'), ',').map((part) => {
      if (part.length !== 1) throw this.malformed('takes names', 'device_type(nvidia)');
      return wordOf(part[0]).replace(/^acc_device_/, '');
    });
  }
}

function isStar(tokens: readonly DirectiveToken[]): boolean {
  return tokens.length === 1 && tokens[0]?.text === '*';
}

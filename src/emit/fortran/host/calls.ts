/** Host operations as Fortran statements. `runtime-headers/fortran/acc2cuda.f90` declares what they call. */

import { reference, scalarOf } from '../../../frontend/fortran/expressions/build.js';
import { attributesOf, rankOf } from '../../../frontend/fortran/forms.js';
import type { Item } from '../../../ir/directive.js';
import { siteOf } from '../../../ir/source.js';
import type { Variable } from '../../../ir/types.js';
import { rootOf } from '../../../ir/walk.js';
import type { Buffer, Condition, DataFlag, HostOp, Queue } from '../../host-syntax.js';
import { Writer } from '../../writer.js';
import { writeLaunch } from './launchers.js';
import { quoted } from './lines.js';
import { wholeOf, type Operands } from './operands.js';
import { declaredAs } from './spelling.js';

/** The line that stands for the construct's own statements. */
export const ORIGINAL = '#original';

export function flagsText(flags: readonly DataFlag[]): string {
  return flags.map((flag) => `acc2cuda_${flag}`).join(' + ');
}

export function conditionText(condition: Condition): string {
  const parts = condition.map(({ text, negated }) => {
    const term = (negated ?? condition.length > 1) && !/^\w+$/.test(text) ? `(${text})` : text;
    return negated ? `.not. ${term}` : term;
  });
  return parts.join(' .and. ') || '.true.';
}

function queueArgument(queue: Queue): string[] {
  if (queue === 'sync') return [];
  return [queue === 'default' ? 'acc2cuda_default_queue' : queue.text];
}

function flattened(ops: readonly HostOp[]): HostOp[] {
  return ops.flatMap((op) => (op.kind === 'if' ? flattened([...op.then, ...op.otherwise]) : [op]));
}

function variablesOf(op: HostOp): Variable[] {
  if (op.kind === 'launch') return op.launcher.arguments.map(({ variable }) => variable);
  const root = 'item' in op ? rootOf(op.item.expr) : undefined;
  return root ? [root] : [];
}

/** Whether a `declare` keeps it on the device for the program's life. */
export function isDeclaredForGood(variable: Variable): boolean {
  const { declared, allocatable, pointer } = attributesOf(variable);
  const lasts = variable.storage === 'global' || variable.storage === 'static';
  return declared !== undefined && lasts && !allocatable && !pointer;
}

export class Calls {
  private readonly out = new Writer();
  private preamble: readonly string[] = [];
  private mapped: readonly Item[] = [];

  constructor(private readonly operands: Operands) {}

  toString(): string {
    return [...this.preamble, this.out.toString()].join('\n');
  }

  write(ops: readonly HostOp[]): this {
    const all = flattened(ops);
    this.mapped = all.flatMap((op) => (op.kind === 'map' ? [op.item] : []));
    this.declare(all.flatMap(variablesOf));
    for (const op of ops) this.operation(op);
    this.preamble = this.operands.needs.takePreamble();
    return this;
  }

  /** Fortran runs nothing before the main program, so such variables are made known where they are used. */
  declare(variables: readonly Variable[]): this {
    const { operands } = this;
    for (const variable of new Set(variables.filter(isDeclaredForGood))) {
      const { clause = 'create', span = operands.at } = attributesOf(variable).declared ?? {};
      const expr = reference(variable, span);
      this.call(
        'declare',
        flagsText([clause]),
        operands.data(expr),
        quoted(variable.name),
        quoted(siteOf(span)),
      );
    }
    return this;
  }

  readonly bufferName = ({ name }: Buffer): string =>
    this.operands.needs.fresh(`buffer ${name}`, name);

  private call(name: string, ...actuals: string[]): void {
    this.operands.needs.use('acc2cuda');
    this.out.line(`call acc2cuda_${name}(${actuals.join(', ')})`);
  }

  private hasSibling(item: Item): boolean {
    const array = (each: Item): string => this.operands.text(wholeOf(each.expr));
    return (
      item.expr.kind === 'element' &&
      this.mapped.some((other) => other !== item && array(other) === array(item))
    );
  }

  private operation(op: HostOp): void {
    const { operands, out } = this;
    const tail =
      'site' in op ? [quoted(op.site), ...('queue' in op ? queueArgument(op.queue) : [])] : [];
    switch (op.kind) {
      case 'begin':
      case 'end':
      case 'synchronize':
        return this.call(op.kind, ...tail);
      case 'map':
      case 'enter':
      case 'exit':
      case 'update': {
        const relatives =
          op.kind === 'update' ? [] : operands.relatives(op.item, this.hasSibling(op.item));
        return this.call(
          op.kind,
          flagsText(op.flags),
          operands.item(op.item),
          operands.name(op.item.expr),
          ...tail,
          ...relatives,
        );
      }
      case 'wait': {
        const named = { on: op.on, queue: queueArgument(op.queue)[0], device: op.device };
        const given = Object.entries(named).flatMap(([key, value]) =>
          value === undefined ? [] : [`${key}=${value}`],
        );
        return this.call('wait', quoted(op.site), ...given);
      }
      case 'launch':
        operands.needs.use('acc2cuda');
        return writeLaunch(
          op.launcher,
          `acc2cuda_stream(${queueArgument(op.queue).join('')})`,
          operands,
          this.bufferName,
          out,
        );
      case 'allocate':
        operands.needs.local('type(acc2cuda_buffer)', this.bufferName(op.buffer));
        return this.call(
          'malloc',
          this.bufferName(op.buffer),
          operands.item(op.buffer.item),
          operands.name(op.buffer.item.expr),
          ...tail,
        );
      case 'zero':
      case 'free':
        return this.call(
          op.kind === 'zero' ? 'memset' : 'free',
          this.bufferName(op.buffer),
          ...tail,
        );
      case 'upload':
        return this.call(
          'memcpy_to_device',
          this.bufferName(op.buffer),
          operands.item(op.part),
          ...tail,
        );
      case 'download':
        return this.call(
          'memcpy_to_host',
          operands.item(op.part),
          this.bufferName(op.buffer),
          ...tail,
        );
      case 'api':
        return this.api(op.name, op.arguments);
      case 'if':
        return this.conditional(op);
      case 'original':
        return this.original(op.kept ?? []);
    }
  }

  /** What is private to the construct gets its value back after the host has run it. */
  private original(kept: readonly Item[]): void {
    const { operands, out } = this;
    const copies = kept.flatMap(({ expr }) => {
      const text = operands.text(wholeOf(expr));
      const type = declaredAs(scalarOf(expr.type));
      const rank = rankOf(wholeOf(expr).type);
      const copy = operands.needs.fresh(`kept ${text}`, `${text}_kept`);
      if (type === undefined) return [];
      const bounds = Array.from({ length: rank }, () => ':').join(',');
      operands.needs.local(rank > 0 ? `${type}, allocatable, dimension(${bounds})` : type, copy);
      return [{ text, copy }];
    });
    out.each(copies.map(({ text, copy }) => `${copy} = ${text}`)).line(ORIGINAL);
    out.each(copies.map(({ text, copy }) => `${text} = ${copy}`));
  }

  private conditional({ condition, then, otherwise }: HostOp & { kind: 'if' }): void {
    const { out } = this;
    const block = (ops: readonly HostOp[]): Writer =>
      out.indented(() => ops.forEach((op) => this.operation(op)));
    out.line(`if (${conditionText(condition)}) then`);
    block(then);
    if (otherwise.length > 0) out.line('else');
    block(otherwise).line('end if');
  }

  /** The routines take default integers, and a clause an integer of any kind. */
  private api(name: string, values: readonly string[]): void {
    const { needs } = this.operands;
    const actuals = values.map((value) =>
      /^(?:acc_[\w()]+|\d+)$/.test(value) ? value : `acc2cuda_int(${value})`,
    );
    if (actuals.some((actual) => actual.startsWith('acc2cuda'))) needs.use('acc2cuda');
    const names = [name, ...values.flatMap((value) => /^acc_\w+/.exec(value) ?? [])];
    const isVisible = (each: string): boolean =>
      needs.scope.chain.some(
        (scope) =>
          scope.defines(each) || scope.sourcesOf(each).some(({ module }) => module === 'openacc'),
      );
    const missing = names.filter((each) => !isVisible(each));
    if (missing.length > 0) needs.use(`openacc, only: ${missing.join(', ')}`);
    this.out.line(`call ${name}(${actuals.join(', ')})`);
  }
}

/** Host operations as C or C++ statements. */

import { sectionOf } from '../../../analysis/mappings.js';
import type { Construct } from '../../../ir/code.js';
import { hostName } from '../../../ir/types.js';
import type { Dialect } from '../../dialect.js';
import type {
  Buffer,
  Condition,
  DataFlag,
  HostOp,
  Launcher,
  LauncherArgument,
  Queue,
} from '../../host-syntax.js';
import { quoted, wrapList, type Writer } from '../../writer.js';
import { shapeArguments } from '../device/host-interface.js';
import { runTimeDimensions } from '../device/shapes.js';
import { hostText, parenthesised, pointerDeclaration, rowOf, runOf, runtimeItem } from './items.js';
import { keeping } from './original.js';

export const END_WITH_BLOCK = 'ACC2CUDA_END_WITH_BLOCK;';

export function flagsText(flags: readonly DataFlag[]): string {
  return flags.map((flag) => `ACC2CUDA_${flag.toUpperCase()}`).join(' | ');
}

export function conditionText(condition: Condition): string {
  return condition
    .map(({ text, negated }) =>
      negated ? `!${parenthesised(text)}` : condition.length > 1 ? parenthesised(text) : text,
    )
    .join(' && ');
}

/** The address in `buffer` that stands for element `first` of its variable. */
export function bufferAddress({ name, item }: Buffer, first = '0'): string {
  const start = runOf(item).first;
  if (start === first) return name;
  return `${name}${first === '0' ? '' : ` + ${parenthesised(first)}`}${start === '0' ? '' : ` - ${parenthesised(start)}`}`;
}

function queueText(queue: Queue): string {
  if (typeof queue === 'object') return queue.text;
  return queue === 'sync' ? 'ACC2CUDA_SYNC' : 'ACC2CUDA_DEFAULT_QUEUE';
}

function streamText(queue: Queue): string {
  return queue === 'sync' ? '0' : `acc2cuda_stream(${queueText(queue)})`;
}

export class OperationPrinter {
  constructor(
    private readonly dialect: Dialect,
    private readonly cpp: boolean,
    /** The text of a construct's statements, to run on the host. */
    private readonly original: (construct: Construct) => string,
    /** Has the last word on each statement. */
    private readonly respell: (statement: string) => string,
  ) {}

  print(ops: readonly HostOp[], out: Writer): void {
    for (const op of ops) {
      if (op.kind === 'allocate')
        out.line(`${pointerDeclaration(sectionOf(op.buffer.item.expr).base, op.buffer.name)};`);
    }
    for (const op of ops) {
      if (op.kind !== 'if') {
        const statement = this.statement(op, 100 - out.column);
        out.line(op.kind === 'original' ? statement : this.respell(statement));
        continue;
      }
      const hasElse = op.otherwise.length > 0;
      out.braced(
        `if (${conditionText(op.condition)})`,
        () => this.print(op.then, out),
        hasElse ? '} else {' : '}',
      );
      if (hasElse) out.indented(() => this.print(op.otherwise, out)).line('}');
    }
  }

  private statement(op: Exclude<HostOp, { kind: 'if' }>, width: number): string {
    const call = (name: string, ...parts: string[]): string => wrapList(name, parts, ';', width);
    switch (op.kind) {
      case 'begin':
        return call('acc2cuda_begin', quoted(op.site), queueText(op.queue));
      case 'map':
        return call('acc2cuda_map', flagsText(op.flags), runtimeItem(op.item));
      case 'end':
        return call('acc2cuda_end');
      case 'enter':
      case 'exit':
      case 'update':
        return call(
          `acc2cuda_${op.kind}`,
          flagsText(op.flags),
          runtimeItem(op.item),
          quoted(op.site),
          queueText(op.queue),
        );
      case 'wait': {
        const name = `acc2cuda_wait${op.on === undefined ? '_all' : ''}${op.device === undefined ? '' : '_device'}`;
        return call(
          name,
          ...[op.device ?? [], op.on ?? []].flat(),
          quoted(op.site),
          queueText(op.queue),
        );
      }
      case 'launch':
        return call(
          this.callee(op.launcher),
          ...op.launcher.arguments.flatMap((each) => this.argument(each, op.launcher)),
          streamText(op.queue),
        );
      case 'synchronize':
        return call(
          'ACC2CUDA_CHECK',
          `${this.dialect.prefix}StreamSynchronize(0)`,
          '"kernel"',
          quoted(op.site),
        );
      case 'api':
        return call(op.name, ...op.arguments);
      case 'original':
        return keeping(op.kept ?? [], this.original(op.construct));
      default: {
        const { base } = sectionOf(op.buffer.item.expr);
        return call(
          'ACC2CUDA_CHECK',
          this.explicitCall(op),
          quoted(base.kind === 'variable' ? base.variable.name : op.buffer.item.text),
          quoted(op.site),
        );
      }
    }
  }

  private explicitCall(op: Extract<HostOp, { buffer: Buffer }>): string {
    const { prefix } = this.dialect;
    const { buffer, queue } = op;
    const call = (name: string, ...parts: string[]): string =>
      queue === 'sync'
        ? `${prefix}${name}(${parts.join(', ')})`
        : `${prefix}${name}Async(${[...parts, streamText(queue)].join(', ')})`;
    const { address, first, bytes } = runOf('part' in op ? op.part : buffer.item);
    switch (op.kind) {
      case 'allocate':
        return call('Malloc', `(void **)&${buffer.name}`, bytes);
      case 'zero':
        return call('Memset', buffer.name, '0', bytes);
      case 'free':
        return call('Free', buffer.name);
      case 'upload':
        return call(
          'Memcpy',
          bufferAddress(buffer, first),
          address,
          bytes,
          `${prefix}MemcpyHostToDevice`,
        );
      case 'download':
        return call(
          'Memcpy',
          address,
          bufferAddress(buffer, first),
          bytes,
          `${prefix}MemcpyDeviceToHost`,
        );
    }
  }

  private callee({ name, scope }: Launcher): string {
    const template = scope.template();
    return name + (template?.hostArguments ?? template?.arguments ?? '');
  }

  private inBuffer(buffer: Buffer, rows: number): string {
    const address = bufferAddress(buffer);
    return rows > 0 ? `&${parenthesised(address)}${'[0]'.repeat(rows + 1)}` : address;
  }

  private argument({ variable, source }: LauncherArgument, { scope }: Launcher): string[] {
    const name = hostName(variable);
    if (source.kind === 'value') return [name];
    const isAddress = rowOf(variable.type) !== undefined;
    // A C++ template cannot deduce a row of run-time size, and the launcher takes the first element.
    const rows = this.cpp ? runTimeDimensions(variable.type).length : 0;
    const address = rows > 0 ? `&${name}${'[0]'.repeat(rows + 1)}` : isAddress ? name : `&${name}`;
    const shape = isAddress ? shapeArguments(variable, scope, hostText) : [];
    if (source.kind === 'lookup')
      return [
        `${this.cpp ? 'acc2cuda::device' : 'acc2cuda_device'}(${address}, ${quoted(variable.name)})`,
        ...shape,
      ];
    return [source.kind === 'host' ? address : this.inBuffer(source.buffer, rows), ...shape];
  }
}

/** `host_data`: a block makes pointers to the device copies, and `associate` gives them the variables' names. */

import { scalarOf } from '../../../frontend/fortran/expressions/build.js';
import type { Construct, Expr } from '../../../ir/code.js';
import { fixedValue } from '../../../ir/constant.js';
import type { Edit } from '../../../ir/source.js';
import type { ArrayType } from '../../../ir/types.js';
import { expressionsIn } from '../../../ir/walk.js';
import type { HostSyntax } from '../../host-syntax.js';
import { Writer } from '../../writer.js';
import { Calls, conditionText } from './calls.js';
import { codes } from './codes.js';
import { quoted } from './lines.js';
import { wholeOf, type Operands } from './operands.js';
import { declaredAs } from './spelling.js';
import { isPinned } from './text-edits.js';

type UseDevice = Parameters<HostSyntax['useDevice']>;

/** Stands for the extent that an assumed-size array lacks. */
const ENDLESS = '2**30';

function shapeOf(text: string, { shape, dimensions }: ArrayType): string {
  if (shape !== 'open') return `shape(${text})`;
  return `[${[...dimensions.slice(1).map((_, index) => `size(${text}, ${String(index + 1)})`), ENDLESS].join(', ')}]`;
}

function pointAtDevice(
  expr: Expr,
  pointer: string,
  address: string,
  operands: Operands,
  out: Writer,
): void {
  const text = operands.text(expr);
  const { type } = expr;
  out.line(
    `call acc2cuda_c_f_pointer(${address}, ${pointer}${type.kind === 'array' ? `, ${shapeOf(text, type)}` : ''})`,
  );
  if (
    type.kind !== 'array' ||
    type.dimensions.every(({ lower }) => lower && fixedValue(lower) === 1)
  )
    return;
  out.line(
    `${pointer}(${type.dimensions.map((_, index) => `lbound(${text}, ${String(index + 1)}):`).join(', ')}) => ${pointer}`,
  );
}

function pointerDeclaration(expr: Expr, pointer: string, operands: Operands): string {
  const { type } = expr;
  const element = declaredAs(scalarOf(type), operands.text(expr));
  if (!element) {
    const message = `\`${operands.text(expr)}\` has a type for which no pointer can be declared`;
    throw codes.refusal(
      'no-place-for-calls',
      expr.span,
      message,
      'pass `acc_deviceptr` of it instead',
    );
  }
  if (type.kind !== 'array') return `${element}, pointer :: ${pointer}`;
  return `${element}, pointer, contiguous :: ${pointer}(${type.dimensions.map(() => ':').join(',')})`;
}

/** A component cannot be an associate name, so its uses are respelled. Columns stay as they are. */
function respelled(
  construct: Construct,
  component: Expr,
  pointer: string,
  operands: Operands,
): Edit[] {
  const text = operands.text(component);
  const uses = expressionsIn(construct.body).filter(
    (expr) => expr.kind === 'member' && operands.text(expr) === text,
  );
  return uses.map(({ span }) => ({
    span,
    text: isPinned(span, operands.needs.style) ? pointer.padEnd(span.end - span.start) : pointer,
  }));
}

export function useDevice(
  construct: Construct,
  items: UseDevice[2],
  { site, condition, ifPresent }: UseDevice[3],
  operands: Operands,
): { readonly before: string; readonly after: string; readonly edits: Edit[] } {
  const calls = new Calls(operands);
  const options = [
    ...(condition ? [`condition=${conditionText(condition)}`] : []),
    ...(ifPresent ? ['if_present=.true.'] : []),
  ];
  const pointers = items.map(({ item, buffer }) => {
    const expr = wholeOf(item.expr);
    const name = expr.kind === 'member' ? expr.field : operands.text(expr);
    const extra = buffer ? [...options, `buffer=${calls.bufferName(buffer)}`] : options;
    const address = `acc2cuda_use_device(${[operands.data(expr), operands.name(expr), quoted(site), ...extra].join(', ')})`;
    return {
      expr,
      address,
      pointer: operands.needs.fresh(`device ${operands.text(expr)}`, `p_${name}`),
    };
  });
  operands.needs.use('acc2cuda');
  const named = pointers.filter(({ expr }) => expr.kind === 'variable');
  const declared = calls
    .declare(named.flatMap(({ expr }) => (expr.kind === 'variable' ? [expr.variable] : [])))
    .toString();
  const out = new Writer().each(declared ? [declared] : []).line('block');
  out.indented(() => {
    for (const { expr, pointer } of pointers) out.line(pointerDeclaration(expr, pointer, operands));
    for (const { expr, pointer, address } of pointers)
      pointAtDevice(expr, pointer, address, operands, out);
    if (named.length > 0)
      out.line(
        `associate (${named.map(({ expr, pointer }) => `${operands.text(expr)} => ${pointer}`).join(', ')})`,
      );
  });
  const components = pointers.filter((each) => !named.includes(each));
  return {
    before: out.toString(),
    after: `${named.length > 0 ? '  end associate\n' : ''}end block`,
    edits: components.flatMap(({ expr, pointer }) => respelled(construct, expr, pointer, operands)),
  };
}

/** `host_data`: a block makes pointers to the device copies, and `associate` gives them the variables' names. */

import type { Construct, Expr } from '../../../ir/code.js';
import type { Edit } from '../../../ir/source.js';
import { expressionsIn } from '../../../ir/walk.js';
import type { HostSyntax } from '../../host-syntax.js';
import { Writer } from '../../writer.js';
import { Calls, conditionText } from './calls.js';
import { codes } from './codes.js';
import { quoted } from './lines.js';
import { wholeOf, type Operands } from './operands.js';
import { pointerAssociation, pointerDeclaration } from './pointers.js';
import { isPinned } from './text-edits.js';

type UseDevice = Parameters<HostSyntax['useDevice']>;

function declarationFor(expr: Expr, pointer: string, operands: Operands): string {
  const text = operands.text(expr);
  const declaration = pointerDeclaration(expr.type, pointer, text);
  if (declaration !== undefined) return declaration;
  const message = `\`${text}\` has a type for which no pointer can be declared`;
  throw codes.refusal(
    'no-place-for-calls',
    expr.span,
    message,
    'pass `acc_deviceptr` of it instead',
  );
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
    for (const { expr, pointer } of pointers) out.line(declarationFor(expr, pointer, operands));
    for (const { expr, pointer, address } of pointers)
      out.each(pointerAssociation(expr.type, operands.text(expr), pointer, address));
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

/**
 * `acc_attach` and `acc_detach`. A Fortran procedure cannot take a pointer of any type, nor learn
 * where it is stored, so each call becomes the directive's own operation, which names the parent.
 */

import type { Style } from '../../../frontend/fortran/layout.js';
import { siteOf, type Edit } from '../../../ir/source.js';
import { statementsIn } from '../../../ir/walk.js';
import type { DataFlag, HostOp } from '../../host-syntax.js';
import { Calls } from './calls.js';
import type { Needs } from './needs.js';
import { Operands } from './operands.js';
import { aroundStatement, isPinned, withoutLabel } from './text-edits.js';

export function attachCalls(needs: Needs, style: Style): Edit[] {
  return statementsIn(needs.procedure.body).flatMap((stmt) => {
    const call = stmt.kind === 'expression' && stmt.expr.kind === 'call' ? stmt.expr : undefined;
    if (call?.callee.kind !== 'host-library' || !/^acc_(?:at|de)tach/.test(call.name)) return [];
    const [expr, queue] = call.arguments;
    if (!expr) return [];
    const operands = new Operands(needs, stmt.span);
    const attaches = call.name.startsWith('acc_attach');
    const flags: DataFlag[] = attaches ? ['attach'] : ['detach'];
    const op: HostOp = {
      kind: attaches ? 'enter' : 'exit',
      flags: call.name.includes('finalize') ? [...flags, 'finalize'] : flags,
      item: { expr, text: '' },
      site: siteOf(stmt.span),
      queue: queue ? { text: operands.text(queue) } : 'sync',
    };
    const code = new Calls(operands).write([op]).toString();
    return [
      {
        span: withoutLabel(stmt.span),
        text: 'continue'.padEnd(isPinned(stmt.span, style) ? stmt.span.end - stmt.span.start : 0),
      },
      ...aroundStatement(stmt, needs.procedure, '', code, style),
    ];
  });
}

/** `host_data` in C and C++. */

import { sectionOf } from '../../../analysis/mappings.js';
import { sameExpr } from '../../../analysis/reductions.js';
import type { Construct, Expr } from '../../../ir/code.js';
import { contains, textOf, type Edit } from '../../../ir/source.js';
import { expressionsIn, statementsIn } from '../../../ir/walk.js';
import type { HostSyntax } from '../../host-syntax.js';
import { quoted } from '../../writer.js';
import { codes } from './codes.js';
import { hostText, pointerDeclaration, rowOf } from './items.js';
import { bufferAddress, conditionText } from './operations.js';

type UseDevice = Parameters<HostSyntax['useDevice']>;

/** Declarations of the device addresses, and the edits that make the body use them. */
export function deviceAddresses(
  { body }: Construct,
  items: UseDevice[2],
  options: UseDevice[3],
  cpp: boolean,
): { lines: string[]; edits: Edit[] } {
  const exprs = expressionsIn(body);
  const hasDirectives = statementsIn(body).some((stmt) => 'directive' in stmt);
  const lines: string[] = [];
  const edits: Edit[] = [];
  for (const { item, buffer } of items) {
    const { base } = sectionOf(item.expr);
    const text = hostText(base);
    const isAddress = rowOf(base.type) !== undefined;
    const host = isAddress ? text : `&${text}`;
    const lookup = `${cpp ? 'acc2cuda::use_device' : 'acc2cuda_use_device'}(${host}, ${options.ifPresent ? '1' : '0'}, ${quoted(text)}, ${quoted(options.site)})`;
    let device = buffer && bufferAddress(buffer);
    if (device === undefined || device !== buffer?.name) {
      const value =
        device ??
        (options.condition
          ? `(${conditionText(options.condition)}) ? ${lookup} : ${host}`
          : lookup);
      device = `${text
        .replace(/^this->/, '')
        .replace(/\W+/g, '_')
        .replace(/_$/, '')}_device`;
      lines.push(`${cpp ? `auto *${device}` : pointerDeclaration(base, device, true)} = ${value};`);
    }
    const uses = exprs.filter((expr) => sameExpr(expr, base));
    const isWrittenOut = (use: Expr): boolean =>
      !exprs.some(
        (other) =>
          contains(use.span, other.span) &&
          other.kind !== use.kind &&
          textOf(other.span) === textOf(use.span) &&
          other.kind !== 'cast',
      );
    if (!hasDirectives && uses.every(isWrittenOut)) {
      edits.push(...uses.map(({ span }) => ({ span, text: isAddress ? device : `(*${device})` })));
    } else if (base.kind === 'variable' && isAddress) {
      // Macros and directives in the body see the device address under the user's name.
      lines.push(
        `${cpp ? `auto *${base.variable.name}` : pointerDeclaration(base, base.variable.name, true)} = ${device};`,
      );
    } else {
      throw codes.refusal(
        'directive-in-macro',
        item.expr.span,
        `\`${text}\` is used through a macro or a directive in this region`,
        'copy it to a local pointer, and name that in `use_device`',
      );
    }
  }
  return { lines, edits };
}

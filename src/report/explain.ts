/** What each region becomes, and why, as text. */

import type { LoopReport, RegionReport, VariableReport } from '../rewrite/result.js';
import { columns, paint, printable } from './terminal.js';

/** What became of it, in a few words. */
export function outcomeOf({ status, cause, kernels }: RegionReport): string {
  const code = cause === undefined ? '' : ` [${cause}]`;
  if (status === 'refused') return `not translated${code}`;
  if (status === 'host-fallback') return `runs on the host${code}`;
  return kernels.length > 0 ? `becomes ${kernels.join(', ')}` : 'translated';
}

function loopRow({ line, index, schedule, reason }: LoopReport): string[] {
  return [`line ${String(line)}`, index, reason ? `${schedule}: ${reason}` : schedule];
}

function variableRow({ name, scope, transfer = '', inferred }: VariableReport): string[] {
  return [name, scope, transfer, inferred ? '(inferred)' : ''];
}

function table(title: string, rows: readonly string[][]): string[] {
  return rows.length === 0 ? [] : [`  ${title}`, ...columns(rows, '    ')];
}

/** The lines below a region's heading. */
export function explanationOf(region: RegionReport): string[] {
  const { data, loops, variables, notes } = region;
  return [
    `  ${outcomeOf(region)}`,
    ...table('loops', loops.map(loopRow)),
    ...table('variables', variables.map(variableRow)),
    ...(data ? [`  data: ${data.form} (${data.reason})`] : []),
    ...notes.map((note) => `  note: ${note}`),
  ].map(printable);
}

export function formatExplanation(regions: readonly RegionReport[], colour: boolean): string {
  const blocks = regions.map((region) => {
    const place = printable(`${region.file}:${String(region.line)}:`);
    const within = region.procedure ? ` in ${region.procedure}:` : '';
    const heading = paint('bold', place, colour) + printable(`${within} ${region.text}`);
    return `${[heading, ...explanationOf(region)].join('\n')}\n\n`;
  });
  return blocks.join('');
}

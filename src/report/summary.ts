/** The closing lines of a run. */

import type { Summary } from '../project/translation.js';
import type { TargetName } from '../rewrite/result.js';
import { columns, counted } from './terminal.js';

export const TARGET_NAMES: Readonly<Record<TargetName, string>> = {
  cuda: 'CUDA',
  hip: 'HIP',
  openmp: 'OpenMP',
};

/** One sentence, without its full stop. */
export function headline(
  { directives, kernels, sourceFiles }: Summary,
  target: TargetName,
): string {
  const files = counted(sourceFiles, 'source file');
  if (directives.found === 0) return `No OpenACC directives in ${files}`;
  const { found, translated, hostFallback, left } = directives;
  const parts = [`${String(translated)} translated to ${TARGET_NAMES[target]}`];
  if (kernels > 0) parts[0] += ` (${counted(kernels, 'kernel')})`;
  if (hostFallback > 0) parts.push(`${String(hostFallback)} run on the host`);
  parts.push(`${String(left)} left`);
  return `${counted(found, 'directive')} in ${files}: ${parts.join(', ')}`;
}

export function formatSummary(summary: Summary, target: TargetName): string {
  const { errors, warnings, causes } = summary;
  const width = String(causes[0]?.directives).length;
  const rows = causes.map(({ code, directives }) => [String(directives).padStart(width), code]);
  const lines = [`${headline(summary, target)}.`, ...columns(rows, '  ')];
  if (errors + warnings > 0)
    lines.push(`${counted(errors, 'error')}, ${counted(warnings, 'warning')}.`);
  return `${lines.join('\n')}\n`;
}

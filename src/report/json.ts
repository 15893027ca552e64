/** `--format json`. Fields are named one by one, since they are a promise and the inner types are not. */

import type { Diagnostic } from '../ir/diagnostic.js';
import type { OutputFile, Translation } from '../project/translation.js';
import type { TreeChange } from '../project/tree-changes.js';
import type { RegionReport } from '../rewrite/result.js';

const JSON_VERSION = 1;

export function diagnosticJson(diagnostic: Diagnostic): object {
  const { severity, code, message, help, file, line, column, length } = diagnostic;
  return { severity, code, message, help, file, line, column, length };
}

export function regionJson(region: RegionReport): object {
  const { file, line, endLine, procedure, directive, text, directives, status, cause } = region;
  const { kernels, loops, variables, data, notes } = region;
  const identity = { file, line, endLine, procedure, directive, text, directives };
  return { ...identity, status, cause, kernels, loops, variables, data, notes };
}

export function fileJson(file: OutputFile): object {
  const original = 'original' in file ? file.original.outputPath : undefined;
  return { path: file.path, kind: file.kind, original };
}

export function changeJson({ path, file, present }: TreeChange): object {
  const action = present ? 'modify' : 'add';
  return file ? { action, ...fileJson(file) } : { action: 'remove', path };
}

type Findings = Pick<Translation, 'options' | 'summary' | 'diagnostics' | 'regions'>;

export function formatJson(
  { options, summary, diagnostics, regions }: Findings,
  more: object = {},
): string {
  const report = {
    version: JSON_VERSION,
    target: options.target,
    summary,
    diagnostics: diagnostics.map(diagnosticJson),
    regions: regions.map(regionJson),
    ...more,
  };
  return `${JSON.stringify(report, undefined, 2)}\n`;
}

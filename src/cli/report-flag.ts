/** `--report FILE`, which the commands that translate share. */

import { basename, dirname, resolve } from 'node:path';
import { applyChanges } from '../project/apply-changes.js';
import { realPath } from '../project/real-path.js';
import type { Translation } from '../project/translation.js';
import { UsageError } from '../project/usage-error.js';
import type { Arguments, Flags } from './command.js';

export const REPORT_FLAG: Flags = {
  report: { value: 'FILE.html', help: 'also write a page with both versions side by side' },
};

/** Asked for before translating. The extension keeps a forgotten name from taking a source for it. */
export function reportPath(args: Arguments): string | undefined {
  const path = args.string('report');
  if (path === undefined || /\.html?$/i.test(path)) return path && resolve(path);
  throw new UsageError(`--report cannot be '${path}'`, 'give a name that ends in .html');
}

export async function writeReport(
  path: string | undefined,
  translation: Translation,
): Promise<void> {
  if (path === undefined) return;
  const { formatHtml } = await import('../report/html/index.js');
  const bytes = Buffer.from(formatHtml(translation, realPath(process.cwd())));
  const name = basename(path);
  await applyChanges(dirname(path), [
    { path: name, file: { kind: 'support', path: name, bytes }, losesWork: false },
  ]);
}

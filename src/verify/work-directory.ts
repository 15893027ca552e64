/** The directory in which a call builds and runs. The sources are only read. */

import { existsSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { causeOf, UsageError } from '../project/usage-error.js';
import { atExit } from './at-exit.js';

function create(kept: string | undefined): string {
  try {
    if (kept === undefined) return mkdtempSync(join(tmpdir(), 'acc2cuda-'));
    if (existsSync(kept) && readdirSync(kept).length > 0) throw new Error('it is not empty');
    mkdirSync(kept, { recursive: true });
    return kept;
  } catch (error) {
    const help = kept
      ? 'give --keep a new or empty directory'
      : 'set TMPDIR to a writable directory';
    throw new UsageError(`cannot work in ${kept ?? tmpdir()}: ${causeOf(error)}`, help);
  }
}

/** Unless it is `keep`, the directory is removed afterwards, also on an interrupt. */
export async function inWorkDirectory<Result>(
  cwd: string,
  keep: string | undefined,
  work: (directory: string) => Promise<Result>,
): Promise<Result> {
  const directory = realpathSync(create(keep === undefined ? undefined : resolve(cwd, keep)));
  if (keep !== undefined) return work(directory);
  const remove = (): void => rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
  const forget = atExit(remove);
  try {
    return await work(directory);
  } finally {
    forget();
    remove();
  }
}

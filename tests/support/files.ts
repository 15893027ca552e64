/** Scratch directories. */

import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

/** Text by relative path. */
export type Files = Readonly<Record<string, string>>;

export function writeFiles(directory: string, files: Files): void {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, path)), { recursive: true });
    writeFileSync(join(directory, path), text);
  }
}

/** A new directory that holds `files`. It goes when the test ends, unless ACC2CUDA_KEEP=1. */
export function scratch(files: Files = {}): string {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), 'acc2cuda-test-')));
  onTestFinished(() => {
    if (process.env.ACC2CUDA_KEEP === '1') process.stderr.write(`kept ${directory}\n`);
    else rmSync(directory, { recursive: true, force: true });
  });
  writeFiles(directory, files);
  return directory;
}

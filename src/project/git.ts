/** The few questions that are put to Git. No shell is involved, and nothing is changed. */

import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ancestors } from './paths.js';
import { causeOf } from './usage-error.js';

export type GitAnswer = { readonly output: string } | { readonly failure: string };

export function git(directory: string, args: readonly string[]): GitAnswer {
  const { error, status, stdout, stderr } = spawnSync('git', ['--no-optional-locks', ...args], {
    cwd: directory,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (error) return { failure: `cannot run git: ${causeOf(error)}` };
  if (status === 0) return { output: stdout };
  return {
    failure: stderr
      .split('\n', 1)
      .join('')
      .replace(/^fatal: /, ''),
  };
}

/** Those below `directory` that stand as they do in the last commit, relative to it. */
export function committedFiles(directory: string): Set<string> {
  const tracked = git(directory, ['ls-files', '-z', '-v']);
  const changed = git(directory, [
    'diff',
    '-z',
    '--name-only',
    '--no-renames',
    '--relative',
    'HEAD',
    '--',
  ]);
  if ('failure' in tracked || 'failure' in changed) return new Set();
  // Any other tag marks a file whose changes Git has been told not to look for.
  const watched = tracked.output.split('\0').filter((entry) => entry.startsWith('H '));
  const files = new Set(watched.map((entry) => entry.slice('H '.length)));
  for (const path of changed.output.split('\0')) files.delete(path);
  return files;
}

/** The top of the work tree that holds `directory`. Needs no Git. */
export function repositoryOf(directory: string): string | undefined {
  return ancestors(directory).find((candidate) => existsSync(join(candidate, '.git')));
}

/** The lines that a branch has changed: from where it left a reference to the files as they now stand. */

import { join } from 'node:path';
import { git, repositoryOf } from '../git.js';
import { UsageError } from '../usage-error.js';

/** Lines of the present file, both ends included. A deletion has `last` one below `first`. */
export interface Hunk {
  readonly first: number;
  readonly last: number;
  /** The lines that were taken out and put in. */
  readonly text: string;
}

const WHOLE_FILE: Hunk = { first: 1, last: Infinity, text: 'new' };
const HUNK_HEAD = /^ -\S+ \+(\d+)(?:,(\d+))? @@/;
/** Overrides whatever the user's configuration does to the form of a diff. */
const PLAIN_DIFF = ['diff', '--no-color', '--no-ext-diff', '--no-textconv', '--no-renames'];

function answer(repository: string, args: readonly string[], help: string): string {
  const result = git(repository, args);
  if ('output' in result) return result.output;
  throw new UsageError(
    `--since: ${result.failure || 'the branch has no common ancestor with it'}`,
    help,
  );
}

function parseHunks(patch: string): Hunk[] {
  const hunks = patch.split(/^@@/m).flatMap((part) => {
    const [, start, count = '1'] = HUNK_HEAD.exec(part) ?? [];
    if (start === undefined) return [];
    const first = Number(start) + (count === '0' ? 1 : 0);
    const text = (part.match(/^[-+].*/gm) ?? []).map((line) => line.slice(1)).join('\n');
    return [{ first, last: first + Number(count) - 1, text }];
  });
  // Git takes UTF-16 for binary data, and shows no lines of it.
  return /^Binary files /m.test(patch) ? [WHOLE_FILE] : hunks;
}

export class Branch {
  private readonly repository: string;
  private readonly base: string;
  private readonly changed: ReadonlySet<string>;
  private readonly untracked: ReadonlySet<string>;
  private readonly hunks = new Map<string, readonly Hunk[]>();

  constructor(directory: string, reference: string) {
    const repository = repositoryOf(directory);
    if (repository === undefined) {
      throw new UsageError(`--since: ${directory} is not in a Git repository`, 'leave out --since');
    }
    this.repository = repository;
    const help =
      'name a branch or a commit that is fetched; a shallow clone needs git fetch --unshallow';
    this.base = answer(
      repository,
      ['merge-base', '--end-of-options', reference, 'HEAD'],
      help,
    ).trim();
    this.changed = this.paths([...PLAIN_DIFF, '-z', '--name-only', this.base, '--']);
    this.untracked = this.paths(['ls-files', '-z', '--others', '--exclude-standard']);
  }

  /** `path` is absolute. */
  hunksOf(path: string): readonly Hunk[] {
    if (this.untracked.has(path)) return [WHOLE_FILE];
    if (!this.changed.has(path)) return [];
    const args = [
      ...PLAIN_DIFF,
      '-U0',
      '--inter-hunk-context=0',
      this.base,
      '--',
      `:(literal)${path}`,
    ];
    const hunks = this.hunks.get(path) ?? parseHunks(this.ask(args));
    this.hunks.set(path, hunks);
    return hunks;
  }

  private ask(args: readonly string[]): string {
    return answer(this.repository, args, 'check the repository with git status');
  }

  private paths(args: readonly string[]): Set<string> {
    return new Set(
      this.ask(args)
        .split('\0')
        .map((path) => join(this.repository, path)),
    );
  }
}

/** A deletion counts only between two of the lines. */
export function overlaps(hunk: Hunk, first: number, last: number): boolean {
  return hunk.first <= last && hunk.last >= first;
}

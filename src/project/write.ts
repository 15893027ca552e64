/** Writes a translation, to another directory or over its sources, once it is sure that no work is lost. */

import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { applyChanges } from './apply-changes.js';
import { committedFiles } from './git.js';
import { displayPathOf } from './layout.js';
import { isWithin } from './paths.js';
import { realPath } from './real-path.js';
import { readRecord, RECORD_NAME, type OutputRecord } from './record.js';
import type { Settings } from './settings.js';
import type { Translation } from './translation.js';
import { changesIn, changesInPlace, liesBehindLink, type TreeChange } from './tree-changes.js';
import { UsageError } from './usage-error.js';

const MOST_NAMES_SHOWN = 5;
const ELSEWHERE = 'choose a directory apart from the sources, or use --in-place';

function listed(settings: Settings, directory: string, changes: readonly TreeChange[]): string {
  const shown = changes.slice(0, MOST_NAMES_SHOWN);
  const names = shown.map(({ path }) => displayPathOf(settings, join(directory, path))).join(', ');
  const more = changes.length - shown.length;
  return more > 0 ? `${names} and ${String(more)} more` : names;
}

/** The real path of the output directory, checked as far as it can be before translating. */
export function outputDirectory(settings: Settings, output: string, force: boolean): string {
  if (output === '') throw new UsageError('the output directory has no name', ELSEWHERE);
  const directory = realPath(resolve(settings.cwd, output));
  const exists = existsSync(directory);
  if (exists && !statSync(directory).isDirectory()) {
    throw new UsageError(
      `${output} is not a directory`,
      'the output is a tree: name a directory for it',
    );
  }
  if (directory === settings.root)
    throw new UsageError(`${output} is the directory of the sources`, ELSEWHERE);
  const liesInSources = settings.inputs.some(({ path }) => isWithin(directory, path));
  const isForeign =
    exists && !existsSync(join(directory, RECORD_NAME)) && readdirSync(directory).length > 0;
  if (liesInSources && isForeign && !force) {
    throw new UsageError(
      `${output} is a part of the sources, and holds other files than a translation`,
      'choose a new or empty directory, or pass --force to leave those files untranslated',
    );
  }
  return directory;
}

/** What not even `--force` allows. */
function checkPlaces(settings: Settings, directory: string, changes: readonly TreeChange[]): void {
  const parents = new Map(changes.map((change) => [dirname(change.path), change]));
  const linked = [...parents.values()].filter(({ path }) => liesBehindLink(directory, path));
  if (linked.length > 0) {
    throw new UsageError(
      `a symbolic link leads elsewhere on the way to ${listed(settings, directory, linked)}`,
      'replace the link with a directory, or write to another directory',
    );
  }
  const directories = changes.filter(({ present }) => present?.isDirectory());
  if (directories.length > 0) {
    const names = listed(settings, directory, directories);
    throw new UsageError(`a directory stands where a file belongs: ${names}`, 'move it away');
  }
}

function checkSourcesAreSpared(
  settings: Settings,
  translation: Translation,
  directory: string,
  changes: readonly TreeChange[],
): void {
  const originals = new Set(
    translation.files.flatMap((file) => ('original' in file ? file.original.path : [])),
  );
  const inputs = settings.inputs.filter(
    ({ path, isDirectory }) => isDirectory && isWithin(path, directory),
  );
  const hits = changes.filter((change) => {
    const place = join(directory, change.path);
    return originals.has(place) || inputs.some(({ path }) => isWithin(place, path));
  });
  if (hits.length === 0) return;
  throw new UsageError(
    `the output would land among the sources: ${listed(settings, directory, hits)}`,
    ELSEWHERE,
  );
}

/** With `force`, a damaged record is as good as none. */
function recordOf(directory: string, force: boolean): OutputRecord | undefined {
  try {
    return readRecord(directory);
  } catch (error) {
    if (force && error instanceof UsageError) return undefined;
    throw error;
  }
}

export async function writeTree(
  settings: Settings,
  translation: Translation,
  directory: string,
  force: boolean,
): Promise<void> {
  const changes = changesIn(directory, translation, recordOf(directory, force));
  checkSourcesAreSpared(settings, translation, directory, changes);
  checkPlaces(settings, directory, changes);
  const edited = changes.filter(({ losesWork }) => losesWork);
  if (edited.length > 0 && !force) {
    throw new UsageError(
      `would overwrite what acc2cuda did not write: ${listed(settings, directory, edited)}`,
      'nothing was written; move your edits to the sources, choose another directory, or pass --force',
    );
  }
  await applyChanges(directory, changes);
}

export async function writeInPlace(
  settings: Settings,
  translation: Translation,
  force: boolean,
): Promise<void> {
  const { root } = settings;
  const changes = changesInPlace(translation, recordOf(root, force));
  checkPlaces(settings, root, changes);
  const atRisk = force ? [] : changes.filter(({ losesWork }) => losesWork);
  const committed = atRisk.length > 0 ? committedFiles(root) : new Set();
  const uncommitted = atRisk.filter(
    ({ path, file }) => !committed.has(path) || file?.kind === 'support',
  );
  if (uncommitted.length > 0) {
    throw new UsageError(
      `would overwrite work that is not committed to Git, or edits of generated files: ${listed(settings, root, uncommitted)}`,
      'nothing was written; commit the sources first, or pass --force',
    );
  }
  await applyChanges(root, changes);
}

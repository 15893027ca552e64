/**
 * Changes a directory in two steps. First every new file is written beside its place under a
 * temporary name; a failure there, such as a full disk, leaves the directory as it was. Then all are
 * renamed into place, the record last.
 */

import {
  chmodSync,
  constants,
  copyFileSync,
  mkdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { RECORD_NAME } from './record.js';
import type { TreeChange } from './tree-changes.js';
import { causeOf, errorCode, UsageError } from './usage-error.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

function create(path: string, { file, mode }: TreeChange): void {
  if (!file || file.kind === 'directory') return;
  if (file.kind === 'link') symlinkSync(file.target, path);
  else if (file.kind === 'copied') copyFileSync(file.original.path, path, constants.COPYFILE_EXCL);
  else {
    writeFileSync(path, file.bytes, { flag: 'wx' });
    if (mode !== undefined) chmodSync(path, mode);
  }
}

/** What a killed run has left under the name is replaced, and never written through. */
function createAfresh(path: string, change: TreeChange): void {
  try {
    create(path, change);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
    rmSync(path);
    create(path, change);
  }
}

function removeEmptyParents(path: string, directory: string): void {
  try {
    for (let parent = dirname(path); parent !== directory; parent = dirname(parent))
      rmdirSync(parent);
  } catch {
    // The first directory that is not empty ends the climb.
  }
}

function cannotWrite(path: string, error: unknown, state: string): UsageError {
  return new UsageError(
    `cannot write ${path}: ${causeOf(error)}`,
    `${state}; mend the cause and run again`,
  );
}

/** Gives the place of each temporary file. */
function stage(directory: string, changes: readonly TreeChange[]): Map<string, string> {
  const staged = new Map<string, string>();
  const made = new Set<string>();
  for (const change of changes) {
    const place = join(directory, change.path);
    const parent = change.file?.kind === 'directory' ? place : dirname(place);
    try {
      if (!made.has(parent)) mkdirSync(parent, { recursive: true });
      made.add(parent);
      if (parent === place) continue;
      const temporary = join(parent, `.acc2cuda-${String(staged.size)}.tmp`);
      staged.set(temporary, place);
      createAfresh(temporary, change);
    } catch (error) {
      for (const temporary of staged.keys()) rmSync(temporary, { force: true });
      throw cannotWrite(place, error, 'no file was changed');
    }
  }
  return staged;
}

function apply(directory: string, changes: readonly TreeChange[]): void {
  const recordLast = changes.toSorted(
    (a, b) => Number(a.path === RECORD_NAME) - Number(b.path === RECORD_NAME),
  );
  const staged = stage(
    directory,
    recordLast.filter(({ file }) => file),
  );
  let place = directory;
  try {
    for (const [temporary, destination] of staged) renameSync(temporary, (place = destination));
    for (const { path } of changes.filter(({ file }) => !file)) {
      rmSync((place = join(directory, path)));
      removeEmptyParents(place, directory);
    }
  } catch (error) {
    for (const temporary of staged.keys()) rmSync(temporary, { force: true });
    throw cannotWrite(place, error, 'each file is whole, but only some are up to date');
  }
}

/** A signal that arrives meanwhile takes effect once the directory is whole. */
export async function applyChanges(
  directory: string,
  changes: readonly TreeChange[],
): Promise<void> {
  let received: NodeJS.Signals | undefined;
  const defer = (signal: NodeJS.Signals): void => void (received = signal);
  for (const signal of SIGNALS) process.on(signal, defer);
  try {
    apply(directory, changes);
  } finally {
    // Signals are polled between two turns of the event loop.
    await setImmediate();
    await setImmediate();
    for (const signal of SIGNALS) process.off(signal, defer);
    if (received && process.listenerCount(received) === 0) process.kill(process.pid, received);
  }
}

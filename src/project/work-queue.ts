/**
 * Shares sources among threads through one flag each, in shared memory. A thread starts at its own
 * place in the list and takes every source that is still free, so it mostly meets one language and
 * one directory, which keeps its compiled code and its cached headers warm.
 */

import type { FileStore } from './file-store.js';
import { SourceProgram } from './program.js';
import { translateSource, type Outcome } from './translate-source.js';
import type { Source, Workspace } from './workspace.js';

/** Plain data. */
export interface Assignment {
  readonly workspace: Workspace;
  readonly queue: readonly Source[];
  readonly taken: Int32Array;
  readonly start: number;
}

export interface Finished {
  readonly path: string;
  readonly outcome: Outcome;
}

export async function* work(assignment: Assignment, store: FileStore): AsyncGenerator<Finished> {
  const { workspace, queue, taken, start } = assignment;
  let program = new SourceProgram(workspace, store);
  await program.load(workspace.sources.map((source) => source.language));
  for (let step = 0; step < queue.length; step++) {
    const index = (start + step) % queue.length;
    const source = queue[index];
    if (!source || Atomics.exchange(taken, index, 1) !== 0) continue;
    program = program.next();
    yield { path: source.path, outcome: await translateSource(source, program, workspace.target) };
  }
}

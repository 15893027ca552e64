/** Sources that are the output of an earlier run. What has not been edited since is carried over as it is. */

import { resolve } from 'node:path';
import { aboutFile } from './codes.js';
import { reachable } from './include-graph.js';
import { hashOfFile, type RecordedSource } from './record.js';
import type { Outcome } from './translate-source.js';
import type { Project, Source } from './workspace.js';

export class EarlierTranslation {
  private readonly project: Project;
  private readonly unchanged = new Map<string, boolean>();

  constructor(project: Project) {
    this.project = project;
  }

  recordOf(path: string): RecordedSource | undefined {
    const { earlier, store } = this.project;
    return earlier?.sources.get(store.read(path)?.outputPath ?? '');
  }

  /** A file outside the tree counts as unchanged: the record knows nothing of it. */
  isUnchanged(path: string): boolean {
    const { earlier, store, workspace } = this.project;
    if (!earlier) return false;
    const outputPath = store.read(path)?.outputPath;
    if (outputPath === undefined || resolve(workspace.layout.root, outputPath) !== path)
      return true;
    const answer = this.unchanged.get(path) ?? earlier.hashes.get(outputPath) === hashOfFile(path);
    this.unchanged.set(path, answer);
    return answer;
  }

  /** Undefined for a source that has to be translated. */
  carriedOutcome({ path }: Source): Outcome | undefined {
    const recorded = this.recordOf(path);
    if (!recorded) return undefined;
    const files = reachable([path], this.project.workspace.includes);
    if (![...files].every((file) => this.isUnchanged(file))) return undefined;
    if (recorded.complete) return { facts: recorded, carried: true };
    const diagnostic = aboutFile(
      'error',
      'left-untranslated',
      this.project.store.read(path)?.displayPath ?? path,
      'an earlier run left parts of this file, or of its headers, untranslated',
      'mend the original sources, and translate those again',
    );
    const nothing = { edits: [], files: [], regions: [], dependencies: [], usesRuntime: false };
    return { facts: recorded, carried: true, result: { ...nothing, diagnostics: [diagnostic] } };
  }
}

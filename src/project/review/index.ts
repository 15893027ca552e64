/** A translation as a change to review: of the sources themselves, or of a committed output tree. */

import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Diagnostic } from '../../ir/diagnostic.js';
import type { RegionReport } from '../../rewrite/result.js';
import { aboutFile } from '../codes.js';
import { repositoryOf } from '../git.js';
import { programOf, translateInMemory } from '../pipeline.js';
import { displayPathOf } from '../layout.js';
import type { SourceOptions, TranslateOptions } from '../options.js';
import { isWithin } from '../paths.js';
import { readRecord } from '../record.js';
import { resolveSettings, type Settings } from '../settings.js';
import { exitStatusOf, summarise } from '../summary.js';
import type { KernelFile, TranslatedFile, Translation } from '../translation.js';
import { changesIn, changesInPlace, type TreeChange } from '../tree-changes.js';
import { UsageError } from '../usage-error.js';
import { outputDirectory } from '../write.js';
import { Branch, overlaps } from './branch.js';
import { touchedRegions } from './touched.js';

export interface ReviewOptions extends SourceOptions, Pick<TranslateOptions, 'onProgress'> {
  /** Keep to what has changed since the branch left this Git reference. */
  readonly since?: string;
  /** An output tree to compare the translation with. */
  readonly check?: string;
  /** Name files relative to the changed directory, even in a repository. */
  readonly relative?: boolean;
}

export interface Review extends Translation {
  /** The directory that `changes` apply to. */
  readonly directory: string;
  readonly changes: readonly TreeChange[];
  /** Files are named relative to this directory, which is where `git apply` expects them. */
  readonly base: string;
  /** What the paths of diagnostics are relative to. */
  readonly cwd: string;
}

function baseOf(directory: string, cwd: string): string {
  return repositoryOf(directory) ?? (isWithin(directory, cwd) ? cwd : directory);
}

function staleness(settings: Settings, directory: string, change: TreeChange): Diagnostic {
  const { path, file, present, losesWork } = change;
  let message = losesWork ? 'it has been edited since it was generated' : 'it is out of date';
  if (!present) message = 'it is missing from the translation';
  if (!file) message = 'the sources no longer translate to it';
  const help = `translate again with -o ${displayPathOf(settings, directory)}, and commit the result`;
  return aboutFile(
    'error',
    'stale-output',
    displayPathOf(settings, join(directory, path)),
    message,
    help,
  );
}

/** One about a whole file stays if the file changed, or if it is not known what the file reads. */
function diagnosticsNear(
  regions: readonly RegionReport[],
  whole: Review,
  branch: Branch,
): Diagnostic[] {
  return whole.diagnostics.filter(({ file, line, sourceLine }) => {
    const path = resolve(whole.cwd, file);
    const hunks = branch.hunksOf(path);
    if (sourceLine === '') return hunks.length > 0 || !whole.dependencies.has(path);
    const isInRegion = regions.some((r) => r.path === path && r.line <= line && line <= r.endLine);
    return isInRegion || hunks.some((hunk) => overlaps(hunk, line, line));
  });
}

/** The translated files of the regions, of the sources that include them, and the kernels of both. */
function filesOf(regions: readonly RegionReport[], whole: Review): (TranslatedFile | KernelFile)[] {
  const paths = new Set(regions.map(({ path }) => path));
  const headers = new Set([...paths].filter((path) => !whole.dependencies.has(path)));
  for (const [source, read] of whole.dependencies) {
    if (read.some((path) => headers.has(path))) paths.add(source);
  }
  return whole.files
    .filter((file) => file.kind === 'translated' || file.kind === 'kernels')
    .filter(({ original }) => paths.has(original.path));
}

/** A committed tree is checked as a whole, whatever the branch touched. */
async function narrowed(
  whole: Review,
  settings: Settings,
  branch: Branch,
  output?: string,
): Promise<Review> {
  const regions = touchedRegions(whole, branch, await programOf(settings, output));
  const diagnostics = diagnosticsNear(regions, whole, branch);
  const files = filesOf(regions, whole);
  const names = new Set(files.flatMap(({ path, original }) => [path, original.outputPath]));
  const changes = whole.changes.filter(({ path }) => output !== undefined || names.has(path));
  const changedFiles = files.filter(({ kind }) => kind === 'translated').length;
  const summary = summarise({ sourceFiles: changedFiles, changedFiles }, regions, diagnostics);
  return {
    ...whole,
    regions,
    diagnostics,
    files,
    summary,
    changes,
    exitStatus: exitStatusOf(diagnostics),
  };
}

function withStaleness(review: Review, settings: Settings): Review {
  const stale = review.changes.map((change) => staleness(settings, review.directory, change));
  const diagnostics = [...review.diagnostics, ...stale];
  const summary = summarise(review.summary, review.regions, diagnostics);
  return { ...review, diagnostics, summary, exitStatus: exitStatusOf(diagnostics) };
}

export async function review(options: ReviewOptions): Promise<Review> {
  const { since, check, relative, onProgress } = options;
  const settings = resolveSettings(options);
  const { root, cwd } = settings;
  const output = check === undefined ? undefined : outputDirectory(settings, check, true);
  if (output !== undefined && !existsSync(output)) {
    throw new UsageError(
      `--check: ${check ?? ''} does not exist`,
      'name the directory that -o wrote',
    );
  }
  const branch = since === undefined ? undefined : new Branch(root, since);
  const translation = await translateInMemory(settings, {
    output,
    inPlace: output === undefined,
    onProgress,
  });
  const directory = output ?? root;
  const record = readRecord(directory);
  const changes =
    output === undefined
      ? changesInPlace(translation, record)
      : changesIn(output, translation, record);
  const whole = {
    ...translation,
    directory,
    changes,
    cwd,
    base: relative ? directory : baseOf(directory, cwd),
  };
  const result = branch ? await narrowed(whole, settings, branch, output) : whole;
  return output === undefined ? result : withStaleness(result, settings);
}

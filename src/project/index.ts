/** Translates files and trees: discover, translate each source, merge, plan the build, write. */

import type { Program } from '../ir/unit.js';
import type { FileResult } from '../rewrite/result.js';
import { discover } from './discover.js';
import { EarlierTranslation } from './earlier-translation.js';
import { mergeDiagnostics, mergeRegions, mergeResults } from './merge.js';
import type { SourceOptions, TranslateOptions } from './options.js';
import { outputTree } from './output-tree.js';
import { planBuild } from './plan.js';
import { translateSources } from './pool.js';
import { SourceProgram } from './program.js';
import { resolveSettings, type Settings } from './settings.js';
import { translateStrayHeaders } from './stray-headers.js';
import { exitStatusOf, summarise } from './summary.js';
import type { Outcome } from './translate-source.js';
import type { OutputFile, Translation } from './translation.js';
import { UsageError } from './usage-error.js';
import { openProject, type Project } from './workspace.js';
import { outputDirectory, writeInPlace, writeTree } from './write.js';

export type { ProjectOptions, SourceOptions, TranslateOptions } from './options.js';
export type * from './translation.js';
export { UsageError } from './usage-error.js';

/** In the order of the sources, then of the stray headers, whichever thread finished first. */
async function outcomesOf(
  project: Project,
  earlier: EarlierTranslation,
  options: Pick<TranslateOptions, 'jobs' | 'onProgress'>,
): Promise<Map<string, Outcome>> {
  const { sources } = project.workspace;
  const carried = sources.map((source) => earlier.carriedOutcome(source));
  const fresh = await translateSources(
    project,
    sources.filter((_, index) => !carried[index]),
    options,
  );
  const outcomes = new Map<string, Outcome>();
  sources.forEach(({ path }, index) => {
    const outcome = carried[index] ?? fresh.get(path);
    if (outcome) outcomes.set(path, outcome);
  });
  return new Map([...outcomes, ...(await translateStrayHeaders(project, outcomes, earlier))]);
}

/** Writes nothing. `output` is left out where it lies among the sources. */
export async function translateInMemory(
  settings: Settings,
  { output, inPlace, onProgress }: Pick<TranslateOptions, 'output' | 'inPlace' | 'onProgress'>,
): Promise<Translation> {
  const project = openProject(settings, discover(settings, output));
  const earlier = new EarlierTranslation(project);
  const outcomes = await outcomesOf(project, earlier, { jobs: settings.jobs, onProgress });
  const results = new Map<string, FileResult>();
  for (const [path, { result }] of outcomes) if (result) results.set(path, result);

  const changes = mergeResults(project, results, inPlace ? 'in-place' : 'elsewhere');
  const translated = { project, earlier, outcomes, changes };
  const plan = planBuild(translated);
  const regions = mergeRegions(results.values());
  const diagnostics = mergeDiagnostics(
    [project, changes, ...results.values()].flatMap((part) => part.diagnostics),
  );
  const changedFiles = new Set([...changes.edited.keys(), ...changes.renamed.keys()]).size;
  let files: readonly OutputFile[] | undefined;
  return {
    exitStatus: exitStatusOf(diagnostics),
    root: settings.root,
    options: settings.target,
    diagnostics,
    regions,
    summary: summarise({ sourceFiles: plan.sources.length, changedFiles }, regions, diagnostics),
    plan,
    dependencies: new Map([...results].map(([path, result]) => [path, result.dependencies])),
    failedSources: changes.failed,
    // On first use: it reads every file that is copied, to record its hash.
    get files() {
      return (files ??= outputTree(translated, plan));
    },
  };
}

/**
 * Code that cannot be translated gives diagnostics. A wrong call, or an output that cannot be written
 * safely, throws a `UsageError`.
 */
export async function translate(options: TranslateOptions): Promise<Translation> {
  const { inPlace = false, force = false, onProgress } = options;
  if (inPlace && options.output !== undefined) {
    throw new UsageError('--in-place and --output exclude each other', 'give one of them');
  }
  const settings = resolveSettings(options);
  const output =
    options.output === undefined ? undefined : outputDirectory(settings, options.output, force);
  const translation = await translateInMemory(settings, { output, inPlace, onProgress });
  if (output !== undefined) await writeTree(settings, translation, output, force);
  else if (inPlace) await writeInPlace(settings, translation, force);
  return translation;
}

export async function programOf(settings: Settings, output?: string): Promise<SourceProgram> {
  const { workspace, store } = openProject(settings, discover(settings, output));
  const program = new SourceProgram(workspace, store);
  await program.load(workspace.sources.map((source) => source.language));
  return program;
}

/** The sources as the translator reads them, for tools that need their units. */
export function openProgram(options: SourceOptions, output?: string): Promise<Program> {
  return programOf(resolveSettings(options), output);
}

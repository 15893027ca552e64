/** The phases of a run, short of writing: discover, translate each source, merge, plan the build. */

import type { FileResult } from '../rewrite/result.js';
import { discover } from './discover.js';
import { EarlierTranslation } from './earlier-translation.js';
import { mergeDiagnostics, mergeRegions, mergeResults } from './merge.js';
import type { TranslateOptions } from './options.js';
import { outputTree } from './output-tree.js';
import { planBuild } from './plan.js';
import { translateSources } from './pool.js';
import { SourceProgram } from './program.js';
import type { Settings } from './settings.js';
import { translateStrayHeaders } from './stray-headers.js';
import { exitStatusOf, summarise } from './summary.js';
import { templateWarnings } from './templates.js';
import type { Outcome } from './translate-source.js';
import type { OutputFile, Translation } from './translation.js';
import { openProject, type Project } from './workspace.js';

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
  const diagnostics = mergeDiagnostics([
    ...templateWarnings(project),
    ...[project, changes, ...results.values()].flatMap((part) => part.diagnostics),
  ]);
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

export async function programOf(settings: Settings, output?: string): Promise<SourceProgram> {
  const { workspace, store } = openProject(settings, discover(settings, output));
  const program = new SourceProgram(workspace, store);
  await program.load(workspace.sources.map((source) => source.language));
  return program;
}

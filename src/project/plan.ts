/** Makes the build plan: for each source, where it stands in the output tree and what it needs there. */

import { dirname, resolve } from 'node:path';
import type { BuildPlan, BuildSource } from '../emit/build-plan.js';
import type { EarlierTranslation } from './earlier-translation.js';
import { reachable } from './include-graph.js';
import { externalDirectoryOf, outputPathOf, type ExternalDirectory } from './layout.js';
import type { Changes } from './merge.js';
import { isWithin } from './paths.js';
import type { Outcome } from './translate-source.js';
import type { Project, Source } from './workspace.js';

export interface Translated {
  readonly project: Project;
  readonly earlier: EarlierTranslation;
  /** Of sources and of stray headers, by path. */
  readonly outcomes: ReadonlyMap<string, Outcome>;
  readonly changes: Changes;
}

/** Those with a header that changed, or that generated code names: the output tree has its own copy of them. */
export function copiedDirectories({ project, changes }: Translated): Set<ExternalDirectory> {
  const { layout } = project.workspace;
  const edited = [...changes.edited.keys()].flatMap(
    (path) => externalDirectoryOf(layout, path) ?? [],
  );
  const generated = [
    ...changes.added.values(),
    ...[...changes.edited.values()].flatMap(({ edits }) => edits),
  ];
  const named = layout.externalDirectories.filter(({ outputPath }) =>
    generated.some(({ text }) => text.includes(`${outputPath}/`)),
  );
  return new Set([...edited, ...named]);
}

class Planner {
  private readonly translated: Translated;
  private readonly copied: ReadonlySet<ExternalDirectory>;

  constructor(translated: Translated) {
    this.translated = translated;
    this.copied = copiedDirectories(translated);
  }

  source(source: Source, { facts, carried }: Outcome): BuildSource {
    const { project, earlier, changes } = this.translated;
    const { layout, includes } = project.workspace;
    const { path, language } = source;
    const files = [...reachable([path], includes)];
    const recorded = carried ? earlier.recordOf(path) : undefined;
    const includePaths = recorded?.includePaths.map((directory) =>
      resolve(layout.root, directory),
    ) ?? [...source.options.includePaths, ...source.systemPaths];
    const mirrored = includePaths.map((directory) => this.mirrorOf(directory) ?? directory);
    return {
      hasMain: facts.hasMain,
      definesModules: facts.definesModules,
      usesModules: facts.usesModules,
      systemHeaders: facts.systemHeaders,
      usesOpenMp: facts.usesOpenMp,
      originalPath: resolve(layout.root, earlier.recordOf(path)?.renamedFrom ?? path),
      outputPath: changes.renamed.get(path) ?? outputPathOf(layout, path) ?? path,
      language,
      kernelFiles: this.kernelFiles(path, files),
      options: {
        ...source.options,
        includePaths,
        macros: recorded?.macros ?? source.options.macros,
      },
      outputIncludePaths: recorded?.includePaths ?? [
        ...new Set([...mirrored, ...this.waysOut(files)]),
      ],
    };
  }

  private mirrorOf(path: string): string | undefined {
    const { layout } = this.translated.project.workspace;
    const external = externalDirectoryOf(layout, path);
    return external && !this.copied.has(external) ? undefined : outputPathOf(layout, path);
  }

  /** The original directories of files that include, as `"../x.h"`, a header which the tree lacks. */
  private waysOut(files: readonly string[]): string[] {
    const { layout, includes } = this.translated.project.workspace;
    const isPlaceless = (header: string): boolean => outputPathOf(layout, header) === undefined;
    return files
      .filter(
        (path) => isWithin(path, layout.root) && [...(includes.get(path) ?? [])].some(isPlaceless),
      )
      .map((path) => dirname(path));
  }

  private kernelFiles(path: string, files: readonly string[]): string[] {
    const { outcomes, changes, earlier } = this.translated;
    const added = files
      .flatMap((file) => outcomes.get(file)?.result?.files ?? [])
      .map(({ outputPath }) => outputPath)
      .filter((outputPath) => changes.added.has(outputPath) && /\.(?:cu|hip)$/.test(outputPath));
    return [...new Set([...(earlier.recordOf(path)?.kernelFiles ?? []), ...added])];
  }
}

export function planBuild(translated: Translated): BuildPlan {
  const { project, outcomes } = translated;
  const { target, memory, openmpStyle } = project.workspace.target;
  const planner = new Planner(translated);
  return {
    target,
    memory,
    hostOnly: target === 'openmp' && openmpStyle === 'host',
    usesRuntime:
      project.earlier?.usesRuntime === true ||
      [...outcomes.values()].some(({ result }) => result?.usesRuntime),
    sources: project.workspace.sources.flatMap((source) => {
      const outcome = outcomes.get(source.path);
      return outcome ? planner.source(source, outcome) : [];
    }),
  };
}

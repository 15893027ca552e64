/** Makes the build plan: for each source, where it stands in the output tree and what it needs there. */

import { dirname, resolve } from 'node:path';
import type { BuildPlan, BuildSource } from '../emit/build-plan.js';
import type { EarlierTranslation } from './earlier-translation.js';
import { mayBeInferred, reachable } from './include-graph.js';
import { externalDirectoryOf, outputPathOf, type ExternalDirectory } from './layout.js';
import { includesOf } from './lexical.js';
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

/** Those with a header that changed: the output tree has its own copy of them. */
export function copiedDirectories({ project, changes }: Translated): Set<ExternalDirectory> {
  const { layout } = project.workspace;
  return new Set(
    [...changes.edited.keys()].flatMap((path) => externalDirectoryOf(layout, path) ?? []),
  );
}

class Planner {
  private readonly translated: Translated;
  private readonly copied: ReadonlySet<ExternalDirectory>;
  private readonly allIncludePaths: readonly string[];

  constructor(translated: Translated) {
    const { sources } = translated.project.workspace;
    this.allIncludePaths = [...new Set(sources.flatMap(({ options }) => options.includePaths))];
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
    ) ?? [...source.options.includePaths, ...source.systemPaths, ...this.borrowedPaths(source)];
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

  /** A routine that is copied from another source brings that one's headers, which need its include paths. */
  private borrowedPaths({ path, options }: Source): string[] {
    const { project, outcomes } = this.translated;
    const generated = outcomes.get(path)?.result?.files ?? [];
    const includes = generated.flatMap(({ text }) => includesOf(text, 'c')).filter(mayBeInferred);
    const borrowed = includes.flatMap(({ name, quoted }) => {
      const holdsIt = (directory: string): boolean =>
        project.store.read(resolve(directory, name)) !== undefined;
      const isFound = (quoted && holdsIt(dirname(path))) || options.includePaths.some(holdsIt);
      return isFound ? [] : (this.allIncludePaths.find(holdsIt) ?? []);
    });
    return [...new Set(borrowed)];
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

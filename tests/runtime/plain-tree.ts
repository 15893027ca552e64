/** Sources that need no translation, laid out as an output tree so that `acc2cuda.mk` builds them. */

import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BuildPlan, BuildSource } from '../../src/emit/build-plan.js';
import { buildFiles, runtimeFiles } from '../../src/emit/build/index.js';

/** Each of `programs` is a file in `tree` that holds a main function. */
export function addBuildFiles(
  tree: string,
  programs: readonly string[],
  choices: Partial<Pick<BuildPlan, 'target' | 'memory'>> = {},
): void {
  const plan: BuildPlan = {
    target: 'cuda',
    memory: 'separate',
    hostOnly: false,
    usesRuntime: true,
    sources: programs.map((path) => programSource(tree, path)),
    ...choices,
  };
  for (const file of buildFiles(plan)) writeFileSync(join(tree, file.outputPath), file.text);
  for (const file of runtimeFiles(plan)) cpSync(file.from, join(tree, file.outputPath));
}

function programSource(tree: string, path: string): BuildSource {
  return {
    originalPath: join(tree, path),
    outputPath: path,
    language: path.endsWith('.c') ? 'c' : 'c++',
    kernelFiles: [],
    options: { includePaths: [], macros: [], deviceTypes: [] },
    outputIncludePaths: [],
    hasMain: true,
    definesModules: [],
    usesModules: [],
    systemHeaders: [],
    usesOpenMp: false,
  };
}

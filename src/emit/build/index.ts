/**
 * The build files of an output tree. They hold only facts about the tree: the rules that use them
 * are shipped in `runtime-headers/make/`.
 */

import type { BuildPlan } from '../build-plan.js';
import type { GeneratedFile } from '../device-syntax.js';
import { cmakeFragment } from './cmake.js';
import { layOut } from './layout.js';
import { makefile } from './makefile.js';

export { runtimeFiles, type RuntimeFile } from './runtime-files.js';

export function buildFiles(plan: BuildPlan): GeneratedFile[] {
  const layout = layOut(plan.sources);
  return [
    { outputPath: 'acc2cuda.mk', text: makefile(layout, plan) },
    { outputPath: 'acc2cuda.cmake', text: cmakeFragment(layout, plan) },
  ];
}

/** Prints `acc2cuda.cmake`: lists that describe the tree to `runtime-headers/make/target.cmake`. */

import type { BuildPlan, BuildSource } from '../build-plan.js';
import { Writer } from '../writer.js';
import type { Layout } from './layout.js';

const HEADING = `# Adds the kernels and the runtime to a target that is built from this tree's sources:
#   include(path/to/acc2cuda.cmake)
#   acc2cuda_target(my_app)
# acc2cuda/make/target.cmake has the function.`;

/** A quoted argument that stays one element of a list. */
function argument(text: string): string {
  return `"${text.replace(/[\\"$;]/g, '\\$&').replaceAll('\n', '\\n')}"`;
}

/** The name under which the user's build lists a source: C++ with kernels has had another extension. */
function listedPath(source: BuildSource): string {
  const extension = /\.[^./\\]*$/;
  return source.outputPath.replace(extension, () => extension.exec(source.originalPath)?.[0] ?? '');
}

export function cmakeFragment(layout: Layout, plan: BuildPlan): string {
  const out = new Writer().line(HEADING).line();
  out.line('include("${CMAKE_CURRENT_LIST_DIR}/acc2cuda/make/target.cmake")');
  out.line(`acc2cuda_tree(${plan.hostOnly ? 'openmp-host' : plan.target} ${plan.memory})`);
  for (const source of layout.sources) {
    const listed = listedPath(source);
    if (source.kernelFiles.length === 0 && listed === source.outputPath) continue;
    const paths = [listed, source.outputPath, ...source.kernelFiles];
    out.line(`acc2cuda_source(${paths.map(argument).join(' ')})`);
  }
  return `${out.toString()}\n`;
}

/** Tests that need a compiler. Without it they are skipped, or with ACC2CUDA_NO_SKIP=1 they fail. */

import { test, type TestContext } from 'vitest';
import { findTool, type Tool, type ToolName } from '../../src/verify/toolchains.js';

export type { ToolName };

const probes = new Map<ToolName, Promise<Tool>>();

function probe(name: ToolName): Promise<Tool> {
  const tool = probes.get(name) ?? findTool(name);
  probes.set(name, tool);
  return tool;
}

/** Call it first in a test. `make` and the C and C++ compilers are implied. */
export async function need(context: TestContext, names: readonly ToolName[]): Promise<void> {
  const tools = await Promise.all((['make', 'c', 'c++', ...names] as const).map(probe));
  const missing = tools.find((tool) => tool.found === undefined);
  if (!missing) return;
  const reason = `needs ${missing.name}: ${missing.install ?? missing.purpose}`;
  if (process.env.ACC2CUDA_NO_SKIP === '1') throw new Error(reason);
  process.stderr.write(`skipped '${context.task.name}', which ${reason}\n`);
  context.skip(reason);
}

/** `testWith(['fortran', 'nvcc'], 'name', async () => {})`. */
export function testWith(
  names: readonly ToolName[],
  title: string,
  body: (context: TestContext) => Promise<void> | void,
): void {
  test(title, async (context) => {
    await need(context, names);
    await body(context);
  });
}

/** Compiles the C helpers of `runtime-headers/verify/`, which are linked or preloaded into programs. */

import { packagePath } from '../ir/package-root.js';
import { UsageError } from '../project/usage-error.js';
import { run, succeeded } from './process.js';
import { commandFrom } from './toolchains.js';

/** `output` ends in `.o` for an object; anything else is a shared library. */
export async function compileHelper(
  name: string,
  output: string,
  flags: readonly string[] = [],
): Promise<string> {
  const source = packagePath('runtime-headers/verify', `${name}.c`);
  const kind = output.endsWith('.o') ? '-c' : '-shared';
  const result = await run([
    ...commandFrom('CC', 'cc'),
    '-O1',
    '-fPIC',
    kind,
    source,
    '-o',
    output,
    ...flags,
  ]);
  if (succeeded(result)) return output;
  throw new UsageError(`cannot compile ${source}: ${result.stderr}`, 'set CC to a C11 compiler');
}

/** Words that start a program with `library` preloaded. The loader cannot be given every path. */
export function preloading(library: string | undefined): string[] {
  if (library === undefined || /[\s:$]/.test(library)) return [];
  return ['env', `LD_PRELOAD=${[library, process.env.LD_PRELOAD].filter(Boolean).join(':')}`];
}

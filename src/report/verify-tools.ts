/** What `doctor` prints. */

import type { Tool, ToolName } from '../verify/toolchains.js';
import { columns, printable } from './terminal.js';

function abilities(tools: readonly Tool[]): string[][] {
  const has = (name: ToolName): boolean => tools.some((tool) => tool.name === name && tool.found);
  const ability = (compiler: ToolName, gpu: ToolName, otherwise: string): string => {
    if (!has('make') || !has('c++')) return 'needs make and a C++ compiler';
    if (!has(compiler)) return `runs on ${otherwise}, and does not compile for a GPU`;
    return has(gpu) ? 'runs on the GPU' : `compiles for a GPU, and runs on ${otherwise}`;
  };
  return [
    ['--target cuda', ability('nvcc', 'nvidia-gpu', 'the CPU emulator')],
    ['--target hip', ability('hipcc', 'amd-gpu', 'the CPU emulator')],
    ['--target openmp', ability('gcc-offload', 'nvidia-gpu', 'the CPU')],
  ];
}

export function formatTools(tools: readonly Tool[], cache: string): string {
  const rows = tools.map(({ name, found, purpose, install }) => [
    name,
    printable(found ?? `not found; for ${purpose}${install ? `: ${install}` : ''}`),
  ]);
  return [
    ...columns(rows, ''),
    '',
    'Translating needs none of these. With them, verify',
    ...columns(abilities(tools), '  '),
    `and keeps the compiled runtime in ${cache}\n`,
  ].join('\n');
}

/** Finds the compilers and GPUs of this machine. */

import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { packagePath } from '../ir/package-root.js';
import { run, succeeded } from './process.js';

// prettier-ignore
export type ToolName =
  | 'make' | 'c' | 'c++' | 'fortran' | 'nvcc' | 'hipcc' | 'clang-offload' | 'gcc-offload' | 'mpi'
  | 'flang' | 'cmake'
  | 'nvidia-gpu' | 'amd-gpu';

export interface Tool {
  readonly name: ToolName;
  readonly purpose: string;
  /** Its version or model. Absent if it was not found. */
  readonly found?: string;
  /** How to get it, where it can be installed. */
  readonly install?: string;
}

interface Probe {
  readonly purpose: string;
  readonly install?: string;
  find(): Promise<string | undefined>;
}

/** A compiler's variable may hold several words, as in `CC="ccache gcc"`. */
export function commandFrom(variable: string, otherwise: string): string[] {
  return (process.env[variable]?.trim() || otherwise).split(/\s+/);
}

/** The first line of the command's output that matches. */
async function lineFrom(command: readonly string[], pattern = /\d/): Promise<string | undefined> {
  const result = await run(command, { env: { HIP_PLATFORM: 'amd' }, timeout: 30 });
  const lines = succeeded(result) ? result.stdout.split('\n') : [];
  return lines.find((line) => pattern.test(line))?.trim();
}

function versionOf(variable: string, otherwise: string, pattern?: RegExp): Probe['find'] {
  return () => lineFrom([...commandFrom(variable, otherwise), '--version'], pattern);
}

async function findOffloadClang(): Promise<string | undefined> {
  const clang = await lineFrom(['sh', packagePath('runtime-headers/make/find-clang.sh')], /clang/);
  return clang && lineFrom([clang, '--version']);
}

async function findOffloadGcc(): Promise<string | undefined> {
  const gcc = commandFrom('CC', 'cc');
  const tool = await lineFrom([...gcc, '-print-prog-name=accel/nvptx-none/mkoffload'], /./);
  return tool && isAbsolute(tool) ? lineFrom([...gcc, '--version']) : undefined;
}

async function findAmdGpu(): Promise<string | undefined> {
  return existsSync('/dev/kfd') ? lineFrom(['rocm_agent_enumerator'], /^gfx(?!000)/) : undefined;
}

const PROBES: Readonly<Record<ToolName, Probe>> = {
  make: {
    purpose: 'every build',
    install: 'apt-get install make',
    find: () => lineFrom(['make', '--version'], /GNU/),
  },
  c: { purpose: 'C sources', install: 'apt-get install gcc', find: versionOf('CC', 'cc') },
  'c++': {
    purpose: 'C++ sources, the runtime and the emulator',
    install: 'apt-get install g++',
    find: versionOf('CXX', 'g++'),
  },
  fortran: {
    purpose: 'Fortran sources',
    install: 'apt-get install gfortran',
    find: versionOf('FC', 'gfortran'),
  },
  nvcc: {
    purpose: 'compiling CUDA for a GPU',
    install: "install NVIDIA's CUDA toolkit and put nvcc on PATH",
    find: versionOf('NVCC', 'nvcc', /release/),
  },
  hipcc: {
    purpose: 'compiling HIP for a GPU',
    install: 'apt-get install hipcc libamdhip64-dev',
    find: versionOf('HIPCC', 'hipcc', /HIP version/),
  },
  'clang-offload': {
    purpose: 'running OpenMP C and C++ on a host offload device',
    install: 'apt-get install clang-22 clang-tools-22 lld-22 libomp-22-dev liboffload-22-dev',
    find: findOffloadClang,
  },
  'gcc-offload': {
    purpose: 'compiling OpenMP for a GPU',
    install: 'apt-get install gcc-12-offload-nvptx',
    find: findOffloadGcc,
  },
  mpi: {
    purpose: 'MPI programs',
    install: 'apt-get install mpich libmpich-dev',
    find: () => lineFrom([...commandFrom('MPICXX', 'mpicxx'), '-show'], /./),
  },
  flang: {
    purpose: 'Fortran sources, with FC=flang-22',
    install: 'apt-get install flang-22',
    find: async () =>
      (await lineFrom(['flang-22', '--version'])) ?? lineFrom(['flang', '--version']),
  },
  cmake: {
    purpose: 'builds that include acc2cuda.cmake',
    install: 'apt-get install cmake',
    find: () => lineFrom(['cmake', '--version']),
  },
  'nvidia-gpu': {
    purpose: 'running CUDA on hardware',
    find: () => lineFrom(['nvidia-smi', '-L'], /^GPU \d/),
  },
  'amd-gpu': { purpose: 'running HIP on hardware', find: findAmdGpu },
};

export async function findTool(name: ToolName): Promise<Tool> {
  const probe = PROBES[name];
  return { name, purpose: probe.purpose, found: await probe.find(), install: probe.install };
}

export function findAllTools(): Promise<Tool[]> {
  return Promise.all((Object.keys(PROBES) as ToolName[]).map(findTool));
}

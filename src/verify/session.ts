/** One call of `verify`: its options settled and checked, and the device that it will run on. */

import { existsSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { isAbsolute, normalize, resolve } from 'node:path';
import type { BuildPlan } from '../emit/build-plan.js';
import { causeOf, UsageError } from '../project/usage-error.js';
import { toleranceFrom } from './compare/numbers.js';
import type { Rules } from './compare/runs.js';
import type { VerifyOptions } from './options.js';
import { findTool, type ToolName } from './toolchains.js';

export interface Settings {
  readonly options: VerifyOptions;
  readonly cwd: string;
  readonly rules: Rules;
  readonly timeout: number;
  readonly jobs: number;
}

export interface Machine {
  /** make's `DEVICE` for the run. */
  readonly device: 'gpu' | 'cpu';
  /** The compiler that builds for a GPU, where that build is made. */
  readonly gpuCompiler?: string;
  readonly checked: boolean;
  readonly notes: readonly string[];
}

export interface Session extends Settings, Machine {}

const DEFAULT_TIMEOUT = 600;

function pattern(source: string): RegExp {
  try {
    return new RegExp(source);
  } catch (error) {
    throw new UsageError(`--ignore: ${causeOf(error)}`, 'give a JavaScript regular expression');
  }
}

export function staysBelow(path: string): boolean {
  return !isAbsolute(path) && normalize(path).split('/')[0] !== '..';
}

function checkPaths(options: VerifyOptions, cwd: string): void {
  const { inputs = [], stdin, translated, compareFiles = [] } = options;
  const missing = [...inputs, stdin, translated].find(
    (path) => path !== undefined && !existsSync(resolve(cwd, path)),
  );
  if (missing !== undefined) throw new UsageError(`'${missing}' does not exist`, 'check the path');
  if (stdin !== undefined && !statSync(resolve(cwd, stdin)).isFile()) {
    throw new UsageError(
      `'${stdin}' is not a file`,
      'each run reads --stdin anew, so save it first',
    );
  }
  const outside = compareFiles.find((path) => !staysBelow(path));
  if (outside !== undefined) {
    throw new UsageError(
      `--compare ${outside} is outside the directory in which the programs run`,
      'have the program write to a relative path, so that each run gets a file of its own',
    );
  }
}

function checkCombinations(options: VerifyOptions): void {
  const compares = options.compareData === true || (options.compareFiles?.length ?? 0) > 0;
  if (options.selfChecking && compares) {
    const help = 'leave out --self-checking, or --compare and --compare-data';
    throw new UsageError('--self-checking builds no original to compare with', help);
  }
  if (options.translated !== undefined && options.compareData) {
    throw new UsageError('--compare-data needs a fresh translation', 'leave out --translated');
  }
  if (options.profile && (options.check === false || options.device === 'gpu')) {
    const help = 'leave out --no-check and --device gpu';
    throw new UsageError("--profile counts with the emulator's checker", help);
  }
}

export function settle(options: VerifyOptions): Settings {
  const cwd = resolve(options.cwd ?? '.');
  checkPaths(options, cwd);
  checkCombinations(options);
  const rules: Rules = {
    tolerance: toleranceFrom(options),
    ignore: (options.ignore ?? []).map(pattern),
    anyOrder: (options.launcher?.length ?? 0) > 0,
    files: options.compareFiles ?? [],
  };
  const jobs = options.jobs ?? availableParallelism();
  return { options, cwd, rules, timeout: options.timeout ?? DEFAULT_TIMEOUT, jobs };
}

async function demand(name: ToolName): Promise<void> {
  const { found, purpose, install } = await findTool(name);
  if (found !== undefined) return;
  const help = install ?? 'leave out --device gpu to run on the CPU';
  throw new UsageError(`found no working '${name}', which is needed for ${purpose}`, help);
}

const GPU_TOOLS = {
  cuda: { compiler: 'nvcc', gpu: 'nvidia-gpu', label: 'nvcc' },
  hip: { compiler: 'hipcc', gpu: 'amd-gpu', label: 'hipcc' },
  openmp: { compiler: 'gcc-offload', gpu: 'nvidia-gpu', label: 'GCC for nvptx' },
} as const;

export async function surveyMachine(plan: BuildPlan, options: VerifyOptions): Promise<Machine> {
  const languages = new Set(plan.sources.map((source) => source.language));
  await Promise.all((['make', 'c++', ...languages] as const).map(demand));
  const emulated = plan.target !== 'openmp';
  if (options.profile && !emulated) {
    throw new UsageError('--profile counts on the emulator', 'use --target cuda or --target hip');
  }
  const onCpu = { device: 'cpu', checked: emulated && options.check !== false, notes: [] } as const;
  if (plan.hostOnly) return onCpu;

  const { compiler, gpu, label } = GPU_TOOLS[plan.target];
  if (options.device === 'gpu') await Promise.all([demand(compiler), demand(gpu)]);
  else if (options.gpuBuild === false) return onCpu;
  else if ((await findTool(compiler)).found === undefined) {
    return { ...onCpu, notes: [`not compiled for a GPU: ${label} was not found`] };
  }
  const mayUseGpu = options.device !== 'cpu' && !options.profile;
  const hasGpu = mayUseGpu && (await findTool(gpu)).found !== undefined;
  return { ...onCpu, gpuCompiler: label, ...(hasGpu && { device: 'gpu', checked: false }) };
}

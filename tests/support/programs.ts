/** Translating, building and running whole programs, each in one call. */

import { join } from 'node:path';
import { expect } from 'vitest';
import { translate, type SourceOptions, type Translation } from '../../src/project/index.js';
import { formatDiagnostics } from '../../src/report/diagnostics.js';
import { formatProgram } from '../../src/report/verify-text.js';
import { openCache } from '../../src/verify/cache.js';
import {
  verify,
  type ProgramResult,
  type VerifyOptions,
  type VerifyResult,
} from '../../src/verify/index.js';
import { run, succeeded, type Finished } from '../../src/verify/process.js';
import { scratch, writeFiles, type Files } from './files.js';

/** Tests run little, so compiling is what they wait for. */
const QUICK = '-O0';

/** Verifies `files` on the CPU, with the checker and without a GPU compiler, unless `options` say otherwise. */
export function verifyFiles(
  files: Files,
  options: Partial<VerifyOptions> = {},
): Promise<VerifyResult> {
  const directory = scratch();
  const cwd = join(directory, 'src');
  writeFiles(cwd, files);
  return verify({
    sources: ['.'],
    cwd,
    config: false,
    keep: join(directory, 'work'),
    device: 'cpu',
    gpuBuild: false,
    timeout: 300,
    jobs: 1,
    ...options,
    cFlags: [QUICK, ...(options.cFlags ?? [])],
    fortranFlags: [QUICK, ...(options.fortranFlags ?? [])],
  });
}

/** All that the command would print. */
export function describeResult({ diagnostics, programs }: VerifyResult): string {
  const described = programs.map(
    (program) => formatDiagnostics(program.findings, false) + formatProgram(program, false),
  );
  return formatDiagnostics(diagnostics, false) + described.join('');
}

/** Translates, builds both versions, runs them, and fails with the report unless they agree. Gives the first program's result. */
export async function expectVerified(
  files: Files,
  options: Partial<VerifyOptions> = {},
): Promise<ProgramResult> {
  const result = await verifyFiles(files, options);
  expect(result.exitStatus, describeResult(result)).toBe(0);
  return result.programs[0];
}

/** Translates `files` into a scratch tree. */
export async function translateFiles(
  files: Files,
  options: Partial<SourceOptions> = {},
): Promise<{ readonly tree: string; readonly translation: Translation }> {
  const directory = scratch();
  const [cwd, tree] = [join(directory, 'src'), join(directory, 'out')];
  writeFiles(cwd, files);
  return {
    tree,
    translation: await translate({ sources: ['.'], cwd, config: false, ...options, output: tree }),
  };
}

/** Runs `make -f acc2cuda.mk` with the shared cache, and fails unless it succeeds: `make(tree, 'DEVICE=cpu')`. */
export async function make(tree: string, ...words: string[]): Promise<Finished> {
  const flags = { CFLAGS: QUICK, CXXFLAGS: QUICK, FFLAGS: QUICK };
  const env = { ...flags, ACC2CUDA_CACHE: openCache() };
  const result = await run(['make', '-f', 'acc2cuda.mk', ...words], { cwd: tree, env });
  expect(succeeded(result), result.stdout + result.stderr).toBe(true);
  return result;
}

/** Runs `bin/NAME` of a built tree. */
export function runProgram(
  tree: string,
  name: string,
  env: Record<string, string> = {},
): Promise<Finished> {
  return run([join(tree, 'bin', name)], { cwd: tree, env, timeout: 300 });
}

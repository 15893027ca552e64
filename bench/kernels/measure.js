// Builds and runs one version of a program, and gives its counts.
//
// A version has `forEmulator(flags)` and `forGpu(flags)`, which build it and give the program's path,
// and `kernelFiles()`, which after either gives its CUDA sources and what they need to compile.

import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { devNull } from 'node:os';
import { basename, extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const HAND_RULES = fileURLToPath(new URL('hand.mk', import.meta.url));

function run([command, ...words], env = {}) {
  const options = { encoding: 'utf8', env: { ...process.env, ...env }, maxBuffer: 1 << 28 };
  const { status, error, stdout, stderr } = spawnSync(command, words, options);
  if (status !== 0) throw new Error(`${command} ${words.join(' ')}\n${error ?? stdout + stderr}`);
  return stdout + stderr;
}

/** Registers are counted for an A100 unless there is a GPU to run on. */
export const hasGpu = /^GPU/.test(spawnSync('nvidia-smi', ['-L']).stdout?.toString() ?? '');
const architecture = hasGpu ? 'native' : 'sm_80';

/** `work` is a directory that all versions share, and `directory` this version's own. */
export function handWritten(source, directory, work) {
  mkdirSync(directory, { recursive: true });
  return {
    forEmulator(flags) {
      const program = join(directory, 'emulated');
      const settings = [`SOURCE=${source}`, `PROGRAM=${program}`, `FLAGS=${flags.join(' ')}`];
      run(['make', '-f', HAND_RULES, `EMULATOR_BUILD=${join(work, 'emulator')}`, ...settings]);
      return program;
    },
    forGpu(flags) {
      const program = join(directory, 'compiled');
      run(['nvcc', `-arch=${architecture}`, '-O2', ...flags, source, '-o', program]);
      return program;
    },
    kernelFiles: () => ({ files: [source], flags: [] }),
  };
}

/** The first of `sources` holds the main program. */
export function translated(sources, directory, work) {
  const build = (flags, ...settings) => {
    rmSync(directory, { recursive: true, force: true });
    run([process.execPath, CLI, ...sources, '-o', directory, ...flags]);
    run(['make', '-C', directory, '-f', 'acc2cuda.mk', ...settings], {
      ACC2CUDA_CACHE: process.env.ACC2CUDA_CACHE ?? join(work, 'cache'),
    });
    return join(directory, 'bin', basename(sources[0], extname(sources[0])));
  };
  return {
    forEmulator: (flags) => build(flags, 'DEVICE=cpu', 'CHECK=1'),
    forGpu: (flags) => build(flags, `GPU_ARCH=${architecture}`),
    kernelFiles: () => ({
      files: readdirSync(directory, { recursive: true })
        .filter((path) => path.endsWith('_kernels.cu'))
        .map((path) => join(directory, path)),
      flags: [`-I${directory}`, '--expt-relaxed-constexpr'],
    }),
  };
}

function printed(output, word) {
  return Number(new RegExp(`^${word} +(\\S+)`, 'm').exec(output)?.[1]);
}

/** The emulator's counts over the whole run, and the defects that its checker saw. */
export function count(version, flags) {
  const program = version.forEmulator(flags);
  const report = `${program}.jsonl`;
  rmSync(report, { force: true });
  const output = run([program], {
    ACC2CUDA_EMULATOR_REPORT: report,
    ACC2CUDA_EMULATOR_PROFILE: '1',
  });
  const records = readFileSync(report, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const ofType = (type) => records.filter((record) => record.type === type);
  const total = (field) => ofType('kernel').reduce((sum, kernel) => sum + (kernel[field] ?? 0), 0);
  const [summary] = ofType('summary');
  return {
    checksum: printed(output, 'checksum'),
    findings: ofType('finding').map((finding) => finding.message),
    kernels: ofType('kernel').map(({ kernel }) => kernel.replace(/<.*/s, '')),
    sectors: total('sectors'),
    threads: total('threads'),
    barriers: total('barriers'),
    launches: summary.launches,
    bytes: summary.bytesToDevice + summary.bytesToHost,
  };
}

const PTXAS_ENTRY =
  /Function properties for (\S+)\s+(\d+) bytes stack frame, (\d+) bytes spill stores.*\s.*?Used (\d+) registers/g;

/** The most that any of `kernels` takes, by ptxas. */
export function resources(version, flags, kernels) {
  const own = version.kernelFiles();
  const nvcc = [
    'nvcc',
    '-std=c++17',
    `-arch=${architecture}`,
    '-cubin',
    '-Xptxas',
    '-v',
    '-o',
    devNull,
  ];
  const log = own.files.map((file) => run([...nvcc, ...own.flags, ...flags, file])).join('');
  const entries = [...log.matchAll(PTXAS_ENTRY)].filter(([, symbol]) =>
    kernels.some((name) => symbol.includes(`${name.length}${name}`)),
  );
  if (entries.length === 0) throw new Error(`ptxas reported none of ${kernels.join(', ')}`);
  const most = (index) => Math.max(...entries.map((entry) => Number(entry[index])));
  return { stack: most(2), spills: most(3), registers: most(4) };
}

/** The best of three runs on the GPU. */
export function time(version, flags) {
  const program = version.forGpu(flags);
  const outputs = [1, 2, 3].map(() => run([program]));
  return {
    seconds: Math.min(...outputs.map((output) => printed(output, 'seconds'))),
    checksum: printed(outputs[0], 'checksum'),
  };
}

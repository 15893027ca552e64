/** `acc2cuda verify`. */

import { UsageError } from '../project/usage-error.js';
import { formatDiagnostics } from '../report/diagnostics.js';
import { wantsColour } from '../report/terminal.js';
import { formatJunit } from '../report/verify-junit.js';
import { formatProgram, formatTally } from '../report/verify-text.js';
import { parse } from 'shell-quote';
import { verify, type VerifyOptions, type VerifyResult } from '../verify/index.js';
import type { Arguments, Command, Flags } from './command.js';
import { SOURCE_FLAGS, sourceOptions } from './source-flags.js';

const DEVICES = ['auto', 'gpu', 'cpu'] as const;

const FLAGS: Flags = {
  format: { choices: ['text', 'json', 'junit'], help: 'the form of the report (default: text)' },
  program: { value: 'NAME', help: 'verify only this program of the tree' },
  translated: { value: 'OUT', help: 'verify the translation in OUT, edits included' },
  keep: { value: 'DIR', help: 'build and run in DIR, and leave it' },
  device: { choices: DEVICES, help: 'where to run (default: the GPU, if there is one)' },
  'no-gpu-build': { help: 'do not compile for a GPU, and run on the CPU' },
  'no-check': { help: 'run the emulator without its checker, which is faster' },
  'warp-size': { choices: ['32', '64'], help: "the emulator's warp width for HIP (default: 64)" },
  profile: { help: 'count threads, memory sectors and transfers, and give advice' },
  cflags: { value: 'FLAGS', help: 'more flags for the C and C++ compilers' },
  fflags: { value: 'FLAGS', help: 'more flags for the Fortran compiler' },
  ldflags: { value: 'FLAGS', help: 'more flags and libraries for the linker' },
  stdin: { value: 'FILE', help: 'give FILE to the programs as standard input' },
  input: { value: 'PATH', help: 'copy a file or directory to where the programs run' },
  launcher: { value: 'COMMAND', help: 'start the programs with COMMAND, such as "mpirun -n 2"' },
  timeout: { value: 'SECONDS', help: 'the limit for each run; 0 for none (default: 600)' },
  'self-checking': { help: 'build no original, and take exit status 0 as the verdict' },
  compare: { value: 'FILE', help: 'also compare a file that the programs write' },
  'compare-data': { help: 'also compare the data that each region hands back' },
  ignore: { value: 'REGEX', help: 'do not compare the lines that match' },
  rtol: { value: 'X', help: 'relative tolerance (default: 1e-5, or 1 in the last digit)' },
  atol: { value: 'X', help: 'absolute tolerance (default: 1e-12)' },
  ulps: { value: 'N', help: 'tolerance in units in the last place' },
};

/** Splits as a shell does, though no shell runs the result. */
function words(args: Arguments, flag: string): string[] {
  return args
    .strings(flag)
    .flatMap((text) => parse(text, (name) => `$${name}`))
    .map((word) => {
      if (typeof word === 'string') return word;
      if ('pattern' in word) return word.pattern;
      throw new UsageError(
        `--${flag} takes words, and no shell syntax`,
        'quote the character, or use a script',
      );
    });
}

function verifyOptions(args: Arguments): VerifyOptions {
  return {
    ...sourceOptions(args),
    programs: args.strings('program'),
    translated: args.string('translated'),
    keep: args.string('keep'),
    device: args.choice('device', DEVICES),
    gpuBuild: !args.has('no-gpu-build'),
    check: !args.has('no-check'),
    warpSize: ([32, 64] as const).find((size) => size === args.count('warp-size')),
    profile: args.has('profile'),
    cFlags: words(args, 'cflags'),
    fortranFlags: words(args, 'fflags'),
    linkFlags: words(args, 'ldflags'),
    arguments: args.rest,
    stdin: args.string('stdin'),
    inputs: args.strings('input'),
    launcher: words(args, 'launcher'),
    timeout: args.number('timeout'),
    selfChecking: args.has('self-checking'),
    compareFiles: args.strings('compare'),
    compareData: args.has('compare-data'),
    ignore: args.strings('ignore'),
    relativeTolerance: args.number('rtol'),
    absoluteTolerance: args.number('atol'),
    ulps: args.number('ulps'),
  };
}

/** On a terminal, one line that says what takes the time. */
function showStage(stage: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${stage}`);
}

function printText({ diagnostics, programs }: VerifyResult): void {
  const colour = wantsColour(process.stderr);
  process.stderr.write(formatDiagnostics(diagnostics, colour));
  for (const program of programs) {
    process.stderr.write(formatDiagnostics(program.findings, colour));
    process.stdout.write(formatProgram(program, wantsColour(process.stdout)));
    process.stderr.write(formatDiagnostics(program.profile?.advice ?? [], colour));
  }
  process.stdout.write(formatTally(programs));
}

export const verifyCommand: Command = {
  usage: 'verify SRC... [options] [-- ARGS]',
  description: 'Build the original and its translation, run both with ARGS, and compare them.',
  flags: { ...FLAGS, ...SOURCE_FLAGS },
  takesRest: true,
  async run(args) {
    const result = await verify({
      ...verifyOptions(args),
      onStage: (stage) => showStage(`${stage}...`),
    }).finally(() => showStage(''));
    const format = args.string('format');
    if (format === 'json') process.stdout.write(`${JSON.stringify(result, undefined, 2)}\n`);
    else if (format === 'junit') process.stdout.write(formatJunit(result));
    else printText(result);
    return result.exitStatus;
  },
};

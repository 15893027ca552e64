/** `--help`, made from a command's table of flags. */

import { takesValue, type Command, type Flag } from './command.js';

const HELP_COLUMN = 32;

const OVERVIEW = `Translates OpenACC in C, C++ and Fortran to CUDA, HIP or OpenMP target.

  acc2cuda SRC... -o OUT            translate files or trees
  acc2cuda verify SRC... [-- ARGS]  build both versions, run them, compare
  acc2cuda explain SRC...           what each region becomes, and why
  acc2cuda diff SRC...              the migration as a patch or a review
  acc2cuda doctor                   which compilers and GPUs were found

acc2cuda COMMAND --help lists a command's options, and --version prints the version.
Exit status: 0 all done; 1 something is untranslated, different or defective;
2 the call, a file or a toolchain was the problem.
`;

function flagLine(name: string, flag: Flag): string {
  const short = flag.short ? `-${flag.short},` : '   ';
  const value = takesValue(flag) ? ` ${flag.choices?.join('|') ?? flag.value ?? ''}` : '';
  const left = `  ${short} --${name}${value}`;
  const gap = left.length + 2 > HELP_COLUMN ? `\n${' '.repeat(HELP_COLUMN)}` : '';
  return (gap ? left + gap : left.padEnd(HELP_COLUMN)) + flag.help;
}

export function helpFor(command: Command): string {
  const flags = Object.entries(command.flags).map(([name, flag]) => `${flagLine(name, flag)}\n`);
  return `Usage: acc2cuda ${command.usage}\n${command.description}\n\n${flags.join('')}`;
}

export function overview(defaultCommand: Command): string {
  return `${OVERVIEW}\n${helpFor(defaultCommand)}`;
}

/** Picks the command, runs it, and turns whatever it throws into a message and an exit status. */

import { existsSync } from 'node:fs';
import { didYouMean } from '../project/spelling.js';
import { causeOf, errorCode, UsageError } from '../project/usage-error.js';
import { paint, printable, wantsColour } from '../report/terminal.js';
import { packageVersion } from '../report/version.js';
import { parseArguments, type Command } from './command.js';
import { helpFor, overview } from './help.js';

const COMMANDS = new Map<string, () => Promise<Command>>([
  ['diff', async () => (await import('./diff.js')).diffCommand],
  ['explain', async () => (await import('./explain.js')).explainCommand],
  ['verify', async () => (await import('./verify.js')).verifyCommand],
  ['doctor', async () => (await import('./doctor.js')).doctorCommand],
]);

async function defaultCommand(): Promise<Command> {
  return (await import('./translate.js')).translateCommand;
}

function checkForMisspeltCommand(word: string): void {
  const help = didYouMean(word, [...COMMANDS.keys()]);
  if (help && !existsSync(word)) throw new UsageError(`unknown command '${word}'`, help);
}

async function run(words: readonly string[]): Promise<number> {
  const [first = ''] = words;
  const named = await COMMANDS.get(first)?.();
  if (!named) checkForMisspeltCommand(first);
  const command = named ?? (await defaultCommand());
  const flags = { ...command.flags, help: { short: 'h', help: '' }, version: { help: '' } };
  const args = parseArguments(words.slice(named ? 1 : 0), { ...command, flags });
  if (words.length === 0) {
    process.stderr.write(overview(command));
    return 2;
  }
  if (args.has('version')) process.stdout.write(`${packageVersion()}\n`);
  else if (args.has('help')) process.stdout.write(named ? helpFor(named) : overview(command));
  else return command.run(args);
  return 0;
}

function helpAfter(error: unknown): string {
  if (error instanceof UsageError) return printable(error.help);
  if (process.env.ACC2CUDA_DEBUG === '1' && error instanceof Error) return error.stack ?? '';
  return 'run again with ACC2CUDA_DEBUG=1 to see where it happened';
}

function report(error: unknown): void {
  const colour = wantsColour(process.stderr);
  const isSystemError = error instanceof Error && errorCode(error) !== undefined;
  const message = printable(isSystemError ? error.message : causeOf(error));
  process.stderr.write(`acc2cuda: ${paint('red', 'error:', colour)} ${message}\n`);
  process.stderr.write(`${paint('cyan', 'help:', colour)} ${helpAfter(error)}\n`);
  process.exitCode = 2;
}

// A reader such as `head` may close the pipe early, which is no failure.
process.stdout.on('error', (error) => errorCode(error) === 'EPIPE' || report(error));
process.stderr.on('error', () => undefined);

run(process.argv.slice(2)).then((status) => (process.exitCode ??= status), report);

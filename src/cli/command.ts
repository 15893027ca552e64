/**
 * Commands and their flags, as tables from which both the parser and the help are made. Parsing is
 * Node's `parseArgs`, which reads `-DNAME=1` and `-Iinclude` as a compiler does.
 */

import { parseArgs } from 'node:util';
import { UsageError } from '../project/usage-error.js';
import { didYouMean } from '../project/spelling.js';

export interface Flag {
  readonly short?: string;
  /** The name of its value in the help: `DIR`. A flag with neither this nor `choices` is a switch. */
  readonly value?: string;
  readonly choices?: readonly string[];
  readonly help: string;
}

/** By long name. */
export type Flags = Readonly<Record<string, Flag>>;

export interface Command {
  /** Without the leading `acc2cuda`. */
  readonly usage: string;
  readonly description: string;
  readonly flags: Flags;
  /** Whether words after `--` are kept apart, in `Arguments.rest`. */
  readonly takesRest?: boolean;
  /** Gives the exit status. A `UsageError` is printed by the caller. */
  run(args: Arguments): Promise<number>;
}

interface GivenFlag {
  readonly name: string;
  readonly value: string;
}

/** A parsed command line. Any flag may be repeated; where one value is wanted, the last counts. */
export class Arguments {
  readonly positionals: string[] = [];
  readonly rest: string[] = [];
  /** In the order given. */
  readonly flags: GivenFlag[] = [];

  has(name: string): boolean {
    return this.flags.some((flag) => flag.name === name);
  }

  strings(name: string): string[] {
    return this.flags.filter((flag) => flag.name === name).map((flag) => flag.value);
  }

  string(name: string): string | undefined {
    return this.strings(name).at(-1);
  }

  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const value = this.string(name);
    return choices.find((choice) => choice === value);
  }

  /** Zero or more. */
  number(name: string): number | undefined {
    return this.numeric(name, 'a number that is not negative', (value) => value >= 0);
  }

  /** One or more. */
  count(name: string): number | undefined {
    const isCount = (value: number): boolean => Number.isInteger(value) && value > 0;
    return this.numeric(name, 'a whole number above zero', isCount);
  }

  private numeric(name: string, what: string, fits: (n: number) => boolean): number | undefined {
    const text = this.string(name);
    if (text === undefined) return undefined;
    const value = text.trim() === '' ? NaN : Number(text);
    if (Number.isFinite(value) && fits(value)) return value;
    throw new UsageError(`--${name} cannot be '${text}'`, `give ${what}`);
  }
}

export function takesValue(flag: Flag): boolean {
  return flag.value !== undefined || flag.choices !== undefined;
}

function checkedValue(spelling: string, flag: Flag, value: string | undefined): string {
  if (!takesValue(flag)) {
    if (value === undefined) return '';
    throw new UsageError(`${spelling} takes no value`, `write ${spelling} alone`);
  }
  const choices = flag.choices?.join(', ');
  if (value === undefined) {
    const wanted = choices ? `one of ${choices}` : (flag.value ?? '');
    throw new UsageError(`${spelling} needs a value`, `follow it with ${wanted}`);
  }
  if (flag.choices?.includes(value) === false) {
    throw new UsageError(`${spelling} cannot be '${value}'`, `choose one of ${choices ?? ''}`);
  }
  return value;
}

function unknownFlag(spelling: string, flags: Flags): UsageError {
  const known = Object.keys(flags).map((name) => `--${name}`);
  const help = didYouMean(spelling, known) ?? '--help lists the options';
  return new UsageError(`unknown option '${spelling}'`, help);
}

export function parseArguments(words: readonly string[], command: Command): Arguments {
  const options = Object.fromEntries(
    Object.entries(command.flags).map(([name, flag]) => {
      const type = takesValue(flag) ? ('string' as const) : ('boolean' as const);
      return [name, flag.short ? { type, short: flag.short } : { type }];
    }),
  );
  const { tokens } = parseArgs({ args: [...words], options, strict: false, tokens: true });
  const args = new Arguments();
  let plainWords = args.positionals;
  for (const token of tokens) {
    if (token.kind === 'positional') plainWords.push(token.value);
    else if (token.kind === 'option-terminator') {
      if (command.takesRest) plainWords = args.rest;
    } else {
      const flag = Object.hasOwn(command.flags, token.name) ? command.flags[token.name] : undefined;
      if (!flag) throw unknownFlag(token.rawName, command.flags);
      // In `-o --force`, the value has been forgotten.
      const isNextFlag = token.inlineValue === false && token.value.startsWith('--');
      const value = checkedValue(token.rawName, flag, isNextFlag ? undefined : token.value);
      args.flags.push({ name: token.name, value });
    }
  }
  return args;
}

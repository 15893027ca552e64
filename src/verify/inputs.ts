/**
 * The files that a program finds where it runs. Each run gets copies in a directory of its own, so
 * that no run sees another's output and none can change the user's files.
 */

import { constants, cpSync, existsSync, mkdirSync, statSync } from 'node:fs';
import { basename, dirname, join, posix, resolve } from 'node:path';
import { sourcesNear, type ProgramLayout } from '../emit/build/layout.js';
import { causeOf, UsageError } from '../project/usage-error.js';
import { staysBelow } from './session.js';
import type { Subject } from './subject.js';

export interface Inputs {
  /** From a path below the run's directory to the absolute path of what is copied there. */
  readonly files: ReadonlyMap<string, string>;
  readonly arguments: readonly string[];
}

type Copy = readonly [to: string, from: string];

const FILE_NAME_LITERAL = /["']([\w.][\w./-]*)["']/g;

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

/** What the tree holds beside and below the main program, sources aside. */
function neighbours({ translation }: Subject, program: ProgramLayout): Copy[] {
  const sources = new Set(translation.plan.sources.map((source) => source.originalPath));
  const home = posix.dirname(program.main.outputPath);
  return translation.files.flatMap((file): Copy[] => {
    if (file.kind !== 'copied' || sources.has(file.original.path)) return [];
    const path = posix.relative(home, file.path);
    return staysBelow(path) ? [[path, file.original.path]] : [];
  });
}

/** Files that the source names in a string, and that exist where a user might run it from. */
function namedInSource(subject: Subject, program: ProgramLayout): Copy[] {
  const { session, translation, sources } = subject;
  const bases = [dirname(program.main.originalPath), translation.root, session.cwd];
  const names = sourcesNear(subject.layout, program).flatMap((source) =>
    Array.from(sources.text(source.originalPath).matchAll(FILE_NAME_LITERAL), (m) => m[1] ?? ''),
  );
  return [...new Set(names)].filter(staysBelow).flatMap((name): Copy[] => {
    const from = bases.map((base) => join(base, name)).find(isFile);
    return from === undefined ? [] : [[name, from]];
  });
}

export function inputsOf(subject: Subject, program: ProgramLayout): Inputs {
  const { options, cwd, rules } = subject.session;
  const words = options.arguments ?? [];
  const exists = (word: string): boolean => word !== '' && existsSync(resolve(cwd, word));
  const here = (path: string): Copy => [
    staysBelow(path) ? path : basename(path),
    resolve(cwd, path),
  ];
  const inArguments = words.map((word) => word.replace(/^-[^=]*=/, ''));
  const found = [
    ...neighbours(subject, program),
    ...namedInSource(subject, program),
    ...inArguments.filter((word) => exists(word) && staysBelow(word)).map(here),
  ];
  // An output left by an earlier run would pass for one that this run wrote.
  const outputs = new Set(rules.files.map((path) => posix.normalize(path)));
  const fresh = found.filter(([to]) => !outputs.has(posix.normalize(to)));
  return {
    files: new Map([...fresh, ...(options.inputs ?? []).map(here)]),
    arguments: words.map((word) => (exists(word) && !staysBelow(word) ? resolve(cwd, word) : word)),
  };
}

export function placeInputs(inputs: Inputs, directory: string): void {
  mkdirSync(directory, { recursive: true });
  for (const [to, from] of inputs.files) {
    try {
      const how = { recursive: true, dereference: true, mode: constants.COPYFILE_FICLONE };
      cpSync(from, join(directory, to), how);
    } catch (error) {
      const help = 'name a file or directory that can be read and does not hold --keep';
      throw new UsageError(`cannot copy the input ${from}: ${causeOf(error)}`, help);
    }
  }
}

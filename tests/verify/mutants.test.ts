/**
 * `verify` can fail: generated code of the corpus is broken in one place at a time, and each mutant
 * must be caught. A run takes the first mutant of each kind; ACC2CUDA_MUTANTS=all takes every one.
 */

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { packagePath } from '../../src/ir/package-root.js';
import {
  describeResult,
  testWith,
  translateFiles,
  verifyFiles,
  type Files,
} from '../support/index.js';

const ALL = process.env.ACC2CUDA_MUTANTS === 'all';
const PROGRAMS = [
  'vector-add',
  'async-pipeline',
  'multigrid-residual',
  'pi',
  'jacobi',
  'himeno',
  'matmul',
];

const MACROS = ['-DDROPPED(...)=(void)0', '-DPLAIN_ADD(to,value)=(*(to)+=(value))'];

const MUTATIONS: Record<string, [RegExp, string]> = {
  'a dropped copy in': [/ACC2CUDA_CHECK(?=\([^;]*HostToDevice)/g, 'DROPPED'],
  'a dropped copy back': [/ACC2CUDA_CHECK(?=\([^;]*DeviceToHost)/g, 'DROPPED'],
  'a dropped mapping': [/ACC2CUDA_COPY(IN|OUT)?\b/g, 'ACC2CUDA_CREATE'],
  // One that ends a gang loop matters only where a gang makes several trips, and here none does.
  'a dropped barrier': [/__syncthreads\(\);(?!\s*})/g, ''],
  'a dropped wait': [/acc2cuda_wait\w*(?=\()/g, 'DROPPED'],
  'a dropped atomic': [/acc2cuda::atomic_add\(|\w+_tally\.add\(\w+, /g, 'PLAIN_ADD('],
  'a loop that starts late': [/(?<=acc2cuda::(grid_x|block_threads)\()/g, '1 + '],
  'a loop that runs on': [/(?<=if \([^;]*>= )(?=[^;&|]*\)\s*return;)/g, '1 + '],
};

interface Mutant {
  readonly kind: string;
  readonly folder: string;
  readonly file: string;
  /** Which match in the file. */
  readonly ordinal: number;
}

function filesIn(directory: string, prefix: string): Files {
  return Object.fromEntries(
    readdirSync(directory).map((name) => [
      `${prefix}/${name}`,
      readFileSync(join(directory, name), 'utf8'),
    ]),
  );
}

function corpusAs(
  folders: readonly string[],
  nameOf: (folder: string, index: number) => string,
): Files {
  return Object.assign(
    {},
    ...folders.map((folder, index) =>
      filesIn(packagePath('corpus', folder), nameOf(folder, index)),
    ),
  );
}

async function findMutants(): Promise<Mutant[]> {
  const { tree } = await translateFiles(corpusAs(PROGRAMS, (folder) => folder));
  return Object.entries(MUTATIONS).flatMap(([kind, [pattern]]) => {
    const found = PROGRAMS.flatMap((folder) =>
      readdirSync(join(tree, folder)).flatMap((file) => {
        const matches = [...readFileSync(join(tree, folder, file), 'utf8').matchAll(pattern)];
        return matches.map((_, ordinal) => ({ kind, folder, file, ordinal }));
      }),
    );
    expect(found, `the corpus has no place for ${kind}`).not.toEqual([]);
    return ALL ? found : found.slice(0, 1);
  });
}

testWith([], 'every mutant is caught, and the unbroken program is not', async () => {
  const mutants = await findMutants();
  const files = corpusAs(
    [...mutants.map(({ folder }) => folder), PROGRAMS[0]],
    (_, index) => `m${index}`,
  );
  const { tree } = await translateFiles(files);
  mutants.forEach(({ kind, file, ordinal }, index) => {
    const [pattern, replacement] = MUTATIONS[kind];
    const path = join(tree, `m${index}`, file);
    let seen = 0;
    writeFileSync(
      path,
      readFileSync(path, 'utf8').replace(pattern, (match) =>
        seen++ === ordinal ? replacement : match,
      ),
    );
  });

  const result = await verifyFiles(files, { translated: tree, cFlags: MACROS });
  const verdictOf = (index: number) =>
    result.programs.find(({ source }) => source.startsWith(`m${index}/`))?.verdict ?? '';
  const missed = mutants.filter(
    (_, index) => !['different', 'defective'].includes(verdictOf(index)),
  );
  expect(missed, describeResult(result)).toEqual([]);
  expect(verdictOf(mutants.length)).toBe('verified');
  if (ALL) console.info(`${mutants.length} mutants were caught`);
});

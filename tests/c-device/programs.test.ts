/** Each entry of programs/ packs many features into one program, which must match its original. */

import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect } from 'vitest';
import { packagePath } from '../../src/ir/package-root.js';
import { expectVerified, make, testWith, translateFiles, type Files } from '../support/index.js';

const PROGRAMS = packagePath('tests', 'c-device', 'programs');

const FOR_NVCC = ['c-meaning.c', 'classes.cpp', 'files', 'generic.cpp'];

function filesAt(path: string): Files {
  const paths = statSync(path).isDirectory()
    ? readdirSync(path).map((name) => join(path, name))
    : [path];
  return Object.fromEntries(paths.map((each) => [basename(each), readFileSync(each, 'utf8')]));
}

describe.each(readdirSync(PROGRAMS))('%s', (name) => {
  const files = filesAt(join(PROGRAMS, name));

  testWith([], 'matches its original', async () => {
    const { regionsNotRun } = await expectVerified(files);
    expect(regionsNotRun).toEqual([]);
  });

  if (!FOR_NVCC.includes(name)) return;
  // The emulator cannot tell whether a function is marked for the device; nvcc can.
  testWith(['nvcc'], 'compiles and links with nvcc, without warnings', async () => {
    const { tree } = await translateFiles(files);
    expect((await make(tree, 'DEVICE=gpu')).stderr).toBe('');
  });
});

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { run } from '../../src/verify/process.js';
import { findTool } from '../../src/verify/toolchains.js';
import { make, runProgram, testWith, translateFiles } from '../support/index.js';

const directory = join(import.meta.dirname, 'programs');
const programs = Object.fromEntries(
  readdirSync(directory).map((name) => [name, readFileSync(join(directory, name), 'utf8')]),
);

/** The programs check themselves. */
async function expectPassing(data: 'auto' | 'table', ...words: string[]): Promise<void> {
  const { tree, translation } = await translateFiles(programs, { data });
  expect(translation.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  await make(tree, 'DEVICE=cpu', ...words);
  for (const file of Object.keys(programs)) {
    const { ending, stdout, stderr } = await runProgram(tree, file.replace(/\..*/, ''));
    expect(ending, `${file}: ${stdout}${stderr}`).toEqual({ kind: 'exit', status: 0 });
  }
  const strided = await run([join(tree, 'bin/data'), 'strided'], { cwd: tree });
  expect(strided.stderr).toContain('must be contiguous');
}

testWith(['fortran'], 'host code is standard Fortran that stays right when it is optimised', () =>
  expectPassing('auto', 'FFLAGS=-O2 -std=f2018 -ffree-line-length-132'),
);

testWith(['fortran'], 'it is right with the present table, bounds checks and other macros', () =>
  expectPassing('table', 'FFLAGS=-fcheck=bounds', 'CPPFLAGS=-DNEGATE'),
);

testWith(['flang'], 'it is right under flang', async () => {
  const { found } = await findTool('flang');
  await expectPassing(
    'auto',
    `FC=${/version 22/.test(found ?? '') ? 'flang-22' : 'flang'}`,
    'FFLAGS=-O2',
  );
});

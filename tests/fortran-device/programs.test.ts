/** The programs beside this file give in kernels what they give on the host. */

import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { findTool } from '../../src/verify/toolchains.js';
import { expectVerified, make, runProgram, testWith, translateFiles } from '../support/index.js';

const folder = new URL('programs/', import.meta.url);
const source = (name: string) => ({ [name]: readFileSync(new URL(name, folder), 'utf8') });

for (const name of readdirSync(folder)) {
  testWith(['fortran'], `${name} matches its original`, async () => {
    await expectVerified(source(name));
  });
}

testWith(
  ['fortran', 'flang'],
  "kernels read flang's descriptors as they read gfortran's",
  async () => {
    const { found } = await findTool('flang');
    const flang = /version 22/.test(found ?? '') ? 'flang-22' : 'flang';
    const outputs = [];
    for (const settings of [[], [`FC=${flang}`]]) {
      const { tree } = await translateFiles(source('types.f90'));
      await make(tree, 'DEVICE=cpu', ...settings);
      outputs.push((await runProgram(tree, 'types')).stdout);
    }
    expect(outputs[0]).toContain('11.25');
    expect(outputs[1]).toBe(outputs[0]);
  },
);

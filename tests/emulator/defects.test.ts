/** `verify` reports each kind of defect at its line of the original, and notices broken generated code. */

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect } from 'vitest';
import type { ProgramResult, VerifyOptions } from '../../src/verify/index.js';
import { describeResult, testWith, translateFiles, verifyFiles } from '../support/index.js';
import type { Files, ToolName } from '../support/index.js';
import { programText } from './hand-written.js';

type Edit = readonly [file: string, from: RegExp, to: string];

async function verifyEdited(
  files: Files,
  [file, from, to]: Edit,
  options: Partial<VerifyOptions>,
): Promise<ProgramResult> {
  const { tree } = await translateFiles(files);
  const text = readFileSync(join(tree, file), 'utf8');
  expect(text).toMatch(from);
  writeFileSync(join(tree, file), text.replace(from, to));
  const result = await verifyFiles(files, { ...options, translated: tree });
  expect(result.exitStatus, describeResult(result)).toBe(1);
  return result.programs[0];
}

function markedFindings(text: string): object[] {
  return text.split('\n').flatMap((source, index) => {
    const [, code, variable, element] = /finding: ([\w-]+)(?: (\w+) (\d+))?/.exec(source) ?? [];
    const subject = variable === undefined ? {} : { variable, element: Number(element) };
    return code === undefined ? [] : [{ code, line: index + 1, ...subject }];
  });
}

describe.each<[string, ToolName[]]>([
  ['faulty.c', []],
  ['faulty.f90', ['fortran']],
])('%s', (name, tools) => {
  testWith(tools, 'has each defect reported at its line', async () => {
    const text = programText(name);
    // The translator never writes a barrier that only some threads reach.
    const diverge: Edit = [
      'faulty_kernels.cu',
      /__syncthreads\(\);(?![^]*__syncthreads)/,
      '$&\nif (threadIdx.x > 1) $&',
    ];
    const { verdict, findings } = await verifyEdited({ [name]: text }, diverge, {
      selfChecking: true,
    });
    expect(verdict).toBe('defective');
    expect(findings.toSorted((a, b) => a.line - b.line)).toMatchObject(markedFindings(text));
  });
});

const MIRROR = `#include <stdio.h>
int main(void) {
  double row[64], mirrored[4][64] = {{0}}, doubled[64] = {0};
#pragma acc parallel loop gang private(row) copyout(mirrored)
  for (int j = 0; j < 4; j++) {
#pragma acc loop vector
    for (int i = 0; i < 64; i++)
      row[i] = i + j;
#pragma acc loop vector
    for (int i = 0; i < 64; i++)
      mirrored[j][i] = row[63 - i];
  }
#pragma acc parallel loop copyout(doubled) async(1)
  for (int i = 0; i < 64; i++)
    doubled[i] = 2 * i;
#pragma acc wait(1)
  printf("%g %g %g\\n", mirrored[2][5], mirrored[2][60], doubled[7]);
  return 0;
}
`;

describe.each<[string, Edit]>([
  ['copy back', ['mirror.c', /ACC2CUDA_CHECK\(cudaMemcpy\(mirrored,[^;]*;/, '']],
  ['barrier', ['mirror_kernels.cu', /__syncthreads\(\);/, '']],
  ['wait', ['mirror.c', /acc2cuda_wait\([^;]*;/, '']],
])('a dropped %s', (_, edit) => {
  testWith([], 'changes the result, even without the checker', async () => {
    const { verdict } = await verifyEdited({ 'mirror.c': MIRROR }, edit, { check: false });
    expect(verdict).toBe('different');
  });
});

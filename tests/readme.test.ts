import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../src/ir/package-root.js';
import { translateFiles } from './support/index.js';

test("the README's before and after are the example and its translation", async () => {
  const read = (path: string) => readFileSync(path, 'utf8');
  const original = read(packagePath('corpus/jacobi/jacobi.c'));
  const { tree } = await translateFiles({ 'jacobi.c': original });
  const blocks = [...read(packagePath('README.md')).matchAll(/^```(?:c|cuda)\n([^]*?)^```/gm)];
  const [before, host, kernels] = blocks.map(([, text]) => text);
  expect(original).toContain(before);
  expect(read(join(tree, 'jacobi.c'))).toContain(host);
  expect(read(join(tree, 'jacobi_kernels.cu'))).toContain(kernels);
});

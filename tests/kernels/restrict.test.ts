/** `__restrict__` on arrays that come from an allocator in another file. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { translateFiles } from '../support/index.js';

const MAIN = `
double *make(int n);
static void shift(int n, double *from, double *to) {
#pragma acc parallel loop present(from[0:n], to[0:n])
  for (int i = 0; i < n; i++) to[i] = from[i] + 1;
}
int main(void) {
  double *a = make(9), *b = make(9);
#pragma acc data copy(a[0:9], b[0:9])
  shift(9, a, b);
}
`;

test.each([
  ['a new block', 'void *p = 0; posix_memalign(&p, 64, 8 * n); return p;', true],
  ['one block', 'static void *p; if (!p) posix_memalign(&p, 64, 8 * n); return p;', false],
  [
    'what another function leaves',
    'void *p; posix_memalign(&p, 64, 8 * n); swap(&p); return p;',
    false,
  ],
])('an allocator that gives %s', async (_, body, restricted) => {
  const { tree } = await translateFiles({
    'main.c': MAIN,
    'make.c': `#include <stdlib.h>\nvoid swap(void **);\ndouble *make(int n) { ${body} }\n`,
  });
  expect(readFileSync(join(tree, 'main_kernels.cu'), 'utf8').includes('__restrict__')).toBe(
    restricted,
  );
});

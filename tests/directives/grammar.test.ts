import { expect, test } from 'vitest';
import { explainC } from '../analysis/explain.js';

const around = (directive: string) => `int a[8], n;
void f(void) {
#pragma acc ${directive}
  for (int i = 0; i < 8; i++) a[i] = n;
}`;

test.each([
  ['paralel loop', 'unknown-directive', 'paralel', 'did you mean `parallel`?'],
  ['parallel loop cpoy(a)', 'unknown-clause', 'cpoy', 'did you mean `copy`?'],
  ['kernels private(n)', 'unknown-clause', 'private', 'use one of'],
  ['parallel loop copy(a', 'malformed-clause', '(a', 'add the `)`'],
  ['parallel loop reduction(/:n)', 'malformed-clause', '/', 'reduction(+:sum)'],
  ['parallel loop collapse(n)', 'malformed-clause', 'n)', 'collapse(2)'],
  ['parallel loop copy(a,)', 'malformed-clause', 'copy', 'copy(a, b)'],
  ['parallel loop copy(zero: a)', 'malformed-clause', 'copy', 'copy(variables)'],
  ['parallel loop gang seq', 'conflicting-clauses', 'seq', 'remove one'],
  ['parallel loop async(1) async(2)', 'conflicting-clauses', 'async(2)', 'remove one'],
  ['region', 'vendor-extension', 'region', '`kernels`'],
])('%s is an error at the token', async (directive, code, token, help) => {
  const { diagnostics, regions } = await explainC(around(directive));
  const column = '#pragma acc '.length + directive.lastIndexOf(token) + 1;
  expect(diagnostics).toMatchObject([{ severity: 'error', code, line: 3, column }]);
  expect(diagnostics[0].help).toContain(help);
  expect(regions[0].status).toBe('refused');
});

test('every bad clause of a directive is reported', async () => {
  const { codes } = await explainC(around('parallel loop gnag copy() vector'));
  expect(codes).toEqual(['unknown-clause', 'malformed-clause']);
});

test('old and vendor spellings are read', async () => {
  const { regions, codes } = await explainC(
    around('parallel loop pcopyin(a), present_or_copyout(a) gang[0]'),
  );
  expect(codes).toEqual(['vendor-spelling']);
  expect(regions[0].variables).toContainEqual(
    expect.objectContaining({ name: 'a', transfer: 'copy(a)' }),
  );
});

test.each([
  ['cuda', false],
  ['hip', true],
] as const)('device_type picks the clauses for %s', async (target, parallel) => {
  const { regions } = await explainC(
    around('parallel loop seq device_type(nvidia) seq dtype(*) gang'),
    { target },
  );
  expect(regions[0].loops[0].parallel).toBe(parallel);
});

import { expect, test } from 'vitest';
import { explainC } from './explain.js';

/** The verdicts on the loops of a `kernels` region, outermost first. */
async function loopsOf(body: string) {
  const { regions, diagnostics } = await explainC(`
    double a[4096], b[4096], g[64][64]; int idx[64];
    double f(int n, int m, int k, double *p, double *q, double *restrict r) {
      int i, j, l, at; double t = 0, s = 0;
      #pragma acc kernels present(p[0:n], q[0:n], r[0:n])
      { ${body} }
      return s;
    }`);
  expect(diagnostics).toEqual([]);
  return regions[0].loops;
}

test.each([
  'for (i = 0; i < n; i++) a[i] = a[i] + b[i + 1];',
  'for (i = 0; i < n; i++) a[2 * i] = a[2 * i + 5];',
  'for (i = 0; i < n; i += 2) a[i] = a[i + 1];',
  'for (i = 0; i < n; i++) a[i] = a[i + n];',
  'for (i = n - 1; i >= 0; i--) r[i] = p[i + 1];',
  'for (i = 0; i < n; i++) for (j = 0; j < m; j++) a[i * m + j] += 1;',
  'for (i = 0; i < n; i++) for (j = 0; j < m; j++) a[j * n + i] += 1;',
  'for (i = 0; i < n; i++) for (j = 1; j < m - 1; j++) for (l = 0; l < k; l++) { at = (i * m + j) * k + l; a[at] *= 2; }',
  'for (i = k + 1; i < n; i++) for (j = k + 1; j < n; j++) g[i][j] -= g[i][k] * g[k][j];',
  'for (i = 0; i < n; i++) { if (b[i] > 0) t = 1; else t = 2; a[i] = t; }',
  'for (i = 0; i < n; i++) s = b[i] + s - a[i];',
  'for (i = 0; i < n; i++) if (s < a[i]) s = a[i];',
  'for (i = 0; i < n; i++) *(a + i) = b[idx[i]];',
])('parallel: %s', async (body) => {
  expect((await loopsOf(body))[0]).toMatchObject({ parallel: true, reason: 'proven independent' });
});

test.each([
  ['for (i = 1; i < n; i++) a[i] = a[i - 1];', '`a[i]` carries'],
  ['for (i = 0; i < n; i++) a[i] = a[i + k];', '`a[i]` may carry'],
  ['for (i = 0; i < n; i++) a[i * k] += 1;', '`a[i * k]` may carry'],
  ['for (i = 0; i < n; i++) a[idx[i]] += 1;', '`a[idx[i]]` may carry'],
  ['for (i = 0; i < n; i++) a[i / 2] = i;', '`a[i / 2]` may carry'],
  ['for (i = 0; i < n; i++) for (j = 0; j <= m; j++) a[i * m + j] += 1;', '`a[i * m + j]`'],
  ['for (i = 0; i < n; i++) for (j = 0; j < m; j++) a[i + j] += 1;', '`a[i + j]`'],
  ['for (i = 0; i < n; i++) for (j = 0; j < n; j++) g[i][j] = g[j][i];', '`g[i][j]`'],
  ['for (i = 0; i < n; i++) { double *row = a + i; row[1] = row[0]; }', 'may carry'],
  ['for (i = 0; i < n; i++) { at = i; if (b[i] > 0) at = 0; a[at] = i; }', '`a[at]`'],
  ['for (i = 0; i < n; i++) { if (b[i] > 0) t = b[i]; a[i] = t; }', '`t` carries a value'],
  ['for (i = 0; i < n; i++) { s += b[i]; a[i] = s; }', '`s` carries a value'],
  ['for (i = 0; i < n; i++) s = b[i] - s;', '`s` carries a value'],
  ['for (i = 0; i < n; i++) s = b[i];', '`s` is read after it'],
  ['for (i = 0; i < n; i++) a[i] = 0; s = i;', '`i` is read after it'],
  ['for (i = 0; i < n; i++) { if (b[i] < 0) break; a[i] = 1; }', 'a jump leaves it'],
  ['for (i = 0; i < n; i++) p[i] = q[idx[i]];', '`p` and `q` may overlap'],
])('in order: %s', async (body, reason) => {
  const [outer] = await loopsOf(body);
  expect(outer.parallel).toBe(false);
  expect(outer.reason).toContain(reason);
});

test('a loop that only aliasing holds back is tested at launch', async () => {
  const [loop] = await loopsOf('for (i = 0; i < n; i++) p[i] = q[i];');
  expect(loop.parallel).toBe(true);
  expect(loop.reason).toContain('the launcher tests that');
});

test('the stride-1 index goes on threadIdx.x, whatever the order of the nest', async () => {
  const [outer, inner] = await loopsOf(
    'for (j = 0; j < m; j++) for (i = 0; i < n; i++) g[i][j] = 0;',
  );
  expect(outer.schedule).toContain('threadIdx.x');
  expect(inner.schedule).toContain('threadIdx.y');
});

test('an inner loop that reads plainly what it updates atomically runs in order', async () => {
  const { regions, codes } = await explainC(`
    void f(int n, int count[50], int seen[50][50]) {
      #pragma acc parallel loop
      for (int i = 0; i < n; i++)
        #pragma acc loop
        for (int j = 0; j < n; j++) {
          seen[i][j] = count[i];
          #pragma acc atomic
          count[i]++;
        }
    }`);
  expect(codes).toEqual(['loop-dependence']);
  expect(regions[0].loops.map(({ parallel }) => parallel)).toEqual([true, false]);
});

test('an atomic update of one element is no race', async () => {
  const { codes } = await explainC(`
    void f(int n, int total[1]) {
      #pragma acc parallel loop
      for (int i = 0; i < n; i++) {
        #pragma acc atomic
        total[0] = total[0] + i;
      }
    }`);
  expect(codes).toEqual([]);
});

test('a race in a loop that a directive calls parallel is reported', async () => {
  const { diagnostics } = await explainC(`
    void f(int n, double a[100]) {
      #pragma acc parallel loop
      for (int i = 1; i < n; i++)
        a[i] += a[i - 1];
    }`);
  expect(diagnostics).toMatchObject([{ severity: 'warning', code: 'loop-dependence', line: 5 }]);
});

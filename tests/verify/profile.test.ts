import { expect } from 'vitest';
import { expectVerified, testWith } from '../support/index.js';

const SOURCE = `#include <stdio.h>
#define N 64
static float in[N][N], out[N][N], scan[2000];
int main(void) {
  for (int i = 0; i < N * N; i++) in[i / N][i % N] = i;
  for (int step = 0; step < 4; step++) {
#pragma acc parallel loop gang copyin(in) copyout(out)
    for (int i = 0; i < N; i++)
#pragma acc loop vector
      for (int j = 0; j < N; j++)
        out[i][j] = in[j][i] + step;
  }
#pragma acc kernels copy(scan)
  for (int i = 1; i < 2000; i++) scan[i] = scan[i] + scan[i / 2] + 1;
  printf("%f %f\\n", out[3][5], scan[1999]);
}
`;

testWith(['nvcc'], 'the profile counts each kernel, and advises by line', async () => {
  const { profile } = await expectVerified({ 'slow.c': SOURCE }, { profile: true, gpuBuild: true });
  expect(profile?.kernels).toMatchObject([
    { site: 'slow.c:7', launches: 4, spilledBytes: 0 },
    { site: 'slow.c:13', launches: 1, threads: 1 },
  ]);
  // A warp reads 32 sectors and writes 4.
  expect(profile?.kernels[0].sectorsPerRequest).toBeCloseTo(18, 0);
  expect(profile?.kernels[0].registers).toBeGreaterThan(4);
  expect(
    profile?.advice.map(({ code, line, message }) => [code, line, /'(\w+)'/.exec(message)?.[1]]),
  ).toEqual([
    ['uncoalesced', 11, 'in'],
    ['little-parallelism', 13, undefined],
    ['needless-transfer', 7, 'in'],
  ]);
});

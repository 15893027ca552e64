import { expect } from 'vitest';
import { describeResult, expectVerified, testWith, verifyFiles } from '../support/index.js';

// The host changes one element in the third step, and tells the device only if UPDATE is defined.

const C = `#include <stdio.h>
#include <stdlib.h>
int main(void) {
  float (*u)[6] = calloc(5, sizeof *u), v[5][6], total = 0;
#pragma acc data copy(u[0:5][0:6]) create(v)
  for (int step = 1; step <= 4; step++) {
    if (step == 3) u[2][4] = 100;
#ifdef UPDATE
#pragma acc update device(u[2:1][4:1]) if(step == 3)
#endif
#pragma acc parallel loop collapse(2)
    for (int i = 1; i < 5; i++)
      for (int j = 0; j < 6; j++) v[i][j] = u[i - 1][j] + 1;
#pragma acc parallel loop collapse(2) reduction(+:total)
    for (int i = 1; i < 5; i++)
      for (int j = 0; j < 6; j++) total += u[i][j] = v[i][j];
  }
  if (LOUD) printf("%f\\n", total);
}
`;

const FORTRAN = `      program steps
      real(8), allocatable :: temperature_of_the_plate(:,:)
      real(8) v(0:4,6)
      allocate(temperature_of_the_plate(0:4,6))
      temperature_of_the_plate = 0
c$acc data copy(temperature_of_the_plate) create(v)
      do k = 1, 4
        if (k .eq. 3) temperature_of_the_plate(2,5) = 100
c$acc kernels
        v(1:4,:) = temperature_of_the_plate(0:3,:) + 1
c$acc end kernels
c$acc kernels
        temperature_of_the_plate(1:4,:) = v(1:4,:)
c$acc end kernels
      end do
c$acc end data
      print *, sum(temperature_of_the_plate)
      end
`;

testWith([], 'a difference is traced to its region, execution and element', async () => {
  const result = await verifyFiles({ 'steps.c': C }, { define: ['LOUD=1'], check: false });
  expect(result.programs[0], describeResult(result)).toMatchObject({
    verdict: 'different',
    divergence: {
      file: 'steps.c',
      line: 11,
      execution: 3,
      element: 'v[3][4]',
      original: '101',
      translation: '3',
    },
  });
});

testWith(['fortran'], 'so it is in Fortran, by its own subscripts', async () => {
  const result = await verifyFiles({ 'steps.f': FORTRAN }, { check: false });
  expect(result.programs[0].divergence, describeResult(result)).toMatchObject({
    line: 9,
    execution: 3,
    element: 'v(3,5)',
    original: '101',
  });
});

testWith([], 'a program that prints nothing is verified by its data', async () => {
  const { evidence } = await expectVerified(
    { 'steps.c': C },
    { define: ['LOUD=0', 'UPDATE'], check: false, compareData: true },
  );
  expect(evidence.comparedLines).toBe(0);
  expect(evidence.comparedValues).toBeGreaterThan(100);
});

/** OpenMP runs with separate memory, so a missing copy shows. */

import { expect } from 'vitest';
import { describeResult, testWith, verifyFiles } from '../support/index.js';

const c = (clause: string) => `#include <stdio.h>
int main(void) {
  int a[8] = {0};
#pragma acc parallel loop ${clause}(a)
  for (int i = 0; i < 8; i++) a[i] += i;
  printf("%d\\n", a[7]);
}
`;

const fortran = (clause: string) => `program p
  integer :: a(8) = 0, i
  !$acc parallel loop ${clause}(a)
  do i = 1, 8
    a(i) = a(i) + i
  end do
  print *, a(8)
end
`;

for (const [tool, extension, source] of [
  ['clang-offload', 'c', c],
  ['gcc-offload', 'f90', fortran],
] as const) {
  testWith([tool, 'fortran'], `a wrong mapping fails in a .${extension} file`, async () => {
    const files = {
      [`right.${extension}`]: source('copy'),
      [`wrong.${extension}`]: source('copyin'),
    };
    const result = await verifyFiles(files, { target: 'openmp' });
    const evidence = { ranOn: 'host-device', launches: 1 };
    expect(result.programs, describeResult(result)).toMatchObject([
      { verdict: 'verified', evidence },
      { verdict: 'different', evidence },
    ]);
  });
}

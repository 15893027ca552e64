/** Defects of an original program are reported at its own lines, with the clause that mends them. */

import { expect } from 'vitest';
import { describeResult, testWith, verifyFiles } from '../support/index.js';

// A line that ends in "defect: CODE VARIABLE REMEDY" must be reported so, and no other may be.
// Each program takes the number of its case as an argument, since some defects end the run.

const C = `#include <stdio.h>
#include <stdlib.h>
#define N 200
struct field { double *values; };
static double a[N], b[N];

#pragma acc routine seq
static double following(const double *v, int i) {
  return v[i + 1]; // defect: out-of-bounds v|a widen
}

int main(int argc, char **argv) {
  for (int i = 0; i < N; i++) a[i] = i;
  if (argc > 1) {
    struct field f = {a};
#pragma acc data copyin(f)
#pragma acc parallel loop copyout(b)
    for (int i = 0; i < N; i++) {
      b[i] = 1;
      b[i] += f.values[i]; // defect: host-pointer f.values copyin(f.values[0:n])
    }
    return 0;
  }
#pragma acc parallel loop copyin(a[0:100]) copyout(b[0:100])
  for (int i = 0; i < 100; i++) b[i] = following(a, i);

#pragma acc parallel loop create(a) copy(b)
  for (int i = 0; i < N; i++) {
    b[i] = 2 * b[i];
    b[i] = a[i] * 0 + 1; // defect: uninitialized-read a copyin(a)
  }

  double count[4] = {0};
#pragma acc parallel loop copy(count)
  for (int i = 0; i < N; i++) {
    int bin = i % 4;
    count[bin] += 1; // defect: race count atomic
  }

#pragma acc parallel loop copyout(b) async(1)
  for (int i = 0; i < N; i++) b[i] = i;
  printf("%g\\n", b[7]); // defect: missing-wait b wait
#pragma acc wait
  return 0;
}
`;

const FORTRAN = `program defects
  implicit none
  integer, parameter :: n = 200
  real(8) :: a(n), b(n), count(4)
  integer :: i, bin
  a = 1
  if (command_argument_count() > 0) then
    call add_to(b, a)
    stop
  end if
  !$acc parallel loop copyin(a(1:100)) copyout(b(1:100))
  do i = 1, 100
    b(i) = a(i)
    IF (I .GT. 1) B(I) = A(I + 1) ! defect: out-of-bounds a widen
  end do

  b = 1
  !$acc parallel loop create(a) copy(b)
  do i = 1, n
    b(i) = 2 * b(i)
    b(i) = min(a(i), 1d0)**2 ! defect: uninitialized-read a copyin(a)
  end do

  count = 0
  !$acc parallel loop copy(count)
  do i = 1, n
    bin = mod(i, 4) + 1
    count(bin) = count(bin) + 1 ! defect: race count atomic
  end do

  !$acc parallel loop copyout(b) async(1)
  do i = 1, n
    b(i) = i
  end do
  a(1) = b(7) ! defect: missing-wait b wait
  !$acc wait
  print *, a(1)
contains
  subroutine add_to(y, x)
    real(8) :: y(n), x(n)
    !$acc parallel loop copyout(y) deviceptr(x)
    do i = 1, n
      y(i) = 1
      y(i) = y(i) + x(i) ! defect: host-pointer . copyin
    end do
  end subroutine
end program
`;

for (const [file, source] of [
  ['defects.c', C],
  ['defects.f90', FORTRAN],
]) {
  testWith(
    file.endsWith('.c') ? [] : ['fortran'],
    `each defect of ${file} is reported at its line`,
    async () => {
      const options = { selfChecking: true };
      const results = [
        await verifyFiles({ [file]: source }, options),
        await verifyFiles({ [file]: source }, { ...options, arguments: ['host-pointer'] }),
      ];
      const report = results.map(describeResult).join('');
      expect(
        results.map((result) => [result.exitStatus, result.programs[0].verdict]),
        report,
      ).toEqual([
        [1, 'defective'],
        [1, 'defective'],
      ]);

      const expected = source.split('\n').flatMap((text, index) => {
        const [, code, variable, remedy] = /defect: (\S+) (\S+) (\S+)$/.exec(text) ?? [];
        if (!code) return [];
        const named =
          variable === '.' ? {} : { variable: expect.stringMatching(`^(${variable})$`) };
        return { file, line: index + 1, code, ...named, help: expect.stringContaining(remedy) };
      });
      const findings = results.flatMap((result) => result.programs[0].findings);
      expect(
        findings.sort((a, b) => a.line - b.line),
        report,
      ).toMatchObject(expected);
    },
  );
}

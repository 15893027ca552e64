/** Random expressions, loop nests and array statements give in a kernel what they give under gfortran. */

import { expectVerified, testWith } from '../support/index.js';
import { Generator } from './generator.js';

const SEED = Number(process.env.ACC2CUDA_SEED ?? 20240607);
const COUNTS = { expressions: 20, nests: 8, statements: 16 };

const times = <T>(count: number, make: (place: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index + 1));

/** Continues long lines at their blanks. */
function fitted(line: string): string {
  return line.replace(/(.{90,}?) /g, '$1 &\n');
}

function program(random: Generator): string {
  const { expressions, nests, statements } = COUNTS;
  const scalars = [
    ...times(expressions, (k) => `integers(${k}, t) = ${random.integer(2)}`),
    ...times(expressions, (k) => `reals(${k}, t) = ${random.real(1)}`),
    ...times(expressions, (k) => `truths(${k}, t) = ${random.logical(1)}`),
    ...times(nests, (k) => [
      'hash = 1; limit = 3',
      ...random.loopNest(`nest${k}_`, ['i', 'j', 'k'].slice(0, random.between(1, 3))),
      `hashes(${k}, t) = hash`,
    ]).flat(),
  ];
  const arrays = times(statements, (k) => [
    ...random.arrayStatement(),
    `states(:, ${k}) = [u, v, w]`,
  ]);
  return `program random
implicit none
integer :: integers(${expressions}, 6), hashes(${nests}, 6), states(60, ${statements})
real(8) :: reals(${expressions}, 6), x, y
logical :: truths(${expressions}, 6), flag
integer :: t, m, n, nonzero, zero, i, j, k, hash, limit, v(12), w(0:5, 6)
integer, allocatable :: u(:)
integer(1) :: tiny1
integer(8) :: wide
real :: s
complex(8) :: z
!$acc parallel loop
do t = 1, 6
m = 3 * t - 11; n = mod(5 * t, 7) - 2; nonzero = merge(t, -t, mod(t, 2) == 0) / 2 + merge(1, -1, mod(t, 2) == 0)
x = t * 0.75d0 - 2.5d0; y = 1d0 / t; s = 0.3 * t; z = cmplx(x, y, 8)
wide = 3000000000_8 * m; tiny1 = int(-15 * n, 1); flag = n > 0
${scalars.map(fitted).join('\n')}
end do
allocate(u(-2:9))
u = [(7 * i - 30, i = 1, 12)]; v = [(i * i, i = 1, 12)]; w = reshape([(mod(11 * i, 17), i = 1, 36)], [6, 6])
zero = 0
!$acc serial
${arrays.flat().map(fitted).join('\n')}
!$acc end serial
print '(10i12)', integers, hashes, states
print '(5es22.12)', reals
print '(30l2)', truths
end program
`;
}

testWith(['fortran'], `random Fortran of seed ${SEED} matches gfortran`, async () => {
  await expectVerified({ 'random.f90': program(new Generator(SEED)) }, { check: false });
});

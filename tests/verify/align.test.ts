import { expect, test } from 'vitest';
import { align } from '../../src/verify/emulator/align.js';

test('equal lines are told apart by their neighbours', () => {
  const original = [
    't = a[i];',
    'sum += t;',
    'b[i] = a[i];',
    't = b[i];',
    'sum += t;',
    'a[i] = b[i];',
  ];
  const generated = [
    '__global__ void k() {',
    ...original.flatMap((line) => [`  ${line}`, '  __syncthreads();']),
  ];
  expect(original.map((_, index) => align(generated, 1 + 2 * index, original).index)).toEqual([
    0, 1, 2, 3, 4, 5,
  ]);
});

test('C++ is matched with the Fortran that it came from', () => {
  const original = [
    'DO I = 1, N',
    '  ! B(I) = A(I+1)',
    '  A(I) = B(I)**2',
    '  IF (I .GT. 1) B(I) = A(I+1)',
    'END DO',
  ];
  const generated = [
    'for (int i = 1 + first; i <= n; i += stride) {',
    'a(i) = square(b(i));',
    'if (i > 1)',
    'b(i) = a(i + 1);',
  ];
  expect([1, 3].map((line) => align(generated, line, original).index)).toEqual([2, 3]);
});

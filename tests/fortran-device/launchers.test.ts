/** A build that differs from what the translation saw gives the right result, or stops with the cause. */

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { succeeded } from '../../src/verify/process.js';
import { make, runProgram, testWith, translateFiles } from '../support/index.js';

const SOURCE = `#ifndef COUNT
#define COUNT 3
#endif
#ifndef CHOICE
#define CHOICE one
#endif
module settings
  integer, parameter :: one = 1, two = 2, n = COUNT, chosen = CHOICE
contains
  integer function share(k)
    share = k * n
  end function
end module

program checks
  use settings
  type :: padded
    integer :: tag
    real :: x
  end type
  type(padded) :: records(2)
  integer :: a(n), row(n)
  integer, allocatable :: wide(:, :)
  character(16) :: test

  call get_environment_variable('TEST', test)
  select case (test)
  case ('macros')
    !$acc parallel loop private(row)
    do i = 1, COUNT
      row = chosen
      a(i) = sum(row)
    end do
    print '(9i3)', a
  case ('routine')
    !$acc serial
    a(1) = share(2)
    !$acc end serial
  case ('layout')
    !$acc kernels
    records%x = 1
    !$acc end kernels
  case ('offsets')
    allocate(wide(4, 2**30:2**30))
    !$acc kernels
    wide = 1
    !$acc end kernels
    print '(9i3)', wide
  case ('stop')
    !$acc serial
    if (n > 0) stop 'in a kernel'
    !$acc end serial
    print *, 'went on'
  end select
end program
`;

testWith(['fortran'], 'launchers follow or check the build', async () => {
  const { tree } = await translateFiles({ 'checks.F90': SOURCE });
  const run = (test: string) => runProgram(tree, 'checks', { TEST: test });
  const expectFailure = async (test: string, message: RegExp) => {
    const finished = await run(test);
    const { stdout, stderr } = finished;
    expect(stdout + stderr).toMatch(message);
    expect(stdout).not.toContain('went on');
    expect(succeeded(finished)).toBe(false);
  };

  await make(tree, 'DEVICE=cpu');
  expect((await run('macros')).stdout).toBe('  3  3  3\n');
  expect(succeeded(await run('routine'))).toBe(true);
  expect(succeeded(await run('layout'))).toBe(true);
  await expectFailure('offsets', /'wide' is too large for 32-bit offsets/);
  await expectFailure('stop', /STOP in a kernel/);

  for (const built of ['obj', 'bin']) rmSync(join(tree, built), { recursive: true });
  await make(
    tree,
    'DEVICE=cpu',
    'CPPFLAGS=-DCOUNT=4 -DCHOICE=two -DACC2CUDA_LARGE_ARRAYS',
    'FFLAGS=-fdefault-real-8',
  );
  expect((await run('macros')).stdout).toBe('  8  8  8  8\n');
  expect((await run('offsets')).stdout).toBe('  1  1  1  1\n');
  await expectFailure('routine', /'n' has another value than it had/);
  await expectFailure('layout', /'records' has another size in Fortran/);
});

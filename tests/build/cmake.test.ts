/** acc2cuda.cmake under real CMake, in a project that lists its sources by their old names. */

import { join } from 'node:path';
import { expect } from 'vitest';
import { run, succeeded } from '../../src/verify/process.js';
import { testWith, translateFiles, type Files } from '../support/index.js';

const FILES: Files = {
  'CMakeLists.txt': `cmake_minimum_required(VERSION 3.21)
project(demo C CXX Fortran)
add_executable(demo main.f90 "sub dir/scale.c" shift.cpp)
target_link_libraries(demo m)
include(acc2cuda.cmake)
acc2cuda_target(demo)
`,
  'main.f90': `program demo
  real :: a(8)
  integer :: i
  !$acc parallel loop
  do i = 1, 8
    a(i) = i
  end do
  call scale_all(a)
  call shift_all(a)
  print "(f4.1)", a(8)
end
`,
  'sub dir/scale.c': `void scale_all_(float *a) {
#pragma acc parallel loop copy(a[0:8])
  for (int i = 0; i < 8; i++) a[i] *= 2;
}
`,
  'shift.cpp': `extern "C" void shift_all_(float *a) {
#pragma acc parallel loop copy(a[0:8])
  for (int i = 0; i < 8; i++) a[i] += 1;
}
`,
};

async function buildWithCmake(target: 'cuda' | 'openmp'): Promise<string> {
  const { tree } = await translateFiles(FILES, { target });
  for (const words of [
    ['-B', 'build', '-DCMAKE_EXE_LINKER_FLAGS=-foffload=disable'],
    ['--build', 'build'],
  ]) {
    const result = await run(['cmake', ...words], { cwd: tree });
    expect(succeeded(result), result.stdout + result.stderr).toBe(true);
  }
  return join(tree, 'build/demo');
}

testWith(
  ['cmake', 'nvcc', 'fortran'],
  'kernels of all three languages join an existing target',
  async () => {
    const { stdout } = await run(['nm', '-C', await buildWithCmake('cuda')]);
    for (const name of ['demo', 'scale_all', 'shift_all'])
      expect(stdout).toMatch(new RegExp(`${name}\\w*_kernel`));
  },
);

testWith(['cmake', 'fortran'], 'an OpenMP tree builds and runs', async () => {
  expect((await run([await buildWithCmake('openmp')])).stdout).toBe('17.0\n');
});

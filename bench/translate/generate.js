// Writes a code base to translate: one program whose files are C, C++ and Fortran in turn. As in
// real ones, the files share headers and a module, call a routine of another file from their
// regions, and are mostly host code.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const PROCEDURES_PER_FILE = 8;
const FILES_PER_DIRECTORY = 30;

const SHARED = {
  'include/grid.h': `#ifndef GRID_H
#define GRID_H
#include <math.h>
#include <stdio.h>
typedef double real;
#define AT(i, j) ((i) * ny + (j))
#ifdef __cplusplus
extern "C" {
#endif
#pragma acc routine seq
real limited(real x);
#ifdef __cplusplus
}
#endif
#endif
`,
  'limited.c': `#include "grid.h"
#pragma acc routine seq
real limited(real x) { return x < 0 ? 0 : x; }
`,
  'kinds.f90': `module kinds
  integer, parameter :: wp = kind(1.0d0)
end module kinds
`,
  'main.c': 'int main(void) { return 0; }\n',
};

function cProcedure(name, weight) {
  return `
/* One relaxation step, and its largest change. */
real ${name}(int nx, int ny, real *u, real *v) {
  real change = 0;
#pragma acc data copy(u[0:nx * ny]) create(v[0:nx * ny])
  {
#pragma acc parallel loop collapse(2) reduction(max:change)
    for (int i = 1; i < nx - 1; i++)
      for (int j = 1; j < ny - 1; j++) {
        v[AT(i, j)] = ${weight} * (u[AT(i - 1, j)] + u[AT(i + 1, j)] + u[AT(i, j - 1)]);
        change = fmax(change, fabs(v[AT(i, j)] - u[AT(i, j)]));
      }
#pragma acc kernels
    for (int i = 1; i < nx - 1; i++)
      for (int j = 1; j < ny - 1; j++)
        u[AT(i, j)] = limited(v[AT(i, j)]);
  }
  return change;
}

void ${name}_report(int nx, int ny, const real *u, FILE *log) {
  real low = u[0], high = u[0];
${Array.from({ length: 4 }, (_, n) => cHostLoop(n + 1)).join('')}}
`;
}

function cHostLoop(step) {
  return `  for (int i = 0; i < nx; i += ${step}) {
    for (int j = 0; j < ny; j++) {
      if (u[AT(i, j)] < low) low = u[AT(i, j)];
      if (u[AT(i, j)] > high) high = u[AT(i, j)];
    }
    fprintf(log, "row %d: %g to %g\\n", i, low, high);
  }
`;
}

function fortranProcedure(name, weight) {
  return `
! One relaxation step, and its largest change.
subroutine ${name}(nx, ny, u, v, change)
  use kinds
  integer :: nx, ny, i, j
  real(wp) :: u(nx, ny), v(nx, ny), change
  !$acc data copy(u) create(v)
  !$acc parallel loop collapse(2) reduction(max:change)
  do j = 2, ny - 1
    do i = 2, nx - 1
      v(i, j) = ${weight}_wp * (u(i - 1, j) + u(i + 1, j) + u(i, j - 1))
      change = max(change, abs(v(i, j) - u(i, j)))
    end do
  end do
  !$acc kernels
  u(2:nx - 1, 2:ny - 1) = v(2:nx - 1, 2:ny - 1)
  !$acc end kernels
  !$acc end data
end subroutine ${name}

subroutine ${name}_report(nx, ny, u)
  use kinds
  integer :: nx, ny, i, j
  real(wp) :: u(nx, ny), low, high
${Array.from({ length: 4 }, (_, n) => fortranHostLoop(n + 1)).join('')}end subroutine ${name}_report
`;
}

function fortranHostLoop(step) {
  return `  do j = 1, ny, ${step}
    do i = 1, nx
      if (u(i, j) < low) low = u(i, j)
      if (u(i, j) > high) high = u(i, j)
    end do
    write (*, '(a, i6, 2es12.4)') 'row', j, low, high
  end do
`;
}

function sourceFile(number) {
  const extension = ['c', 'cpp', 'f90'][number % 3];
  const procedure = extension === 'f90' ? fortranProcedure : cProcedure;
  const procedures = Array.from({ length: PROCEDURES_PER_FILE }, (_, n) =>
    procedure(`relax_${number}_${n}`, `0.${number + 1}${n}`),
  );
  return {
    path: `part${Math.floor(number / FILES_PER_DIRECTORY)}/solver${number}.${extension}`,
    text: (extension === 'f90' ? '' : '#include "grid.h"\n') + procedures.join(''),
  };
}

function write(directory, path, text) {
  mkdirSync(dirname(join(directory, path)), { recursive: true });
  writeFileSync(join(directory, path), text);
}

/** Writes files until they hold `lines` lines. */
export function generate(directory, lines) {
  for (const [path, text] of Object.entries(SHARED)) write(directory, path, text);
  for (let number = 0, written = 0; written < lines; number++) {
    const { path, text } = sourceFile(number);
    write(directory, path, text);
    written += text.split('\n').length - 1;
  }
}

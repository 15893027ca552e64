import { expect, test } from 'vitest';
import { commentsBefore, commentsBeside } from '../../src/frontend/fortran/comments.js';
import { hostText } from '../../src/frontend/fortran/host-text.js';
import { fortranFrontEnd } from '../../src/frontend/fortran/index.js';
import type { Construct } from '../../src/ir/code.js';
import { clauseOf } from '../../src/ir/directive.js';
import { textOf } from '../../src/ir/source.js';
import type { Unit } from '../../src/ir/unit.js';
import { describeType, problemsOf, programOf, read, statementsOf, valuesOf } from './reader.js';

const printed = (unit: Unit) => valuesOf(unit).map((value) => hostText(value, unit.procedures[0]));
const constructs = (unit: Unit) =>
  statementsOf(unit).filter((stmt): stmt is Construct => stmt.kind === 'construct');

test('free form joins continuations, also inside tokens and strings, and splits at semicolons', () => {
  const unit = read({
    'a.f90': `program p
  character(9) s
  x = 1 + & ! one
      ! between
      2; y = al&
      &pha
  s = 'a!b;&
      &c''d'
end
`,
  });
  expect(printed(unit)).toEqual(['1+2', 'alpha', "'a!b;c''d'"]);
});

test('fixed form ignores blanks and columns past 72, and takes tabs and column 6', () => {
  const unit = read({
    'a.f': `      REAL*8 FUNCTION F(X)
      REAL*8D1
      INTEGER FUNCTIONS(3)
C     X = 9
${'      D 1 = 1 0 +'.padEnd(72)}SEQ00010
* between
     !  X
\tF = D1 *
\t1 2
      DO 10 E1 = 1.5
      DO10I=1,3
   10 FUNCTIONS(I) = I
      END
`,
  });
  expect(printed(unit)).toEqual(['10+x', 'd1*2', '1.5', 'i']);
  expect(describeType(unit.procedures[0].returns)).toBe('real8');
  expect(statementsOf(unit).filter(({ kind }) => kind === 'counted')).toHaveLength(1);
});

test('the line length and the form can be chosen', () => {
  const sources = { 'a.f90': `${'      x = 1'.padEnd(72)}+ 2\n      end\n` };
  expect(printed(read(sources, { fortranForm: 'fixed' }))).toEqual(['1']);
  expect(printed(read(sources, { fortranForm: 'fixed', fortranLineLength: 132 }))).toEqual(['1+2']);
});

test.each([
  ['a.f', 'c$acc parallel loop\nC$ACC&copy(a)\n\n*$acc+ async(2)'],
  ['a.f90', '  !$ACC PARALLELLOOP & ! why\n\n  !$acc & copy(a) &\n#if 1\n  !$acc async(2)\n#endif'],
])('a directive is continued in %s', (name, directive) => {
  const unit = read({
    [name]: `      real a(3)\n${directive}\n      do i = 1, 3\n      end do\n      end\n`,
  });
  const [{ directive: parsed }] = constructs(unit);
  expect([parsed.name, ...parsed.clauses.map((clause) => clause.name)]).toEqual([
    'parallel loop',
    'copy',
    'async',
  ]);
});

test('macros are expanded, and clauses keep their names', () => {
  const unit = read(
    {
      'a.F90': `#include "sizes.h"
#define CLAUSES copyin(b(2:3))
program p
  real a(N), b(N) /* a C comment */
  !$acc data copy(a(1:TWICE(N))) CLAUSES
  x = TWICE(y) ! it's N
  !$acc end data
end
`,
      'sizes.h': '#define TWICE(v) (2*(v))\n',
    },
    { macros: [{ name: 'N', value: '8' }] },
  );
  const [{ directive }] = constructs(unit);
  expect(clauseOf(directive, 'copy')!.items[0].text).toBe('a(1:TWICE(N))');
  expect(clauseOf(directive, 'copyin')!.items[0].text).toBe('b(2:3)');
  expect(printed(unit)).toEqual(['(2*(y))']);
  expect(textOf(valuesOf(unit)[0].span)).toBe('TWICE(y)');
});

test('a file that includes itself is refused', () => {
  expect(problemsOf(read({ 'a.f90': "include 'a.f90'\ninclude 'a.f90'\nend\n" }))).toEqual([
    '1: fortran-limit',
  ]);
});

test('comments belong to the statement after them or beside them', () => {
  const unit = read({ 'a.f90': 'x = 1\n! first\n! second\ny = & ! beside\n  2\nend\n' });
  const { span } = statementsOf(unit).at(-1)!;
  expect([commentsBefore(span), commentsBeside(span)]).toEqual([
    [' first', ' second'],
    [' beside'],
  ]);
});

test('directives between the markers are passed over', () => {
  const unit = read({ 'a.f90': 'x = 1\n! acc2cuda: off\n!$acc nonsense\n! acc2cuda: on\nend\n' });
  expect(problemsOf(unit)).toEqual([]);
  expect(unit.untouched.map(textOf)).toEqual(['! acc2cuda: off\n!$acc nonsense\n! acc2cuda: on']);
});

test('other readings turn on branches with directives, and each choice inside a region', () => {
  const program = programOf({
    'a.F90': `program p
#ifdef QUIET
  x = 0
#endif
#if LEVEL > 1
  !$acc wait
#endif
  !$acc serial
#ifdef A
  x = 1
#endif
#ifndef B
  x = 2
#endif
  !$acc end serial
end
`,
  });
  const others = fortranFrontEnd.otherReadings(
    program.unitOf(program.read('/project/a.F90')!),
    program,
  );
  expect(others.map(({ condition }) => condition)).toEqual([
    'defined(A) && defined(B)',
    'LEVEL > 1',
    'defined(A)',
    'defined(B)',
  ]);
});

test('mentions of OpenACC are found in code, and not in comments or strings', () => {
  const { mentions } = read({
    'a.F90':
      "#ifndef _OPENACC\nuse accel_lib ! acc_wait\n#endif\ninclude 'openacc_lib.h'\nprint *, 'acc_x', ACC_ON_DEVICE(1)\nend\n",
  });
  expect(mentions.map(({ kind, name }) => `${kind} ${name}`)).toEqual([
    'macro _OPENACC',
    'module accel_lib',
    'header openacc_lib.h',
    'name acc_on_device',
  ]);
});

test('a survey lists modules, and finds a file that only allocates what a module declares', () => {
  const program = programOf({
    'a.f90': 'program p\nuse, intrinsic :: iso_c_binding\nuse outer\nallocate(v(3))\nend\n',
    'b.f90': 'module outer\nuse inner\nend\n',
    'c.f90': 'module inner\nreal, allocatable :: v(:)\n!$acc declare create(v)\nend\n',
  });
  const survey = (name: string) =>
    fortranFrontEnd.survey(program.read(`/project/${name}`)!, 'fortran', program);
  expect(survey('a.f90')).toMatchObject({
    hasMain: true,
    usesModules: ['iso_c_binding', 'outer'],
    reachesOpenAcc: true,
  });
  expect(survey('b.f90')).toMatchObject({
    hasMain: false,
    definesModules: ['outer'],
    reachesOpenAcc: false,
  });
});

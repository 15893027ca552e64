import { expect, test } from 'vitest';
import type { Stmt } from '../../src/ir/code.js';
import { textOf } from '../../src/ir/source.js';
import { childrenOf } from '../../src/ir/walk.js';
import { problemsOf, read, statementsOf } from './reader.js';

function outline(stmt: Stmt): string {
  const inner = childrenOf(stmt).map(outline).filter(Boolean).join(' ');
  if (stmt.kind === 'block' || stmt.kind === 'declaration') return inner;
  const name =
    'directive' in stmt
      ? stmt.directive.name
      : stmt.kind === 'other'
        ? stmt.form
        : stmt.kind === 'jump'
          ? stmt.how
          : stmt.kind;
  return inner ? `${name}(${inner})` : name === 'expression' ? '=' : name;
}

const unitOf = (body: string) =>
  read({ 'a.f90': `subroutine s(a)\nreal a(9)\n${body.replaceAll('|', '\n')}\nend\n` });

test.each([
  ['do 1 i = 1, 2|do 1 j = 1, 2|1 x = 0|x = 1', 'counted(counted(=)) ='],
  ['do 1, i = 1, 2|if (x > 0) go to 1|1 end do', 'counted(if(goto) label)'],
  ['do while (x > 0)|end do|do|exit|enddo', 'loop loop(break)'],
  ['do concurrent (i = 1:2, j = 1:2, i /= j) local(x)|x = 1|end do', 'counted(counted(if(=)))'],
  ['if (x > 0) then|x = 1|else if (x < 0) then|x = 2|else|stop|end if', 'if(= if(= stop))'],
  ['if (x) 1, 2, 1|1 x = 1|2 return', 'if(goto if(goto goto)) label = label return'],
  ['select case (i)|case (1, 3:)|x = 1|case default|x = 2|end select', 'switch(= =)'],
  ['where (a > 0)|a = 1|elsewhere (a < 0)|a = 2|elsewhere|a = 3|end where', 'where(= where(= =))'],
  ['forall (i = 1:2) a(i) = 0', 'forall(counted(=))'],
  [
    'print *, x|write (6, *) x|write (*, 9) x|read (5, *, end=1) x|1 continue',
    'print print opaque opaque(goto) label',
  ],
  ['if = 1|do = 2|end = 3|real = 4', '= = = ='],
  ['!$acc parallel|!$acc loop|do i = 1, 2|end do|!$acc end parallel', 'parallel(loop(counted))'],
  ['!$acc kernels loop|do i = 1, 2|end do|!$acc end kernels|x = 1', 'kernels loop(counted) ='],
  [
    '!$acc atomic capture|x = i|i = i + 1|!$acc end atomic|!$acc atomic|i = i + 1|x = 1',
    'atomic(= =) atomic(=) =',
  ],
  [
    'do 1 j = 1, 2|!$acc serial loop|do 1 i = 1, 2|1 continue|!$acc end serial loop|x = 1',
    'counted(serial loop(counted)) =',
  ],
  ['x = 1|call launch<<<1, 2>>>(x)|sync all|!$acc wait', '= opaque opaque wait'],
])('%s', (body, expected) => {
  const unit = unitOf(body);
  expect(outline(unit.procedures[0].body)).toBe(expected);
  expect(problemsOf(unit)).toEqual([]);
});

test('a jump names the construct that it leaves', () => {
  const statements = statementsOf(
    unitOf('outer: do i = 1, 2|do j = 1, 2|cycle outer|exit|end do|end do outer'),
  );
  const targets = statements.flatMap((stmt) =>
    stmt.kind === 'jump' ? [textOf(stmt.target!).split('\n')[0]] : [],
  );
  expect(targets).toEqual(['outer: do i = 1, 2', 'do j = 1, 2']);
});

test.each([
  ['!$acc data copy(a)|x = 1', ['3: unmatched-end']],
  [
    'if (x > 0) then|!$acc kernels|end if|!$acc end kernels',
    ['4: unmatched-end', '6: unmatched-end'],
  ],
  ['!$acc parallel loop|a = 0', ['3: misplaced-directive']],
  ['!$acc atomic capture|x = 1', ['3: misplaced-directive']],
  ['implicit none|!$acc update host(b)', ['4: undeclared-name']],
  ['!$acc update host(a(1, 2))', ['3: fortran-syntax']],
])('%s is reported', (body, expected) => {
  expect(problemsOf(unitOf(body))).toEqual(expected);
});

test('a common block in a clause stands for its members, and a bare routine names its procedure', () => {
  const directives = statementsOf(
    unitOf('common /b/ u, v(2)|!$acc routine|!$acc update device(/b/)'),
  ).flatMap((stmt) => (stmt.kind === 'directive' ? [stmt.directive] : []));
  expect(directives[0].procedure).toBe('s');
  expect(directives[1].clauses).toMatchObject([{ items: [{ text: 'u' }, { text: 'v' }] }]);
});

test.each([
  [
    'parentheses',
    `x = ${'('.repeat(5000)}1${')'.repeat(5000)}|!$acc serial|x = 1|!$acc end serial`,
    [],
  ],
  ['constructs', `!$acc wait|${'do|'.repeat(5000)}`, ['1: fortran-limit']],
])('%s that nest without end do not overflow the stack', (_, body, expected) => {
  expect(problemsOf(unitOf(body))).toEqual(expected);
});

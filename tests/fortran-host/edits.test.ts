import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { layOut } from '../../src/emit/fortran/host/lines.js';
import { translateFiles, type Files } from '../support/index.js';

async function translated(files: Files) {
  const { tree, translation } = await translateFiles(files);
  const errors = translation.diagnostics.filter(({ severity }) => severity === 'error');
  return {
    text: readFileSync(join(tree, Object.keys(files)[0]), 'utf8'),
    errors: errors.map(({ line, code }) => `${line}: ${code}`),
  };
}

const KERNEL = '!$acc kernels\na = 1\n!$acc end kernels';

test.each([
  [
    'a pure procedure',
    `pure subroutine s(a)\nreal, intent(out) :: a(2)\n${KERNEL}\nend\n`,
    '3: no-place-for-calls',
  ],
  [
    'a jump inside a read',
    'subroutine s(a)\nreal a(2)\n!$acc data copy(a)\nread (*, *, end=9) a\n!$acc end data\n9 end\n',
    '4: no-place-for-calls',
  ],
  [
    'a private variable that no declare names',
    'module m\nreal, private :: k\ncontains\nreal function f()\nf = k\nend\nend\nuse m\n!$acc serial copy(x)\nx = f()\n!$acc end serial\nend\n',
    '9: inaccessible-variable',
  ],
])('%s is refused, and stops the compiler', async (_, source, error) => {
  const { text, errors } = await translated({ 'a.f90': source });
  expect(errors).toEqual([error]);
  expect(text).toMatch(/^ *acc2cuda error: /m);
});

test('an OpenMP directive for the same loop goes with the loop', async () => {
  const { text } = await translated({
    'a.f90':
      'subroutine s(a)\nreal a(2)\n!$omp parallel do\n!$acc parallel loop\ndo i = 1, 2\na(i) = 0\nend do\n!$omp end parallel do\nend\n',
  });
  expect(text).toContain('call launch_s(');
  expect(text).not.toContain('!$omp');
});

test('a clause under #if is followed both ways', async () => {
  const { text } = await translated({
    'a.F90':
      'subroutine s(a)\nreal a(2)\n!$acc update host(a) &\n#ifndef BLOCKING\n!$acc async(7) &\n#endif\n!$acc if_present\nend\n',
  });
  expect(text).toMatch(/#if defined\(BLOCKING\)[^]*'a\.F90:3'\)[^]*#else[^]*'a\.F90:3', 7\)/);
});

test.each([
  [true, 72],
  [false, 100],
])('lines keep to their columns and lose nothing (fixed form: %s)', (fixed, width) => {
  const statement = `call f(${'n'.repeat(63)}(1:2), '${"it''s ".repeat(30)}', (/1, 2/), x%y%z)`;
  for (const margin of [0, 9, 80]) {
    const lines = layOut(statement, ' '.repeat(margin), {
      fixed,
      lineLength: fixed ? 72 : 132,
      upperCase: false,
    }).split('\n');
    expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(width);
    const joined = lines.join('\n').replace(fixed ? /\n {5}&/g : /&\n *&?/g, '');
    expect(joined.replace(/ /g, '').replaceAll("'//'", '')).toBe(statement.replace(/ /g, ''));
  }
});

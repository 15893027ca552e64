import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as c from '../../src/frontend/c/limits.js';
import { LIMITS } from '../../src/frontend/c/preprocessor/limits.js';
import * as fortran from '../../src/frontend/fortran/expressions/parser.js';
import { MAX_INCLUDES } from '../../src/frontend/fortran/source/preprocessor.js';
import { MAX_CONSTRUCT_DEPTH } from '../../src/frontend/fortran/statements/body.js';
import { packagePath } from '../../src/ir/package-root.js';
import { MAX_FILE_MEBIBYTES } from '../../src/project/file-store.js';
import { FORTRAN_SCALING, scaling, Scratch } from './scratch.js';

test('the manual states the limits that are in force', () => {
  const page = readFileSync(packagePath('docs', 'limits.md'), 'utf8');
  const stated = [...page.matchAll(/^\|[^|]+\| ([\d,]+)(?: MiB)? +\|$/gm)];
  expect(stated.map(([, figure]) => Number(figure.replaceAll(',', '')))).toEqual([
    MAX_FILE_MEBIBYTES,
    LIMITS.includeDepth,
    LIMITS.includes,
    MAX_INCLUDES,
    LIMITS.conditionalDepth,
    LIMITS.nesting,
    LIMITS.expansionTokens,
    LIMITS.unitTokens,
    LIMITS.readings,
    c.MAX_NESTING,
    c.MAX_EXPRESSION_DEPTH,
    MAX_CONSTRUCT_DEPTH,
    fortran.MAX_EXPRESSION_DEPTH,
    fortran.MAX_EXPRESSION_OPERANDS,
  ]);
});

const DEEP = 20_000;
const nested = (open: string, inner: string, close: string) =>
  open.repeat(DEEP) + inner + close.repeat(DEEP);
const doubling = Array.from({ length: 40 }, (_, n) => `#define M${n + 1} M${n} + M${n}\n`).join('');

test.each([
  ['an include of itself', 'a.c', scaling('f', '2', '#include "a.c"\n')],
  ['a macro that doubles', 'a.c', scaling('f', 'M40', `#define M0 1\n${doubling}`)],
  ['nested conditions', 'a.c', nested('#if 1\n', scaling('f'), '#endif\n')],
  ['nested parentheses', 'a.c', scaling('f', nested('(', '2', ')'))],
  ['a long sum', 'a.cpp', scaling('f', nested('i + ', '2', ''))],
  ['nested blocks', 'a.c', scaling('f').replace('a[i] *= 2;', nested('{', 'a[i] *= 2;', '}'))],
  [
    'a Fortran include of itself',
    'a.f90',
    FORTRAN_SCALING.replace('  real', "  include 'a.f90'\n  real"),
  ],
  [
    'nested Fortran parentheses',
    'a.f90',
    FORTRAN_SCALING.replace('2', nested('( &\n', '2', ') &\n')),
  ],
  [
    'nested Fortran constructs',
    'a.f90',
    FORTRAN_SCALING.replace(
      '    a(i) = 2 * a(i)\n',
      nested('if (n > 0) then\n', 'a(i) = 0\n', 'end if\n'),
    ),
  ],
])('%s is refused as past a limit, and the next file is translated', async (_, name, text) => {
  const scratch = new Scratch({ [`src/${name}`]: text, 'src/next.c': scaling('next') });
  const { diagnostics, regions, exitStatus } = await scratch.translate({ output: undefined });
  expect(diagnostics.map(({ message }) => message).join('\n')).toMatch(
    /deep|nest|limit|more than|too (many|large)/,
  );
  expect(diagnostics.map(({ code }) => code)).not.toContain('internal-error');
  expect(regions.at(-1)).toMatchObject({ file: 'src/next.c', status: 'translated' });
  expect(exitStatus).toBe(1);
});

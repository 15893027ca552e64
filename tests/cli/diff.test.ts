import { spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../src/ir/package-root.js';
import { review } from '../../src/project/review/index.js';
import { formatPatch } from '../../src/report/patch.js';
import {
  codesOf,
  FORTRAN_SCALING,
  scaling,
  Scratch,
  UNTRANSLATABLE,
  type Files,
} from '../project/scratch.js';

test('git apply takes the patch, and gives the same tree as -o', async () => {
  const scratch = new Scratch({
    'src/my "größe".c': scaling('a').replaceAll('\n', '\r\n'),
    'src/sub dir/b.cpp': scaling('b').trimEnd(),
    'src/c.c': Buffer.from(scaling('c', '2', '/* caf\xe9 */\n'), 'latin1'),
    'src/d.c': Buffer.from(`\ufeff${scaling('d')}`, 'utf16le'),
    'src/e.f90': FORTRAN_SCALING,
    'src/f.cpp': '#include "f.hpp"\n',
    'src/f.hpp': scaling('f', '2', 'inline '),
  });
  chmodSync(scratch.path('src/sub dir/b.cpp'), 0o755);
  symlinkSync('c.c', scratch.path('src/link.c'));
  scratch.commit();
  await scratch.translate();
  const { status, bytes } = scratch.cli('diff', 'src');
  expect(status).toBe(0);
  scratch.write({ patch: bytes });
  scratch.git('apply', 'patch');
  expect(scratch.snapshot('src')).toEqual(scratch.snapshot('out'));
  expect(scratch.cli('diff', 'src').stdout).toBe('');
});

test('--check names what is stale, and its patch brings the tree up to date', async () => {
  const scratch = new Scratch({ 'src/a.c': scaling('a'), 'src/b.c': '', 'src/gone.txt': 'x\n' });
  const check = () => review({ cwd: scratch.directory, sources: ['src'], check: 'out' });
  await scratch.translate();
  scratch.write({ 'out/bin/a': 'built' });
  scratch.commit();
  expect(await check()).toMatchObject({ exitStatus: 0, changes: [] });

  scratch.write({ 'src/a.c': scaling('a', '3'), 'src/new.txt': '' });
  rmSync(scratch.path('src/gone.txt'));
  const stale = await check();
  expect(stale.exitStatus).toBe(1);
  const names = ['.acc2cuda-record.json', 'a_kernels.cu', 'gone.txt', 'new.txt'];
  expect(codesOf(stale)).toEqual(names.map((name) => `out/${name} stale-output`));
  scratch.write({ patch: formatPatch(stale) });
  scratch.git('apply', 'patch');
  expect((await check()).exitStatus).toBe(0);
});

describe('--since', () => {
  const HELPER = '#pragma acc routine seq\nstatic float helper(int i) {\n  return i + 1;\n}\n';
  const BASE: Record<string, string> = {
    'a.c': `#define K 2\n${HELPER}/* first */\n${scaling('first', 'K')}\n${scaling('second', 'helper(i)')}`,
    'b.c': scaling('third', 'FACTOR', '#include "b.h"\n'),
    'b.h': '#define FACTOR 2\n',
    'bad.c': UNTRANSLATABLE,
    'c.c': scaling('fourth', 'far()', 'float far(void);\n'),
    'far.c': 'float far(void) {\n  return 2;\n}\n',
    'kinds.f90': 'module kinds\n  real, parameter :: two = 2\nend module\n',
    'scale.f90': FORTRAN_SCALING.replace('\n', '\n  use kinds\n').replace('2 *', 'two *'),
  };
  const changed = (name: string, from: string, to: string): Files => ({
    [name]: BASE[name].replace(from, to),
  });

  test.each<[string, Files, string[]]>([
    ['a line of a region', changed('a.c', '*= K', '+= K'), ['first']],
    ['a comment', changed('a.c', '/* first */', '/* the first */'), []],
    ['a parameter', changed('a.c', 'first(int n, float', 'first(int n, double'), ['first']],
    ['a routine', changed('a.c', 'i + 1', 'i + 2'), ['second']],
    ['a macro of the file', changed('a.c', 'K 2', 'K 3'), ['first', 'second']],
    ['a routine of another file', changed('far.c', '2', '3'), ['fourth']],
    ['a header', changed('b.h', '2', '3'), ['third']],
    ['a module', changed('kinds.f90', '= 2', '= 2.5'), ['scale']],
    ['an untracked file', { 'new.c': scaling('fresh') }, ['fresh']],
  ])('a change to %s', async (_, files, procedures) => {
    const scratch = new Scratch(BASE);
    scratch.commit();
    scratch.write(files);
    const { regions, exitStatus } = await review({
      cwd: scratch.directory,
      sources: ['.'],
      since: 'main',
    });
    expect(
      regions.filter(({ kernels }) => kernels.length > 0).map(({ procedure }) => procedure),
    ).toEqual(procedures);
    expect(exitStatus).toBe(0);
  });

  test('counts from where the branch left the reference, and patches only the touched files', async () => {
    const scratch = new Scratch(BASE);
    scratch.commit();
    scratch.git('branch', 'topic');
    scratch.write(changed('a.c', '*= K', '+= K'));
    scratch.commit();
    scratch.git('checkout', '--quiet', 'topic');
    scratch.write(changed('b.h', '2', '3'));
    scratch.commit();
    const { changes } = await review({ cwd: scratch.directory, sources: ['.'], since: 'main' });
    expect(changes.map(({ path }) => path)).toEqual(['b.c', 'b_kernels.cu']);
    await expect(
      review({ cwd: scratch.directory, sources: ['.'], since: '--output=x' }),
    ).rejects.toThrow('--since');
  });
});

test('the action annotates, summarises, updates its comment, and fails on an error', () => {
  const scratch = new Scratch({
    'my src/bad.c': UNTRANSLATABLE,
    'my src/good.c': scaling('good', 'K'),
    'bin/gh':
      '#!/bin/sh\necho "$@" >>"$RUNNER_TEMP/gh.log"\ncase "$*" in *--paginate*) echo 42 ;; esac\n',
  });
  chmodSync(scratch.path('bin/gh'), 0o755);
  mkdirSync(scratch.path('temp'));
  const env = {
    PATH: `${scratch.path('bin')}:${process.env.PATH}`,
    RUNNER_TEMP: scratch.path('temp'),
    GITHUB_STEP_SUMMARY: scratch.path('summary'),
    GITHUB_OUTPUT: scratch.path('outputs'),
    GITHUB_REPOSITORY: 'owner/name',
    PULL_REQUEST: '7',
    INPUT_SOURCES: 'my src\n',
    INPUT_OPTIONS: '--target=hip\n-DK=(1 + 1)',
    INPUT_COMMENT: 'true',
  };
  const { status, stdout } = spawnSync('bash', [packagePath('scripts', 'action.sh')], {
    cwd: scratch.directory,
    env,
    encoding: 'utf8',
  });
  expect(stdout).toMatch(/^::error file=my src\/bad\.c,line=5,/);
  expect(scratch.read('summary')).toContain('1 translated to HIP');
  expect(scratch.read('outputs')).toMatch(/^markdown=.*\nsarif=.*\nreport=.*\n$/);
  expect(scratch.read('temp/gh.log')).toContain('PATCH repos/owner/name/issues/comments/42');
  expect(status).toBe(1);
});

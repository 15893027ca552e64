/** What the output tree mirrors, and that building it gives the right program. */

import { chmodSync, existsSync, mkdirSync, statSync, symlinkSync, truncateSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { MAX_FILE_MEBIBYTES } from '../../src/project/file-store.js';
import { make, runProgram, testWith } from '../support/index.js';
import {
  codesOf,
  FORTRAN_SCALING,
  mainCalling,
  ownPaths,
  scaling,
  Scratch,
  UNTRANSLATABLE,
} from './scratch.js';

describe('discovery', () => {
  test('follows .gitignore files and --exclude, but keeps an ignored header that is included', async () => {
    const scratch = new Scratch({
      '.git/HEAD': '',
      '.gitignore': '*.o\r\nconfig.h\r\n',
      'src/.gitignore': 'build/\n!keep.o\n',
      'src/a.c': '#include "config.h"\n',
      ...Object.fromEntries(
        ['config.h', 'a.o', 'keep.o', 'build/b.c', 'old/c.c', 'sub/old.txt'].map((n) => [
          `src/${n}`,
          '',
        ]),
      ),
    });
    const kept = ['.gitignore', 'a.c', 'config.h', 'keep.o', 'sub/old.txt'];
    expect(ownPaths(await scratch.translate({ exclude: ['old/'] }))).toEqual(kept);
    expect(ownPaths(await scratch.translate({ gitignore: false }))).toContain('build/b.c');
  });

  test('a single file brings its headers, and not its neighbours', async () => {
    const scratch = new Scratch({
      'src/a.c': '#include "sub/a.h"\n',
      'src/sub/a.h': '',
      'src/b.c': '',
    });
    expect(ownPaths(await scratch.translate({ sources: ['src/a.c'] }))).toEqual(['a.c', 'sub/a.h']);
  });

  test('copies other files with their modes, and empty directories', async () => {
    const scratch = new Scratch({
      'src/a.c': scaling('f'),
      'src/run.sh': '',
      'src/._a.c': '\0\x05',
    });
    chmodSync(scratch.path('src/run.sh'), 0o750);
    chmodSync(scratch.path('src/a.c'), 0o640);
    mkdirSync(scratch.path('src/results'));
    expect((await scratch.translate()).exitStatus).toBe(0);
    expect(statSync(scratch.path('out/run.sh')).mode & 0o777).toBe(0o750);
    expect(statSync(scratch.path('out/a.c')).mode & 0o777).toBe(0o640);
    expect(existsSync(scratch.path('out/results'))).toBe(true);
  });

  test('links inside the tree stay links, others are followed, and none loops', async () => {
    const scratch = new Scratch({ 'src/a.c': scaling('f'), 'other/b.h': 'int b;\n' });
    symlinkSync(scratch.path('src/a.c'), scratch.path('src/same.c'));
    symlinkSync('.', scratch.path('src/self'));
    symlinkSync('circle', scratch.path('src/circle'));
    symlinkSync('../other', scratch.path('src/lib'));
    symlinkSync('.', scratch.path('other/again'));
    const { summary } = await scratch.translate();
    expect(summary.kernels).toBe(1);
    expect(scratch.snapshot('out')).toMatchObject({
      'same.c': 'link to a.c',
      self: 'link to .',
      circle: 'link to circle',
      'lib/b.h': 'int b;\n',
      'lib/again': 'link to .',
    });
  });

  test('a template with directives is copied with a warning', async () => {
    const scratch = new Scratch({
      'src/a.c': '',
      'src/b.fypp': FORTRAN_SCALING,
      'src/c.c.in': scaling('f'),
      'src/d.md': scaling('f'),
    });
    expect(codesOf(await scratch.translate())).toEqual([
      'src/b.fypp untranslated-template',
      'src/c.c.in untranslated-template',
    ]);
  });

  test('a file that another includes is not compiled on its own', async () => {
    const scratch = new Scratch({ 'src/a.c': '#include "part.c"\n', 'src/part.c': 'int x;\n' });
    expect((await scratch.translate()).plan.sources.map((s) => s.outputPath)).toEqual(['a.c']);
  });

  test('a file that is binary or too large is reported, and the rest is translated', async () => {
    const scratch = new Scratch({
      'src/a.c': scaling('f'),
      'src/blob.c': 'MZ\0\0\0\0',
      'src/huge.c': '',
    });
    truncateSync(scratch.path('src/huge.c'), MAX_FILE_MEBIBYTES * 2 ** 20 + 1);
    const result = await scratch.translate({ output: undefined });
    expect(codesOf(result)).toEqual(['src/blob.c unreadable-file', 'src/huge.c unreadable-file']);
    expect(result.diagnostics[1].message).toContain('limit of 32 MiB');
    expect(result).toMatchObject({ exitStatus: 2, summary: { kernels: 1 } });
  });
});

describe('headers', () => {
  const includePathsOf = async (scratch: Scratch) =>
    (await scratch.translate()).plan.sources.map((source) => source.outputIncludePaths);

  test('one that the flags miss is found by name, unless a system has one of that name', async () => {
    const scratch = new Scratch({
      'src/a/main.c':
        '#include <mpi.h>\n#include <util.h>\n#include "defs.h"\n#include "twice.h"\n',
      ...Object.fromEntries(
        ['stubs/mpi.h', 'lib/util.h', 'a/inc/defs.h', 'b/inc/defs.h', 'x/twice.h', 'y/twice.h'].map(
          (n) => [`src/${n}`, ''],
        ),
      ),
    });
    expect(await includePathsOf(scratch)).toEqual([['lib', 'a/inc']]);
  });

  test('one that a borrowed routine needs is on the include path of the borrower', async () => {
    const scratch = new Scratch({
      'compile_commands.json': JSON.stringify([
        { directory: '.', file: 'src/b.c', command: 'cc -Ilib' },
      ]),
      'lib/two.h': '#define TWO 2\n',
      'src/a.c': scaling('f', 'two()', 'float two(void);\n'),
      'src/b.c': '#include <two.h>\nfloat two(void) { return TWO; }\n',
    });
    const result = await scratch.translate({ compileCommands: '.' });
    expect(scratch.read('out/a_kernels.cu')).toContain('#include <two.h>');
    expect(result.plan.sources[0].outputIncludePaths).toEqual([scratch.path('lib')]);
  });

  test('one that no source includes is translated', async () => {
    const scratch = new Scratch({ 'src/a.c': '', 'src/lone.h': scaling('f', '2', 'static ') });
    const { regions, exitStatus } = await scratch.translate();
    expect(regions.map(({ file, status }) => [file, status])).toEqual([
      ['src/lone.h', 'translated'],
    ]);
    expect(exitStatus).toBe(0);
  });

  test('a Fortran fragment that no source includes is reported', async () => {
    const scratch = new Scratch({ 'src/a.f90': 'end\n', 'src/part.inc': '!$acc update host(a)\n' });
    const { diagnostics, exitStatus } = await scratch.translate();
    expect(diagnostics[0]).toMatchObject({ file: 'src/part.inc', line: 1, severity: 'error' });
    expect(exitStatus).toBe(1);
  });

  test('one that needs changes outside the tree is reported, and its includer does not compile', async () => {
    const scratch = new Scratch({
      'src/a.c': '#include "../far.h"\n',
      'far.h': scaling('f', '2', 'static '),
    });
    expect(codesOf(await scratch.translate())).toEqual([expect.stringMatching(/^far\.h /)]);
    expect(scratch.read('out/a.c')).toMatch(/^#error/);
  });

  test('a name that would lead back to the untranslated header is reported', async () => {
    const scratch = new Scratch({
      'src/a.c': '#include "src/a.h"\n',
      'src/a.h': scaling('f', '2', 'static '),
    });
    expect(codesOf(await scratch.translate({ includePaths: ['.'] }))).toEqual([
      'src/a.c header-outside-sources',
    ]);
  });
});

testWith(
  [],
  'a tree with shared, external and unnamed headers, per-file flags and odd names builds and runs',
  async () => {
    const commands = [
      {
        directory: '.',
        file: 'src/größe $1 #/b.c',
        command: 'nvc -acc -DFACTOR=5 -Isrc/inc -c b.c',
      },
    ];
    const scratch = new Scratch({
      'compile_commands.json': JSON.stringify(commands),
      'external/thrice.h': scaling('thrice', '3', 'static '),
      'src/inc/twice.h': scaling('twice', '2', 'static inline '),
      'src/größe $1 #/b.c': scaling('by_factor', 'FACTOR', '#include "twice.h"\n').replaceAll(
        '\n',
        '\r\n',
      ),
      'src/app.c': mainCalling(
        ['twice', 'thrice', 'by_factor'],
        '#include "twice.h"\n#include <thrice.h>\nvoid by_factor(int, float *);',
      ),
    });
    const result = await scratch.translate({ includePaths: ['external'], compileCommands: '.' });
    expect(result.diagnostics).toEqual([]);
    expect(result.summary.directives).toMatchObject({ found: 3, translated: 3 });
    scratch.write({ 'external/thrice.h': '#error the output must stand alone\n' });
    await make(scratch.path('out'), 'DEVICE=cpu');
    expect((await runProgram(scratch.path('out'), 'app')).stdout).toBe('90\n');
  },
);

test('a kernel file does not take the name of a file of the user', async () => {
  const scratch = new Scratch({ 'src/a.c': scaling('f'), 'src/a_kernels.cu': '// mine\n' });
  expect(codesOf(await scratch.translate())).toEqual(['src/a.c output-collision']);
  expect(scratch.read('out/a_kernels.cu')).toBe('// mine\n');
  expect(scratch.read('out/a.c')).toMatch(/^#error/);
});

describe.each(['cuda', 'openmp'] as const)('repeated runs for %s', (target) => {
  const SOURCES = {
    'src/inc/shared.h': scaling('shared', '2', 'static inline '),
    'src/a.c': mainCalling(['shared'], '#include "shared.h"'),
    'src/b.c': scaling('b', 'N', '#include "shared.h"\n'),
    'src/c.cpp': scaling('c'),
    'src/d.f90': FORTRAN_SCALING,
    'src/data.txt': 'x',
  };

  test('give the same tree on any number of threads, and from any directory', async () => {
    const scratch = new Scratch(SOURCES);
    expect((await scratch.translate({ target, define: ['N=3'], jobs: 1 })).exitStatus).toBe(0);
    await scratch.translate({
      target,
      define: ['N=3'],
      jobs: 3,
      cwd: scratch.path('src'),
      sources: ['.'],
      output: '../out3',
    });
    expect(scratch.snapshot('out3')).toEqual(scratch.snapshot('out'));
  });

  test('change nothing in a tree that is translated', async () => {
    const scratch = new Scratch(SOURCES);
    await scratch.translate({ target, define: ['N=3'] });
    expect(
      (await scratch.translate({ target, sources: ['out'], output: 'again' })).exitStatus,
    ).toBe(0);
    expect(scratch.snapshot('again')).toEqual(scratch.snapshot('out'));
  });
});

test('a translation with errors keeps them when it is translated again', async () => {
  const scratch = new Scratch({ 'src/a.c': UNTRANSLATABLE });
  await scratch.translate();
  expect(codesOf(await scratch.translate({ sources: ['out'], output: 'again' }))).toEqual([
    'out/a.c left-untranslated',
  ]);
  expect(scratch.snapshot('again')).toEqual(scratch.snapshot('out'));
});

describe('files as people save them', () => {
  const C = scaling('f', '2; /* é */ a[i] += 1', '/* é */\n');
  const crlf = (text: string) => text.replaceAll('\n', '\r\n');
  const FORMS: Record<string, (text: string) => Buffer> = {
    crlf: (text) => Buffer.from(crlf(text)),
    cr: (text) => Buffer.from(text.replaceAll('\n', '\r')),
    bom: (text) => Buffer.from(`\ufeff${text}`),
    utf16: (text) => Buffer.from(`\ufeff${crlf(text)}`, 'utf16le'),
    latin1: (text) => Buffer.from(text, 'latin1'),
    unended: (text) => Buffer.from(text.trimEnd()),
  };

  test.each([
    ['a.c', C],
    ['A.F90', `! é\n${FORTRAN_SCALING}`],
  ])('%s translates as a clean file does, and keeps its form', async (name, text) => {
    const scratch = new Scratch({ [`clean/${name}`]: text });
    await scratch.translate({ sources: ['clean'] });
    const clean = scratch.read(`out/${name}`);
    expect(clean).not.toBe(text);
    for (const [form, save] of Object.entries(FORMS)) {
      scratch.write({ [`${form}/${name}`]: save(text) });
      await scratch.translate({ sources: [form] });
      expect(scratch.snapshot('out')[name], form).toBe(save(clean).toString('latin1'));
    }
  });
});

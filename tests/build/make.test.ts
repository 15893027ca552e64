/** acc2cuda.mk on trees without kernels, from plans that are written out here. */

import { cpSync, existsSync, readdirSync, rmSync, utimesSync } from 'node:fs';
import { extname, join } from 'node:path';
import { expect } from 'vitest';
import type { BuildPlan, BuildSource } from '../../src/emit/build-plan.js';
import { buildFiles, runtimeFiles } from '../../src/emit/build/index.js';
import { run } from '../../src/verify/process.js';
import { scratch, writeFiles, type Files } from '../support/files.js';
import { make, runProgram } from '../support/programs.js';
import { testWith } from '../support/tools.js';

const NO_FLAGS = { includePaths: [], macros: [], deviceTypes: [] };

function sourceOf(path: string, text: string, extra: Partial<BuildSource>): BuildSource {
  const named = (pattern: RegExp) => Array.from(text.matchAll(pattern), (match) => match[1]);
  return {
    originalPath: path,
    outputPath: path,
    language:
      ({ '.c': 'c', '.cpp': 'c++', '.cu': 'c++', '.hip': 'c++' } as const)[extname(path)] ??
      'fortran',
    hasMain: /\bmain\(|\bprogram /.test(text),
    definesModules: named(/^module (\w+)/gm),
    usesModules: named(/^use (\w+)/gm),
    systemHeaders: named(/#include <(.*)>/g),
    usesOpenMp: text.includes('pragma omp'),
    kernelFiles: [],
    options: NO_FLAGS,
    outputIncludePaths: [],
    ...extra,
  };
}

/** The OpenMP host style needs no runtime, so these builds are quick. */
function treeOf(
  files: Files,
  extra: Partial<BuildSource> = {},
  target: BuildPlan['target'] = 'openmp',
): string {
  const tree = scratch(files);
  const sources = Object.entries(files)
    .filter(([path]) => !/\.(h|inc)$/.test(path))
    .map(([path, text]) => sourceOf(path, text, extra));
  const plan = {
    target,
    memory: 'separate',
    hostOnly: target === 'openmp',
    usesRuntime: false,
    sources,
  } as const;
  writeFiles(
    tree,
    Object.fromEntries(buildFiles(plan).map((file) => [file.outputPath, file.text])),
  );
  for (const file of runtimeFiles(plan)) cpSync(file.from, join(tree, file.outputPath));
  return tree;
}

async function output(tree: string, name: string): Promise<string> {
  return (await runProgram(tree, name)).stdout.trim();
}

/** Dates the file after anything built so far, however coarse the file system's clock. */
function edit(tree: string, path: string, text: string): void {
  writeFiles(tree, { [path]: text });
  const soon = new Date(Date.now() + 2000);
  utimesSync(join(tree, path), soon, soon);
}

const printing = (format: string, values: string, prelude = '') =>
  `#include <stdio.h>\n${prelude}\nint main(void) { printf("${format}\\n", ${values}); }\n`;

testWith([], 'CPPFLAGS adds to the recorded flags, and changes rebuild', async () => {
  const macros = [
    { name: 'A', value: '1' },
    { name: 'B', value: '2' },
  ];
  const tree = treeOf(
    { 'app.c': printing('%d %d %d', 'A, B, C', '#include "c.h"'), 'inc/c.h': '#define C 3\n' },
    { options: { ...NO_FLAGS, macros }, outputIncludePaths: ['inc'] },
  );
  await make(tree);
  expect(await output(tree, 'app')).toBe('1 2 3');
  expect((await make(tree)).stdout).not.toContain('CC');
  expect((await make(tree, 'CPPFLAGS=-DB=7')).stderr).toBe('');
  expect(await output(tree, 'app')).toBe('1 7 3');
  edit(tree, 'inc/c.h', '#define C 4\n');
  await make(tree, 'CPPFLAGS=-DB=7');
  expect(await output(tree, 'app')).toBe('1 7 4');
  await make(tree, 'clean');
  expect(readdirSync(join(tree, 'bin'))).toEqual([]);
});

testWith([], 'each of several programs links what it needs, nearest first', async () => {
  const main = printing('%d', 'shared()', 'int shared(void);');
  const tree = treeOf({
    'a/main.c': main,
    'a/value.c': 'int value(void) { return 1; }',
    'b/main.c': main,
    'b/sub/value.c': 'int value(void) { return 2; }',
    'common/shared.c': 'int value(void); int shared(void) { return 10 * value(); }',
    'common/unused.c': 'int absent(void); int unused(void) { return absent(); }',
    'solo.cpp': printing('%d', '3'),
  });
  await make(tree, '-j2');
  const outputs = await Promise.all(['a-main', 'b-main', 'solo'].map((name) => output(tree, name)));
  expect(outputs).toEqual(['10', '20', '3']);
});

testWith([], 'a tree with no main program becomes a library', async () => {
  const tree = treeOf({
    'x/f.c': 'int f(void) { return 1; }',
    'y/f.c': 'int g(void) { return 2; }',
  });
  await make(tree);
  const { stdout } = await run(['nm', join(tree, 'lib/libtranslated.a')]);
  expect(stdout).toMatch(/T _?f\n[^]*T _?g\n/);
});

testWith(['fortran'], 'modules are compiled in order, and namesakes stay apart', async () => {
  const program = 'program p\nuse middle\nprint "(i0)", twice()\nend\n';
  const middle =
    'module middle\nuse zz\ncontains\ninteger function twice()\ntwice = 2 * k\nend function\nend\n';
  const tree = treeOf({
    'one/a.f90': program,
    'one/m.f90': middle,
    'one/z.f90': 'module zz\ninclude "k.inc"\nend\n',
    'one/k.inc': 'integer, parameter :: k = 1\n',
    'two/b.f90': program,
    'two/m.f90': middle,
    'two/z.f90': 'module zz\ninteger, parameter :: k = 5\nend\n',
    'old.f77': '      program old\n      call hello\n      end\n',
    'hello.cpp': '#include <iostream>\nextern "C" void hello_() { std::cout << "hello"; }',
  });
  await make(tree, '-j2');
  expect(await Promise.all(['a', 'b', 'old'].map((name) => output(tree, name)))).toEqual([
    '2',
    '10',
    'hello',
  ]);
  edit(tree, 'one/k.inc', 'integer, parameter :: k = 3\n');
  await make(tree, 'bin/a');
  expect(await output(tree, 'a')).toBe('6');
});

testWith(['mpi'], 'MPI and host OpenMP are found from the sources', async () => {
  const tree = treeOf(
    {
      'app.c': `#include <mpi.h>\n#include <stdio.h>
int main(void) {
  int threads = 0, ready;
#pragma omp parallel num_threads(3) reduction(+:threads)
  threads++;
  MPI_Initialized(&ready);
  printf("%d %d", threads, ready);
}`,
    },
    {},
    'cuda',
  );
  await make(tree, 'DEVICE=cpu');
  expect(await output(tree, 'app')).toBe('3 0');
});

const ODD = "-a $(touch x) `touch y` #%;:=,*'é";
const ODD_VALUE = `"it's $HOME, (#1) \\"q\\""`;
const ODD_FLAGS = {
  options: {
    ...NO_FLAGS,
    macros: [
      { name: 'TEXT', value: ODD_VALUE },
      { name: 'SUM(a,b)', value: '(a + b)' },
    ],
  },
  outputIncludePaths: [`${ODD}/inc`],
};

for (const [tools, target, extension, device] of [
  [[], 'openmp', 'c', 'cpu'],
  [[], 'cuda', 'cu', 'cpu'],
  [['nvcc'], 'cuda', 'cu', 'gpu'],
  [['hipcc'], 'hip', 'hip', 'gpu'],
] as const) {
  testWith(
    tools,
    `odd characters stay text in a .${extension} file for the ${device}`,
    async () => {
      const main = printing('%s %d', 'TEXT, SUM(N, M)', '#include "n;=.h"\n#include "m.h"');
      const header = `${ODD}/inc/n;=.h`;
      const files = {
        [`${ODD}/${ODD}.${extension}`]: main,
        [header]: '#define N 1\n',
        [`${ODD}/m.h`]: '#define M 1\n',
      };
      const tree = treeOf(files, ODD_FLAGS, target);
      await make(tree, `DEVICE=${device}`);
      expect(await output(tree, ODD)).toBe(`it's $HOME, (#1) "q" 2`);
      expect(['x', 'y'].filter((name) => existsSync(join(tree, name)))).toEqual([]);
      if (device === 'gpu') return;
      edit(tree, header, '#define N 2\n');
      await make(tree, `DEVICE=${device}`);
      expect(await output(tree, ODD)).toMatch(/ 3$/);
    },
  );
}

testWith([], 'concurrent builds of one cached object compile it once', async () => {
  const tree = treeOf({ 'slow.h': 'echo ran >> log; sleep 0.2; echo object > "$2"' });
  const once = () =>
    run(['sh', 'acc2cuda/make/once.sh', 'cache/part/x.o', 'sh', 'slow.h'], { cwd: tree });
  await Promise.all([once(), once(), once()]);
  expect((await run(['cat', 'log', 'cache/part/x.o'], { cwd: tree })).stdout).toBe('ran\nobject\n');
  rmSync(join(tree, 'cache/part/x.o'));
  writeFiles(tree, { 'slow.h': 'echo half > "$2"; exit 1' });
  expect((await once()).ending).toEqual({ kind: 'exit', status: 1 });
  expect(existsSync(join(tree, 'cache/part/x.o'))).toBe(false);
});

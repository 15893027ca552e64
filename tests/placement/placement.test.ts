import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { place, type Piece } from '../../src/emit/c/placement/index.js';
import { CUDA } from '../../src/emit/dialect.js';
import { preprocess } from '../../src/frontend/c/preprocessor/index.js';
import type { Span } from '../../src/ir/source.js';
import type { Procedure, Program, Unit } from '../../src/ir/unit.js';
import { projectOf } from '../preprocessor/project.js';

const scratch = mkdtempSync(join(tmpdir(), 'acc2cuda-placement-'));
afterAll(() => rmSync(scratch, { recursive: true }));

/** Sources with pieces whose text the test gives, so that any C++ compiler can run the result. */
function setUp(texts: Record<string, string>) {
  const project = projectOf(texts);
  const program = { ...project, optionsFor: () => project.options } as unknown as Program;
  const unitOf = (name: string) => {
    const language = name.endsWith('.c') ? 'c' : 'c++';
    const file = project.file(name);
    const { dependencies } = preprocess(file, language, project.options, project);
    return { file, language, dependencies } as Unit;
  };
  const spanOf = (name: string, text: string): Span => {
    const start = texts[name]!.indexOf(text);
    expect(start).toBeGreaterThanOrEqual(0);
    return { file: project.file(name), start, end: start + text.length };
  };
  const piece = (unit: Unit, origin: Span, span: Span, name: string, text: string) =>
    ({ origin, text, procedure: { name, span, unit } as Procedure }) as Piece;
  return {
    unitOf,
    region: (
      unit: Unit,
      file: string,
      head: string,
      mark: string,
      value: string,
      name = 'launch_f',
    ) =>
      piece(
        unit,
        spanOf(file, mark),
        spanOf(file, head),
        'f',
        `double ${name}() { return ${value}; }`,
      ),
    routine: (unit: Unit, head: string, name: string, text: string) => {
      const span = spanOf(unit.file.displayPath, head);
      return piece(unit, span, span, name, `static __device__ ${text}`);
    },
    place: (unit: Unit, pieces: Piece[]) =>
      place(unit, pieces, {
        dialect: CUDA,
        program,
        respell: ({ text }) => (text === 'new' ? 'new_' : undefined),
      }),
    /** Compiles `text` as `path`, with warnings as errors, and gives what `launch_f` returns. */
    run(path: string, text: string, ...flags: string[]) {
      const root = mkdtempSync(join(scratch, 'case-'));
      const main =
        'extern "C" int printf(const char *, ...);\nint main() { printf("%g", launch_f()); }';
      const all = {
        ...texts,
        'acc2cuda/kernel.cuh': '#define __device__',
        [path]: `${text}\n${main}\n`,
      };
      for (const [name, content] of Object.entries(all)) {
        mkdirSync(dirname(join(root, name)), { recursive: true });
        writeFileSync(join(root, name), content);
      }
      const compile = [
        '-Wall',
        '-Werror',
        '-I.',
        '-Iinclude',
        ...flags,
        '-x',
        'c++',
        path,
        '-o',
        'run',
      ];
      execFileSync('g++', compile, { cwd: root });
      return Number(execFileSync(join(root, 'run')));
    },
  };
}

describe('a kernel file', () => {
  it('holds what its pieces need and no more, under any -D', () => {
    const tree = setUp({
      'include/grid.h':
        '#ifndef GRID_H\n#define GRID_H\n#define CELLS (2 * N)\nvoid report(void);\n#endif\n',
      'state.h': [
        '#ifndef STATE_H\n#define STATE_H\n#ifdef __cplusplus\ntypedef char real;\n#elif SINGLE\ntypedef float real;',
        '#else\ntypedef double real;\n#endif\nint steps = 3;\n#endif',
      ].join('\n'),
      'src/heat.c': [
        '#include <stdio.h>\n#include <limits.h>\n#include <mpi.h>\n#include <grid.h>\n#include "../state.h"',
        '#ifndef N\n#  define N 10 /* per side */\n#endif\n#define UNUSED 1',
        '/* One cell. */\nstatic struct cell {\n  real new;\n#ifdef WIDE\n  real more;\n#endif\n} origin = {0};',
        'enum { LEFT, RIGHT = 1000 } side;\ntypedef int unused_t;',
        'void f(void) {\n#define LOCAL 100\n  REGION;\n#undef LOCAL\n}',
      ].join('\n'),
    });
    const unit = tree.unitOf('src/heat.c');
    const value = 'sizeof(struct cell) + CELLS + RIGHT + LOCAL + CHAR_BIT';
    const { files } = tree.place(unit, [
      tree.region(unit, 'src/heat.c', 'void f', 'REGION', value),
    ]);
    const { outputPath, text } = files[0]!;
    expect(outputPath).toBe('src/heat_kernels.cu');
    expect(tree.run(outputPath, text)).toBe(1136);
    expect(tree.run(outputPath, text, '-DSINGLE', '-DN=1')).toBe(1114);
    expect(tree.run(outputPath, text, '-DWIDE')).toBe(1144);
    expect(text).toContain('#include <grid.h>');
    expect(text).toContain('#define N 10 /* per side */');
    expect(text).not.toMatch(/UNUSED|unused_t|steps|origin|mpi|stdio|STATE_H/);
  });

  it('includes a header beside the source by its place in the tree', () => {
    const tree = setUp({
      'size.h': '#define K 4',
      'src/a.c': '#include "../size.h"\nvoid f(void) { REGION; }',
    });
    const unit = tree.unitOf('src/a.c');
    const { files } = tree.place(unit, [tree.region(unit, 'src/a.c', 'void f', 'REGION', 'K')]);
    expect(files[0]!.text).toContain('#include "../size.h"');
    expect(tree.run('src/a_kernels.cu', files[0]!.text)).toBe(4);
  });

  it('finds types that macros make and names that macros paste', () => {
    const tree = setUp({
      'a.c': [
        '#define PAIR(T) typedef struct { T a, b; } T##_pair; static void *T##_new(void) { return 0; }',
        'PAIR(int)\n#define SIZE_big 50\n#define SIZE(x) SIZE_##x',
        '#pragma pack(push, 1)\ntypedef struct { char c; int i; } tight, *tight_p;\n#pragma pack(pop)',
        '#ifdef OLD\nint g(int a) {\n#else\nint g(void) {\n#endif\n  return 0;\n}',
        'typedef short (*rows)[3];\nvoid f(void) { REGION; }',
      ].join('\n'),
    });
    const unit = tree.unitOf('a.c');
    const value = 'sizeof(int_pair) + SIZE(big) + sizeof(tight) + sizeof(*rows())';
    const { files } = tree.place(unit, [tree.region(unit, 'a.c', 'void f', 'REGION', value)]);
    expect(tree.run('a_kernels.cu', files[0]!.text)).toBe(69);
  });

  it("carries another library's header where a piece names what only it can declare", () => {
    const tree = setUp({
      'a.c': '#include <errno.h>\n#include <sys/stat.h>\nvoid f(void) { REGION; }',
    });
    const unit = tree.unitOf('a.c');
    const { files } = tree.place(unit, [tree.region(unit, 'a.c', 'void f', 'REGION', 'S_IRWXO')]);
    expect(tree.run('a_kernels.cu', files[0]!.text)).toBe(7);
  });

  it('chains the variants of a region, and declares a routine that comes later', () => {
    const tree = setUp({
      'a.c': 'void f(void) { REGION; }\n#define K 4\nint g(void) { return K; }',
    });
    const unit = tree.unitOf('a.c');
    const variant = (value: string) => tree.region(unit, 'a.c', 'void f', 'REGION', value);
    const { files } = tree.place(unit, [
      tree.routine(unit, 'int g', 'g', 'int g() { return K; }'),
      { ...variant('2 * g()'), condition: 'defined(TWICE)' },
      variant('g()'),
    ]);
    expect(tree.run('a_kernels.cu', files[0]!.text)).toBe(4);
    expect(tree.run('a_kernels.cu', files[0]!.text, '-DTWICE')).toBe(8);
  });

  it('keeps the names of a routine from another file apart from its own', () => {
    const shared = '#include "shared.h"\n';
    const tree = setUp({
      'shared.h': '#pragma once\ntypedef struct { int v; } box;\nint g(box);',
      'a.c': `${shared}#ifndef K\n#define K 1\n#endif\ntypedef double real;\nvoid f(void) { REGION; }`,
      'b.c': `${shared}#define K 100\ntypedef char real;\nint g(box b) { return 0; }`,
    });
    const unit = tree.unitOf('a.c');
    const { files } = tree.place(unit, [
      tree.routine(
        tree.unitOf('b.c'),
        'int g',
        'g',
        'int g(box b) { return b.v + K * sizeof(real); }',
      ),
      tree.region(unit, 'a.c', 'void f', 'REGION', 'g(box{1000}) + K * sizeof(real)'),
    ]);
    expect(tree.run('a_kernels.cu', files[0]!.text)).toBe(1108);
    expect(tree.run('a_kernels.cu', files[0]!.text, '-DK=2')).toBe(1116);
  });

  it('of a header is the same for all its users', () => {
    const tree = setUp({
      'sum.h': '#define K 3\nstatic void f(void) { REGION; }',
      'a.c': '#ifdef A\n#endif\n#include "sum.h"',
      'b.c': '#include <math.h>\n#ifndef B\n#include "sum.h"\n#endif',
    });
    const [a, b] = ['a.c', 'b.c'].map(tree.unitOf).map((unit) => {
      return tree.place(unit, [tree.region(unit, 'sum.h', 'static void f', 'REGION', 'K')]).files;
    });
    expect(b).toEqual(a);
    expect(a![0]!.outputPath).toBe('sum_h_kernels.cu');
    expect(tree.run('sum_h_kernels.cu', a![0]!.text)).toBe(3);
  });
});

describe('C++', () => {
  it('gets its pieces before the function, with the macros and groups inside it', () => {
    const source = [
      '// A solver.\n#include <cstddef>\n\n// Says what f does.\nvoid f() {\n#define K 5',
      '#ifdef A\n  /* FIRST */\n#else\n  /* SECOND */\n#endif\n}',
    ].join('\n');
    const tree = setUp({
      'a.cpp': source,
      'b.cpp': 'constexpr int base = 30;\nint g() { return base; }',
    });
    const unit = tree.unitOf('a.cpp');
    const { edits } = tree.place(unit, [
      tree.routine(tree.unitOf('b.cpp'), 'int g', 'g', 'int g() { return base; }'),
      tree.region(unit, 'a.cpp', 'void f', 'FIRST', 'g() + K'),
      tree.region(unit, 'a.cpp', 'void f', 'SECOND', 'g() - K'),
    ]);
    const text = edits.reduceRight(
      (result, edit) => result.slice(0, edit.span.start) + edit.text + result.slice(edit.span.end),
      source,
    );
    expect(text).toMatch(/^\/\/ A solver.\n#include "acc2cuda\/kernel.cuh"\n#include <cstddef>/);
    expect(text).toContain('// Says what f does.\nvoid f() {');
    expect(tree.run('a.cu', text)).toBe(25);
    expect(tree.run('a.cu', text, '-DA')).toBe(35);
  });
});

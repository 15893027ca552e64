import { describe, expect, it } from 'vitest';
import { survey } from '../../src/frontend/c/preprocessor/index.js';
import { lineOf, textOf } from '../../src/ir/source.js';
import { projectOf, read, readMain, words } from './project.js';

describe('directives', () => {
  it('are lifted out, with expanded tokens and unexpanded text', () => {
    const line = '#pragma acc data /* a\n comment */ \\\n  copy(a[0:N]) // why';
    const reading = read(`#define N 8\nif (x)\n${line}\n#pragma omp simd\nf();`);
    const [directive] = reading.directives;
    expect(directive).toMatchObject({ position: 4, text: 'data copy(a[0:N])', fromMacro: false });
    expect(words(directive!)).toBe('data copy ( a [ 0 : 8 ] )');
    expect(textOf(directive!.span)).toBe(line);
    expect(reading.pragmas).toMatchObject([{ position: 4, text: 'omp simd' }]);
  });

  it('come from _Pragma, also through macros and their arguments', () => {
    const { directives } = read(
      [
        '#define DO(x) _Pragma(#x)',
        '#define TIMED(s) start(); s',
        '_Pragma("acc wait") a; DO(acc update host(b))',
        'TIMED(',
        '#pragma acc kernels',
        'c;)',
      ].join('\n'),
    );
    expect(directives.map(({ text, position, span }) => [text, position, textOf(span)])).toEqual([
      ['wait', 0, '_Pragma("acc wait")'],
      ['update host(b)', 2, 'DO(acc update host(b))'],
      ['kernels', 6, '#pragma acc kernels'],
    ]);
    expect(lineOf(directives[1]!.tokens[0]!.span)).toBe(3);
  });

  it('are passed over between the off and on markers', () => {
    const source = '// acc2cuda: off\n#pragma acc wait(1)\n/* acc2cuda: on */\n#pragma acc wait(2)';
    expect(read(source).directives.map(({ text }) => text)).toEqual(['wait(2)']);
  });
});

describe('includes', () => {
  it("follow the user's headers, once where they say so", () => {
    const reading = readMain(
      projectOf({
        'main.c':
          '#define H <b.h>\n#include "a.h"\n#include "a.h"\n#include H\n#include H\n#include <mpi.h>',
        'a.h': '#pragma once\na',
        'include/b.h': '#ifndef B\n#define B\nb\n#include "c.h"\n#endif',
        'include/c.h': 'c',
      }),
    );
    expect(words(reading)).toBe('a b c');
    const read = reading.dependencies.map(({ displayPath }) => displayPath);
    expect(read).toEqual(['a.h', 'include/b.h', 'include/c.h']);
  });

  it('and mentions are found in branches that are off', () => {
    const { mentions } = read('#ifndef _OPENACC\n#include <openacc.h>\nacc_init(0);\n#endif');
    expect(mentions.map(({ kind, span }) => `${kind} ${textOf(span)}`)).toEqual([
      'macro _OPENACC',
      'header <openacc.h>',
      'name acc_init',
    ]);
  });
});

describe('the survey', () => {
  const surveyOf = (texts: Record<string, string>) => {
    const project = projectOf(texts);
    return survey(readMain(project), project);
  };

  it('sees directives in a header of a branch that is off', () => {
    const main =
      '#include <mpi.h>\n#ifdef GPU\n#include "a.h"\n#endif\nint main(void) {\n#pragma omp parallel\n;}';
    expect(surveyOf({ 'main.c': main, 'a.h': '#pragma acc routine seq' })).toMatchObject({
      hasMain: true,
      reachesOpenAcc: true,
      usesOpenMp: true,
      systemHeaders: ['mpi.h'],
    });
  });

  it('is not misled by prototypes, calls and comments', () => {
    const facts = surveyOf({ 'main.c': 'int main(void);\nvoid f() { main(); } // #pragma acc' });
    expect(facts).toMatchObject({ hasMain: false, reachesOpenAcc: false });
  });
});

describe('bad input', () => {
  const doubling = Array.from({ length: 40 }, (_, n) => `#define A${n + 1} A${n} A${n}`).join('\n');

  it.each([
    ['unbalanced-conditional', 2, '\n#if 1'],
    ['unbalanced-conditional', 1, '#endif'],
    ['unterminated-comment', 1, '/* a'],
    ['bad-macro-call', 2, '#define f(a, b)\nf(1)'],
    ['bad-macro-call', 2, '#define f(a)\nf(1'],
    ['bad-preprocessor-line', 1, '#if 1 +\n#endif'],
    ['bad-preprocessor-line', 1, '#if 1 / 0\n#endif'],
    ['bad-preprocessor-line', 1, '#define f(a b)'],
    ['bad-preprocessor-line', 1, '#include NOTHING'],
    ['bad-preprocessor-line', 2, '#pragma acc data \\\n#ifdef A \\\ncopy(a)'],
    ['error-directive', 1, "#error it's off"],
    ['preprocessor-limit', 1, '#include "main.c"'],
    ['preprocessor-limit', 257, '#if 1\n'.repeat(300)],
    ['preprocessor-limit', 1, `#if ${'('.repeat(9999)}\n#endif`],
    ['preprocessor-limit', 2, `#define f(x) x\n${'f('.repeat(300)}${')'.repeat(300)}`],
    ['preprocessor-limit', 41, `${doubling}\nA40`],
  ])('gives %s at line %i', (code, line, source) => {
    expect(read(source).diagnostics).toMatchObject([{ code, line }]);
  });
});

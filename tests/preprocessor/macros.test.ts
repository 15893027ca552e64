import { describe, expect, it } from 'vitest';
import { spanOfTokens } from '../../src/frontend/c/preprocessor/index.js';
import { textOf } from '../../src/ir/source.js';
import { read, words } from './project.js';

describe('expansion', () => {
  it.each([
    ['a macro that names itself', '#define n (n + 1)\nn', '( n + 1 )'],
    ['mutual recursion', '#define a b\n#define b a\na b', 'a b'],
    ['a name without arguments', '#define f(x) x\nf + f\n(1)', 'f + 1'],
    ['arguments from the text after', '#define g f\n#define f(x) [x]\ng(1)', '[ 1 ]'],
    ['a painted name in an argument', '#define f(x) x\n#define p f(p)\nf(p)', 'p'],
    ['empty arguments', '#define f(a, b) a|b\n#define z() 0\nf(,) z()', '| 0'],
    ['stringizing', '#define s(x) #x\ns( a  +\n"b\\n" )', '"a + \\"b\\\\n\\""'],
    [
      'stringizing after expansion',
      '#define s(x) #x\n#define t(x) s(x)\n#define N 4\ns(N) t(N)',
      '"N" "4"',
    ],
    [
      'pasting',
      '#define c(a, b, d) a##b##d\n#define xy 7\nc(x,,y) c(,,1) c(<,<,=) c(,,)',
      '7 1 <<=',
    ],
    [
      'variadic arguments',
      '#define p(f, ...) q(f, __VA_ARGS__)\np(1, 2, (3, 4))',
      'q ( 1 , 2 , ( 3 , 4 ) )',
    ],
    ["GCC's comma", '#define p(f, r...) q(f, ##r)\np(1) p(1, 2)', 'q ( 1 ) q ( 1 , 2 )'],
    [
      '__VA_OPT__',
      '#define E\n#define p(...) 0 __VA_OPT__(, __VA_ARGS__)\np() p(E) p(1)',
      '0 0 0 , 1',
    ],
    ['a group among arguments', '#define f(a) <a>\nf(\n#if 0\n1\n#else\n2\n#endif\n)', '< 2 >'],
    ['splices', '#def\\\nine N 1\\  \n2\nN fo\\\no // a \\\nb', '12 foo'],
    ['raw strings', 'R"x(a"\n#define b )")x" b', 'R"x(a"\n#define b )")x" b'],
    ['digraphs', '%:define A a<:1:>\n<% A %> v<::t>', '{ a [ 1 ] } v < :: t >'],
    ['numbers', "1e+3 0x1p-2 1'000 a[1:n] .5f", "1e+3 0x1p-2 1'000 a [ 1 : n ] .5f"],
    [
      'positional macros',
      '#define L __LINE__\nL __COUNTER__ __COUNTER__ __FILE__',
      '2 0 1 "main.c"',
    ],
    [
      'pushed macros',
      '#define A 1\n#pragma push_macro("A")\n#undef A\nA\n#pragma pop_macro("A")\nA',
      'A 1',
    ],
    ['system macros, which stay', '#include <limits.h>\nINT_MAX _OPENACC', 'INT_MAX 202211'],
  ])('%s', (_, source, expected) => {
    const reading = read(source);
    expect(reading.diagnostics).toEqual([]);
    expect(words(reading)).toBe(expected);
  });

  it('obeys -D and -U in order', () => {
    const flags = [{ name: 'F(x)', value: 'x+1' }, { name: 'G', value: '2' }, { name: 'G' }];
    expect(words(read('F(G)', flags))).toBe('G + 1');
  });
});

describe('conditions', () => {
  const holds = (test: string) =>
    words(read(`#include <limits.h>\n#define TWO 1 + 1\n#if ${test}\nyes\n#else\nno\n#endif`));

  it.each([
    'TWO * 2 == 3',
    'defined TWO && !defined(THREE) && THREE == 0',
    '-1 > 0u && -1 < 0',
    '0 ? 1 / 0 : 1 || 1 % 0',
    "'a' == 97 && '\\n' == 012 && 0b11 == 0x3",
    '-7 / 2 == -3 && -8 >> 1 == -4 && ~0 == -1',
    'INT_MAX == 2147483647 && ULONG_MAX > UINT_MAX && !defined(INT64_MAX)',
    '_OPENACC >= 201811 && !defined(__cplusplus)',
    '__has_include("main.c") && !__has_include("absent.h") && !__GLIBC_PREREQ(2, 3)',
  ])('%s', (test) => {
    expect(holds(test)).toBe('yes');
    expect(holds(`!(${test})`)).toBe('no');
  });
});

describe('origins', () => {
  const source = '#define TWICE(x) (2 * (x))\n#define N 10\n#define ADD(a, b) a + b\n';

  it('lead from each token to the narrowest text that stands for it', () => {
    const { tokens } = read(`${source}y = TWICE(i + N);`);
    const spans = tokens.map((token) => textOf(token.span));
    const call = 'TWICE(i + N)';
    expect(spans).toEqual(['y', '=', call, call, call, call, 'i', '+', 'N', call, call, ';']);
    expect(tokens.filter(({ written }) => written).map(textOf)).toEqual(['y', '=', 'i', '+', ';']);
    expect(textOf(tokens[8]!.outerSpan)).toBe(call);
    expect(textOf(spanOfTokens(tokens[6]!, tokens[8]!))).toBe('i + N');
    expect(textOf(spanOfTokens(tokens[0]!, tokens[8]!))).toBe(`y = ${call}`);
  });

  it('take the whole call for tokens from several arguments', () => {
    const { tokens } = read(`${source}ADD(p, q)`);
    expect(textOf(spanOfTokens(tokens[0]!, tokens[2]!))).toBe('ADD(p, q)');
  });

  it('name the outermost object-like macro', () => {
    const { tokens } = read(`${source}#define M TWICE(N)\n#define T TWICE\nADD(M, T(1))`);
    expect(tokens[0]!.alias).toEqual({ name: 'M', length: 7 });
    expect(tokens[6]!.alias).toBe(tokens[0]!.alias);
    expect(tokens[8]!.alias?.length).toBeNaN();
  });
});

import { describe, expect, test } from 'vitest';
import { lastExpression, readC, readCpp, show, showType } from './read.js';

const C = `typedef float real; struct s { int x; struct s *next; real v[4]; union { long u; }; };
  int a, b, *p; real r, m[3][5]; struct s *q; unsigned u; char c; double _Complex z;`;

const inC = (code: string) => lastExpression(readC(`${C} void f(void) { ${code}; }`));

describe('C', () => {
  test.each([
    ['(a) * b + 1', '((a * b) + 1)'],
    ['(real) * p + 1', '(<real4>p[] + 1)'],
    ['b / (a) - 1', '((b / a) - 1)'],
    ['(p[a]) & b', '(p[a] & b)'],
    ['(size_t) - a', '<uinteger8>(-a)'],
    ['int real = 2; (real) - a', '(real - a)'],
    ['-a++', '(-(a += 1))'],
    ['!p[0]--', '(!(p[0] -= 1))'],
    ['(long)a++ + 1', '(<integer8>(a += 1) + 1)'],
    ['++*p++', '((p += 1)[] += 1)'],
    ['q->next->v[a] = a ? b : 2, a', '((q[].next[].v[a] = (a ? b : 2)) , a)'],
    ['a[p]', 'p[a]'],
    ['sizeof a + sizeof(real) * 2', '(sizeof{} + (constant{} * 2))'],
    ['_Generic(r, double: 1, float: 2, default: 3)', 'generic{2}'],
  ])('%s is %s', (code, tree) => {
    expect(show(inC(code))).toBe(tree);
  });

  test.each([
    ['r * 2', 'real4'],
    ['r * 2.0', 'real8'],
    ['c + c', 'integer4'],
    ['u + a', 'uinteger4'],
    ['u + 1L', 'integer8'],
    ['0x80000000', 'uinteger4'],
    ['2147483648', 'integer8'],
    ['m[1]', '[5]real4'],
    ['m[1] + 1', '*real4'],
    ['p - p', 'integer8'],
    ['q->u', 'integer8'],
    ['z * r', 'complex16'],
    ['sqrt(r)', 'real8'],
    ['sqrtf(r)', 'real4'],
    ['int (*rows[2])[7]; rows', '[2]*[7]integer4'],
    ['const real *const k = 0; k', 'const *const real4'],
    ['int list[] = {1, 2, 3}; list', '[3]integer4'],
  ])('%s has the type %s', (code, type) => {
    expect(showType(inC(code).type)).toBe(type);
  });

  test('says which calls a device can make', () => {
    const kinds = ['fabs(r)', 'printf("")', 'rand()', 'elsewhere()', 'f()', 'int (*g)(); g()'].map(
      (code) => {
        const call = inC(code);
        return call.kind === 'call' && call.callee.kind;
      },
    );
    expect(kinds).toEqual([
      'intrinsic',
      'intrinsic',
      'host-library',
      'external',
      'defined',
      'indirect',
    ]);
  });
});

const CPP = `namespace n { int x; template <class T> T id(T); }
  struct V { double x; V operator+(const V &) const { return *this; } double &operator[](int) { return x; } };
  V operator*(double, V v) { return v; }
  template <class T> struct Box { T *items; };
  int a, b, c; float r; V v; Box<Box<float>> boxes; std::vector<float> all;`;

const inCpp = (code: string) => lastExpression(readCpp(`${CPP} void f() { ${code}; }`));

describe('C++', () => {
  test.each([
    ['a < b && c > (a)', '((a < b) && (c > a))'],
    ['n::id<int>(a) > b', '(n::id(a) > b)'],
    ['not a and n::x', '((!a) && n::x)'],
    ['2 * v + v', 'operator+(operator*(2, v), v)'],
    ['v[0] = static_cast<float>(a) + double(b)', '(operator[](v, 0)[] = (<real4>a + <real8>b))'],
  ])('%s is %s', (code, tree) => {
    expect(show(inCpp(code))).toBe(tree);
  });

  test.each([
    ['boxes.items[0].items', '*real4'],
    ['auto *p = all.data(); p', '*real4'],
    ['const auto &k = r; k', 'const real4'],
    ['std::sqrt(r)', 'real4'],
    ['std::max(a, b)', 'integer4'],
    ['auto p = new std::complex<float>[3]; p', '*complex8'],
    ['V w(v); w', 'V'],
  ])('%s has the type %s', (code, type) => {
    expect(showType(inCpp(code).type)).toBe(type);
  });

  test('narrows overloads by their parameters', () => {
    const unit = readCpp('int g(int) {} int g(double) {} int g(int *) {} void f() { g(1.5); }');
    const call = lastExpression(unit);
    expect(call.kind === 'call' && call.callee).toEqual({
      kind: 'defined',
      candidates: [unit.procedures[1]],
    });
  });
});

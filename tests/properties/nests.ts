/**
 * Random C loop nests that are free of races under any legal schedule, so that each must compute
 * what its serial copy does. All arithmetic is unsigned, and so exact in any order.
 */

import fc from 'fast-check';

const loop = fc.record({
  type: fc.constantFrom('int', 'int', 'long', 'unsigned', 'size_t'),
  test: fc.constantFrom('<', '<', '<=', '>', '>='),
  low: fc.integer({ min: 0, max: 3 }),
  /** A share of the dimension. A small one gives no trips. */
  reach: fc.constantFrom(0, 0.1, 0.5, 0.9, 1, 1),
  bound: fc.constantFrom('constant', 'variable', 'triangular'),
  step: fc.constantFrom(1, 1, 1, 2, 3),
  /** The temporary that each iteration computes. */
  temporary: fc.constantFrom('local', 'private', 'inferred'),
  stores: fc.boolean(),
  skips: fc.constantFrom(false, false, true),
  /** Around the inner loop: a reduction over it, a branch, and a read of what other lanes wrote. */
  sums: fc.boolean(),
  branches: fc.constantFrom(false, false, true),
  readsBack: fc.boolean(),
});

/** One entry for each loop, outermost first. An empty one has no directive. */
const SCHEDULES = [
  ['gang vector'],
  ['gang'],
  ['vector'],
  ['worker'],
  ['independent'],
  ['gang worker vector'],
  ['gang', 'vector'],
  ['gang', 'worker'],
  ['gang worker', 'vector'],
  ['gang', 'worker vector'],
  ['worker', 'vector'],
  ['gang vector', 'seq'],
  ['independent', 'independent'],
  ['gang', ''],
  ['seq', 'vector'],
  ['gang', 'auto'],
  ['collapse(2)', ''],
  ['tile(4, 8)', ''],
  ['gang', 'worker', 'vector'],
  ['gang', 'seq', 'vector'],
  ['gang', 'vector', ''],
  ['gang', '', 'worker vector'],
  ['independent', 'independent', 'independent'],
  ['collapse(3)', '', ''],
  ['gang collapse(2)', '', 'vector'],
  ['gang', 'vector collapse(2)', ''],
  ['gang worker', 'seq', 'vector'],
];

export const nest = fc.record({
  construct: fc.constantFrom('parallel', 'parallel', 'parallel', 'kernels', 'serial'),
  schedule: fc.constantFrom(...SCHEDULES),
  loops: fc.tuple(loop, loop, loop),
  reduction: fc.constantFrom('+', '+', '^', '|', 'max', undefined),
  gangs: fc.constantFrom(undefined, 1, 3, 20),
  workers: fc.constantFrom(undefined, undefined, 2, 4),
  lanes: fc.constantFrom(undefined, undefined, 32, 64, 96),
});

export type Nest = typeof nest extends fc.Arbitrary<infer Value> ? Value : never;

const INDICES = ['i', 'j', 'k'];
const [OUTER, INNER] = [9, 75];

/** Whether the loop at `depth` is collapsed or tiled with the one around it. */
function isJoined({ schedule }: Nest, depth: number): boolean {
  return schedule.some((clauses, at) => {
    const span = clauses.includes('tile') ? 2 : Number(/collapse\((\d)/.exec(clauses)?.[1] ?? 1);
    return at < depth && depth < at + span;
  });
}

function header(shape: Nest, depth: number): string {
  const { type, test, low, reach, bound, step } = shape.loops[depth];
  const index = INDICES[depth];
  const most = Math.floor(reach * ((depth === shape.schedule.length - 1 ? INNER : OUTER) - 1));
  const isTriangular = bound === 'triangular' && depth > 0 && !isJoined(shape, depth);
  const high = isTriangular
    ? `(int)${INDICES[depth - 1]}`
    : bound === 'constant'
      ? `${most}`
      : `${most} + zero`;
  if (test.startsWith('<')) {
    return `for (${type} ${index} = ${low}; ${index} ${test} ${high}; ${step > 1 ? `${index} += ${step}` : `${index}++`})`;
  }
  const signed = type === 'long' ? type : 'int';
  return `for (${signed} ${index} = ${high}; ${index} ${test} ${low}; ${step > 1 ? `${index} -= ${step}` : `--${index}`})`;
}

/** The depths at which statements stand: those whose next loop is not joined to them. */
function bodies(shape: Nest): number[] {
  return shape.schedule.map((_, depth) => depth).filter((depth) => !isJoined(shape, depth + 1));
}

function cell(depth: number, last = INDICES[depth]): string {
  const subscripts = [...INDICES.slice(0, depth), last];
  return `out${depth}${subscripts.map((subscript) => `[${subscript}]`).join('')}`;
}

function directive(shape: Nest, depth: number): string[] {
  if (shape.schedule[depth] === '') return [];
  const own = bodies(shape).find((body) => body >= depth) ?? depth;
  const sums = bodies(shape).filter((body) => body < depth && shape.loops[body].sums);
  const privates = bodies(shape).filter(
    (body) => body >= own && shape.loops[body].temporary === 'private',
  );
  const clauses = [
    shape.schedule[depth],
    ...privates.map((body) => `private(t${body})`),
    ...sums.map((body) => `reduction(+:sum${body})`),
    ...(shape.reduction ? [`reduction(${shape.reduction}:total)`] : []),
  ];
  return [`#pragma acc loop ${clauses.join(' ')}`];
}

function innermost(shape: Nest, depth: number): string[] {
  const t = `t${depth}`;
  const update =
    shape.reduction === 'max'
      ? `if (${t} > total) total = ${t};`
      : `total ${shape.reduction}= ${t};`;
  return [
    `${cell(depth)} += ${t};`,
    ...bodies(shape)
      .filter((body) => body < depth && shape.loops[body].sums)
      .map((body) => `sum${body} += ${t};`),
    ...(shape.reduction ? [update] : []),
  ];
}

function around(shape: Nest, depth: number): string[] {
  const { stores, sums, branches, readsBack } = shape.loops[depth];
  const inner = statements(shape, depth + 1);
  return [
    ...(stores ? [`${cell(depth)} += t${depth};`] : []),
    ...(sums ? [`unsigned sum${depth} = 5;`] : []),
    ...(branches ? [`if (t${depth} % 4 != 1) {`, ...inner, '}'] : inner),
    ...(sums ? [`${cell(depth)} += 3 * sum${depth};`] : []),
    ...(readsBack ? [`${cell(depth)} ^= ${cell(depth + 1, '3')} + ${cell(depth + 1, '6')};`] : []),
  ];
}

function statements(shape: Nest, depth: number): string[] {
  const opening = [...directive(shape, depth), header(shape, depth)];
  if (isJoined(shape, depth + 1)) return [...opening, ...statements(shape, depth + 1)];
  const { temporary, skips } = shape.loops[depth];
  const outer = bodies(shape).findLast((body) => body < depth);
  const mixed = INDICES.slice(0, depth + 1).map(
    (index, at) => `${7 + 6 * at}u * (unsigned)${index}`,
  );
  return [
    `${opening.join('\n')} {`,
    `${temporary === 'local' ? 'unsigned ' : ''}t${depth} = in[${INDICES[depth]}] + ${mixed.join(' + ')}${outer === undefined ? '' : ` + t${outer}`};`,
    ...(skips ? [`if (t${depth} % 5 == 0) continue;`] : []),
    ...(depth === shape.schedule.length - 1 ? innermost(shape, depth) : around(shape, depth)),
    '}',
  ];
}

/** `static unsigned NAME(int zero)`, which gives its reduction and leaves the rest in `out0` to `out2`. */
export function functionOf(name: string, shape: Nest): string {
  const { construct, schedule, gangs, workers, lanes } = shape;
  const sizes = [
    gangs && schedule[0].includes('gang') && `num_gangs(${gangs})`,
    workers && `num_workers(${workers})`,
    lanes && `vector_length(${lanes})`,
  ];
  const clauses = [
    'copyin(in) copy(out0, out1, out2, total)',
    ...(construct === 'serial' ? [] : sizes),
  ];
  return [
    `static unsigned ${name}(int zero) {`,
    'unsigned total = 1, t0, t1, t2;',
    `#pragma acc ${construct} ${clauses.filter(Boolean).join(' ')}`,
    ...statements(shape, 0),
    'return total;',
    '}',
  ].join('\n');
}

/** Prints the name of each nest that differs from its serial copy, and then exits with status 1. */
export function programOf(shapes: readonly Nest[]): string {
  const functions = shapes.flatMap((shape, index) => [
    functionOf(`nest${index}`, shape),
    functionOf(`serial${index}`, shape).replace(/^#pragma.*\n/gm, ''),
  ]);
  return `#include <stdio.h>
#include <string.h>
static unsigned in[${INNER}], out0[${INNER}], out1[${OUTER}][${INNER}], out2[${OUTER}][${OUTER}][${INNER}];
${functions.join('\n')}
static unsigned hash(unsigned seed, const unsigned *values, size_t bytes) {
  for (size_t i = 0; i < bytes / sizeof *values; i++) seed = seed * 31 + values[i];
  return seed;
}
static unsigned outcome(unsigned (*nest)(int)) {
  memset(out0, 1, sizeof out0), memset(out1, 2, sizeof out1), memset(out2, 3, sizeof out2);
  unsigned total = nest(0);
  return hash(hash(hash(total, out0, sizeof out0), *out1, sizeof out1), **out2, sizeof out2);
}
int main(void) {
  int failures = 0;
  for (int i = 0; i < ${INNER}; i++) in[i] = i * i * 2654435761u >> 12;
${shapes.map((_, index) => `  if (outcome(nest${index}) != outcome(serial${index})) failures++, puts("nest${index}");`).join('\n')}
  return failures > 0;
}
`;
}

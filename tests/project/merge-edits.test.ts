import { expect, test } from 'vitest';
import { mergeEdits } from '../../src/project/merge-edits.js';

type Triple = [start: number, end: number, text: string];

function merge(...lists: Triple[][]) {
  const { edits, conflicts } = mergeEdits(
    lists.map((list, n) => ({
      from: `${n}.c`,
      edits: list.map(([start, end, text]) => ({ start, end, text })),
    })),
  );
  return {
    edits: edits.map(({ start, end, text }) => [start, end, text]),
    conflicts: conflicts.map((c) => c.between),
  };
}

test('the same edits from two sources count once, and repeats within one source all count', () => {
  const edits: Triple[] = [
    [0, 4, 'a'],
    [9, 9, '}'],
    [9, 9, '}'],
  ];
  expect(merge(edits, edits)).toEqual({
    edits: [
      [0, 4, 'a'],
      [9, 9, '}}'],
    ],
    conflicts: [],
  });
});

test('edits of different ranges add up, and an insertion goes before the range that it opens', () => {
  expect(
    merge(
      [[4, 8, 'b']],
      [
        [0, 4, 'a'],
        [4, 4, '+'],
      ],
    ),
  ).toEqual({
    edits: [
      [0, 4, 'a'],
      [4, 4, '+'],
      [4, 8, 'b'],
    ],
    conflicts: [],
  });
});

test('includes that two sources insert at one point add up', () => {
  expect(merge([[0, 0, '#include "a.h"\n']], [[0, 0, '#include "b.h"\n']]).edits).toEqual([
    [0, 0, '#include "b.h"\n#include "a.h"\n'],
  ]);
});

test.each<[string, Triple]>([
  ['another text for the range', [2, 6, 'y']],
  ['an overlapping range', [4, 9, 'x']],
  ['an insertion inside the range', [3, 3, 'x']],
])('%s conflicts', (_, edit) => {
  expect(merge([[2, 6, 'x']], [edit])).toEqual({
    edits: [[2, 6, 'x']],
    conflicts: [['0.c', '1.c']],
  });
});

test('different code at one point conflicts', () => {
  expect(merge([[2, 2, 'f(float);']], [[2, 2, 'f(double);']]).conflicts).toEqual([['0.c', '1.c']]);
});

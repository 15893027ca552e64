import fc from 'fast-check';
import { expect, test } from 'vitest';
import { blocksOf } from '../../src/report/blocks.js';

test('edits widen to whole lines, and those of one line join', () => {
  const edits = [
    { start: 0, end: 0, text: 'top\n' },
    { start: 4, end: 5, text: 'C' },
    { start: 6, end: 7, text: 'D\nE' },
  ];
  expect(blocksOf({ originalText: 'a b\nc d\ne\n', edits })).toEqual([
    { changed: true, line: 1, newLine: 1, before: [], after: ['top'] },
    { changed: false, line: 1, newLine: 2, before: ['a b'], after: ['a b'] },
    { changed: true, line: 2, newLine: 3, before: ['c d'], after: ['C D', 'E'] },
    { changed: false, line: 3, newLine: 5, before: ['e'], after: ['e'] },
  ]);
});

test('the blocks of any edits spell both versions', () => {
  const piece = fc.string({ unit: fc.constantFrom('a', 'b', '\n'), maxLength: 4 });
  fc.assert(
    fc.property(fc.array(fc.tuple(piece, piece, piece)), (parts) => {
      let [before, after] = ['', ''];
      const edits = parts.map(([kept, removed, text]) => {
        before += kept + removed;
        after += kept + text;
        return { start: before.length - removed.length, end: before.length, text };
      });
      const blocks = blocksOf({ originalText: `${before}\n`, edits });
      expect(blocks.flatMap((block) => block.before).join('\n')).toBe(before);
      expect(blocks.flatMap((block) => block.after).join('\n')).toBe(after);
    }),
    { seed: 8, numRuns: 500 },
  );
});

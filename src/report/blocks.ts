/** A translated file as runs of lines that were kept and runs that were replaced, taken from its edits. */

import type { TextEdit, TranslatedFile } from '../project/translation.js';
import type { RegionReport } from '../rewrite/result.js';

export interface Block {
  readonly changed: boolean;
  /** The number of its first line in the original, and in the translation. */
  readonly line: number;
  readonly newLine: number;
  readonly before: readonly string[];
  readonly after: readonly string[];
}

function linesOf(text: string): string[] {
  return text === '' ? [] : text.replace(/\n$/, '').split('\n');
}

/** Edits widened to whole lines. Those that share a line become one. */
function lineEdits(text: string, edits: readonly TextEdit[]): TextEdit[] {
  const result: TextEdit[] = [];
  for (let next = 0, edit = edits[0]; edit;) {
    const start = edit.start === 0 ? 0 : text.lastIndexOf('\n', edit.start - 1) + 1;
    let replacement = '';
    let at = start;
    let end = start;
    do {
      replacement += text.slice(at, edit.start) + edit.text;
      at = edit.end;
      const isWhole =
        (at === 0 || text[at - 1] === '\n') && (replacement === '' || replacement.endsWith('\n'));
      end = isWhole ? at : text.indexOf('\n', at) + 1 || text.length;
      edit = edits[++next];
    } while (edit && edit.start < end);
    result.push({ start, end, text: replacement + text.slice(at, end) });
  }
  return result;
}

export function blocksOf({
  originalText,
  edits,
}: Pick<TranslatedFile, 'originalText' | 'edits'>): Block[] {
  const blocks: Block[] = [];
  let [line, newLine, at] = [1, 1, 0];
  const add = (oldText: string, newText: string): void => {
    const [before, after] = [linesOf(oldText), linesOf(newText)];
    if (before.length + after.length === 0) return;
    blocks.push({ changed: oldText !== newText, line, newLine, before, after });
    line += before.length;
    newLine += after.length;
  };
  for (const { start, end, text } of lineEdits(originalText, edits)) {
    add(originalText.slice(at, start), originalText.slice(at, start));
    add(originalText.slice(start, end), text);
    at = end;
  }
  add(originalText.slice(at), originalText.slice(at));
  return blocks;
}

function touches({ line, before }: Block, region: RegionReport): boolean {
  return line <= region.endLine && line + Math.max(1, before.length) > region.line;
}

/** The changed blocks of `region` itself, without those of the regions inside it. `all` are those of its file. */
export function blocksOfRegion(
  blocks: readonly Block[],
  region: RegionReport,
  all: readonly RegionReport[],
): Block[] {
  const inner = all.filter(({ line, endLine }) => line > region.line && endLine <= region.endLine);
  return blocks.filter(
    (block) => block.changed && touches(block, region) && !inner.some((r) => touches(block, r)),
  );
}

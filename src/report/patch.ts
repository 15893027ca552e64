/**
 * Changes to a directory as a patch for `git apply`. It is made of bytes, held in Latin-1 strings, so
 * that it carries every encoding and line end as it is.
 */

import { readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { structuredPatch } from 'diff';
import { relativePath } from '../project/paths.js';
import type { Review } from '../project/review/index.js';
import type { TreeChange } from '../project/tree-changes.js';

/** The search for the shortest diff is quadratic; past this many lines, the file is replaced whole. */
const MOST_CHANGED_LINES = 8000;
const CONTEXT_LINES = 3;
const LINK_MODE = '120000';
const NO_NEWLINE = '\\ No newline at end of file\n';

interface Version {
  readonly name: string;
  readonly mode: string;
  readonly bytes: string;
}

function latin1(bytes: Uint8Array | string): string {
  return Buffer.from(bytes).toString('latin1');
}

function fileMode(mode = 0): string {
  return mode & 0o100 ? '100755' : '100644';
}

/** As Git writes a name: in quotes, with octal escapes, unless it is plain. */
function quoted(name: string): string {
  const octal = (byte: string): string => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`;
  const escaped = latin1(name)
    .replace(/["\\]/g, '\\$&')
    .replace(/[^ -~]/g, octal);
  return escaped === name && !name.includes(' ') ? name : `"${escaped}"`;
}

function wholeFile(bytes: string, sign: string): { range: string; lines: string } {
  const lines = bytes.match(/[^\n]*\n|[^\n]+/g) ?? [];
  const ending = bytes === '' || bytes.endsWith('\n') ? '' : `\n${NO_NEWLINE}`;
  const range = `${sign}${lines.length > 0 ? '1' : '0'},${String(lines.length)}`;
  return { range, lines: lines.map((line) => sign + line).join('') + ending };
}

function hunks(before: string, after: string): string {
  const options = { context: CONTEXT_LINES, maxEditLength: MOST_CHANGED_LINES };
  const patch =
    before && after ? structuredPatch('', '', before, after, '', '', options) : undefined;
  if (!patch) {
    const [removed, added] = [wholeFile(before, '-'), wholeFile(after, '+')];
    return `@@ ${removed.range} ${added.range} @@\n${removed.lines}${added.lines}`;
  }
  const range = (start: number, count: number): string => `${String(start)},${String(count)}`;
  return patch.hunks
    .map(
      (h) =>
        `@@ -${range(h.oldStart, h.oldLines)} +${range(h.newStart, h.newLines)} @@\n${h.lines.join('\n')}\n`,
    )
    .join('');
}

function extendedHeader(before: Version | undefined, after: Version | undefined): string {
  if (!before) return `new file mode ${after?.mode ?? ''}\n`;
  if (!after) return `deleted file mode ${before.mode}\n`;
  const modes =
    before.mode === after.mode ? '' : `old mode ${before.mode}\nnew mode ${after.mode}\n`;
  if (before.name === after.name) return modes;
  return `${modes}rename from ${quoted(before.name)}\nrename to ${quoted(after.name)}\n`;
}

function filePatch(before: Version | undefined, after: Version | undefined): string {
  if (before && after && (before.mode === LINK_MODE) !== (after.mode === LINK_MODE)) {
    return filePatch(before, undefined) + filePatch(undefined, after);
  }
  const a = quoted(`a/${(before ?? after)?.name ?? ''}`);
  const b = quoted(`b/${(after ?? before)?.name ?? ''}`);
  const header = `diff --git ${a} ${b}\n${extendedHeader(before, after)}`;
  const [old = '', next = ''] = [before?.bytes, after?.bytes];
  if (old === next) return header;
  return `${header}--- ${before ? a : '/dev/null'}\n+++ ${after ? b : '/dev/null'}\n${hunks(old, next)}`;
}

function presentVersion(
  { directory, base }: Review,
  { path, present }: TreeChange,
): Version | undefined {
  if (!present || present.isDirectory()) return undefined;
  const location = join(directory, path);
  const name = relativePath(base, location);
  if (present.isSymbolicLink())
    return { name, mode: LINK_MODE, bytes: latin1(readlinkSync(location)) };
  return { name, mode: fileMode(present.mode), bytes: readFileSync(location, 'latin1') };
}

function nextVersion(
  { directory, base }: Review,
  { path, file, mode }: TreeChange,
): Version | undefined {
  if (!file || file.kind === 'directory') return undefined;
  const name = relativePath(base, join(directory, path));
  if (file.kind === 'link') return { name, mode: LINK_MODE, bytes: latin1(file.target) };
  const bytes = file.kind === 'copied' ? readFileSync(file.original.path) : file.bytes;
  return { name, mode: fileMode(mode), bytes: latin1(bytes) };
}

/** The user's own files come first, then the runtime and the build files. */
export function formatPatch(review: Review): Buffer {
  const isSupport = ({ file }: TreeChange): number => Number(file?.kind === 'support');
  const removals = new Map(
    review.changes.filter(({ file }) => !file).map((change) => [change.path, change]),
  );
  const parts: string[] = [];
  for (const change of review.changes.toSorted((a, b) => isSupport(a) - isSupport(b))) {
    const { file, present } = change;
    const formerName = file?.kind === 'translated' && !present ? file.original.outputPath : '';
    const before = presentVersion(review, removals.get(formerName) ?? change);
    const after = nextVersion(review, change);
    removals.delete(formerName);
    if (after) parts.push(filePatch(before, after));
  }
  for (const removal of removals.values())
    parts.push(filePatch(presentVersion(review, removal), undefined));
  return Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
}

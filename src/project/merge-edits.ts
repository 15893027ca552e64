/**
 * Joins the edits that several sources bring for one header. Sources may see different `#if`
 * branches of it, so the result is their union; where two change the same text differently, no one
 * header can serve both.
 */

import type { TextEdit } from './translation.js';

/** The edits of one file that one source brings, in order and without overlaps. */
export interface Contribution {
  readonly from: string;
  readonly edits: readonly TextEdit[];
}

export interface Conflict {
  readonly at: TextEdit;
  readonly between: readonly [string, string];
}

/** All that one source does to one range: a replacement, or its insertions at one point. */
interface Change {
  readonly start: number;
  readonly end: number;
  readonly texts: readonly string[];
  readonly from: string;
}

const ONLY_INCLUDES = /^(?:\s*#\s*include[^\n]*\n)+\s*$/;

function changesOf({ from, edits }: Contribution): Change[] {
  const changes: (Change & { texts: string[] })[] = [];
  for (const { start, end, text } of edits) {
    const last = changes.at(-1);
    if (last?.start === start && last.end === end) last.texts.push(text);
    else changes.push({ start, end, texts: [text], from });
  }
  return changes;
}

function isSubsequence(short: readonly string[], long: readonly string[]): boolean {
  return (
    long.reduce((matched, text) => matched + Number(text === short[matched]), 0) === short.length
  );
}

/** The texts that serve both changes of one range, if any do. */
function reconcile(a: Change, b: Change): readonly string[] | undefined {
  if (isSubsequence(b.texts, a.texts)) return a.texts;
  if (a.start !== a.end) return undefined;
  if (isSubsequence(a.texts, b.texts)) return b.texts;
  const extra = b.texts.filter((text) => !a.texts.includes(text));
  return extra.every((text) => ONLY_INCLUDES.test(text)) ? [...extra, ...a.texts] : undefined;
}

/** Of two edits that conflict, the earlier is kept. */
export function mergeEdits(contributions: readonly Contribution[]): {
  edits: TextEdit[];
  conflicts: Conflict[];
} {
  const changes = contributions
    .flatMap(changesOf)
    .sort((a, b) => a.start - b.start || a.end - b.end);
  const kept: Change[] = [];
  const conflicts = new Map<number, Conflict>();
  for (const change of changes) {
    const last = kept.at(-1);
    const sameRange = last?.start === change.start && last.end === change.end;
    const texts = sameRange ? reconcile(last, change) : undefined;
    if (!last || (!sameRange && change.start >= last.end)) kept.push(change);
    else if (texts) kept[kept.length - 1] = { ...last, texts };
    else if (!conflicts.has(last.start)) {
      const at = { start: last.start, end: last.end, text: '' };
      conflicts.set(last.start, { at, between: [last.from, change.from] });
    }
  }
  const edits = kept.map(({ start, end, texts }) => ({ start, end, text: texts.join('') }));
  return { edits, conflicts: [...conflicts.values()] };
}

/** Turns device pieces into entries: one for each origin, with its variants under their conditions. */

import { conditionText } from '../../../frontend/c/preprocessor/guards.js';
import { tokenizeText } from '../../../frontend/c/preprocessor/lexer.js';
import { contains, type Span } from '../../../ir/source.js';
import type { DevicePiece } from '../../device-syntax.js';
import { identifiersIn, type Entry } from './entry.js';
import { guardsOfPath, type Path } from './skeleton.js';

export interface Piece extends DevicePiece {
  /** C++: the start of the declaration at namespace scope that it goes before. */
  readonly before?: Span;
}

export interface PieceEntry extends Entry {
  readonly piece: Piece;
  /** Declares a routine for callers that come before it. */
  readonly prototype: string | undefined;
}

export function isPieceEntry(entry: Entry): entry is PieceEntry {
  return 'piece' in entry;
}

/** The name and the prototype of a device routine. */
export function signatureOf(piece: Piece): { name: string; prototype: string } | undefined {
  if (!contains(piece.origin, piece.procedure.span)) return undefined;
  const tokens = tokenizeText(piece.text);
  const marker = tokens.findIndex(({ text }) => text === '__device__');
  const body = tokens.findIndex(({ text }, at) => at > marker && text === '{');
  const first =
    tokens.slice(0, marker).findLastIndex(({ text }) => text === ';' || text === '}') + 1;
  const head = tokens.slice(first, body);
  const called = head.filter(({ kind }, at) => kind === 'identifier' && head[at + 1]?.text === '(');
  const name = called.find(({ text }) => text.includes(piece.procedure.name)) ?? called[0];
  if (marker < 0 || !name) return undefined;
  return { name: name.text, prototype: `${piece.text.slice(head[0]?.start, head.at(-1)?.end)};` };
}

/** Whether standing at `path` already means that `condition` holds. */
function isImplied(condition: string, path: Path): boolean {
  return path.some((_, depth) => conditionText(guardsOfPath(path.slice(depth))) === condition);
}

/** The texts as the arms of one `#if`, the first that holds being the right one. */
function chain(variants: readonly Piece[], path: Path, textOf: (piece: Piece) => string): string {
  const lines: string[] = [];
  for (const piece of variants) {
    const { condition } = piece;
    if (condition !== undefined && !isImplied(condition, path)) {
      lines.push(`${lines.length === 0 ? '#if' : '#elif'} ${condition}`, textOf(piece));
    } else if (lines.length === 0) return textOf(piece);
    else return [...lines, '#else', textOf(piece), '#endif'].join('\n');
  }
  return [...lines, '#endif'].join('\n');
}

export function pieceEntries(
  pieces: readonly Piece[],
  pathOf: (piece: Piece) => Path,
): PieceEntry[] {
  const byOrigin = new Map<string, [Piece, ...Piece[]]>();
  for (const piece of pieces) {
    const { file, start } = piece.origin;
    // One macro may make several regions, and one routine may have several device versions.
    const name = signatureOf(piece)?.name ?? /\b(launch_\w+)\(/.exec(piece.text)?.[1] ?? '';
    const key = `${name}:${String(start)}:${file.path}`;
    byOrigin.set(key, [...(byOrigin.get(key) ?? []), piece] as [Piece, ...Piece[]]);
  }
  return [...byOrigin.values()].map((group) => {
    const [piece] = group;
    const variants = group.toSorted((a, b) => Number(!a.condition) - Number(!b.condition));
    const path = pathOf(piece);
    const text = chain(variants, path, (variant) => variant.text.trimEnd());
    const name = signatureOf(piece)?.name;
    const prototype =
      name && chain(variants, path, (variant) => signatureOf(variant)?.prototype ?? '');
    const uses = identifiersIn(tokenizeText(text));
    const declares = name ? [name] : [];
    return { kind: 'piece', span: piece.origin, text, declares, uses, path, piece, prototype };
  });
}

/** `entries` with a prototype before the first piece that calls a routine which comes later. */
export function withPrototypes<Kept extends Entry>(
  entries: readonly Kept[],
  declare: (routine: PieceEntry, caller: Kept) => Kept,
): Kept[] {
  const undeclared = new Set<Entry>(
    entries.filter((entry) => isPieceEntry(entry) && entry.prototype),
  );
  return entries.flatMap((entry) => {
    undeclared.delete(entry);
    if (entry.kind !== 'piece') return [entry];
    const called = [...undeclared].filter(({ declares }) =>
      namesReached(entry, entries).some((name) => declares.includes(name)),
    );
    for (const routine of called) undeclared.delete(routine);
    return [...called.filter(isPieceEntry).map((routine) => declare(routine, entry)), entry];
  });
}

/** The names that `entry` uses, itself or through macros. */
function namesReached(entry: Entry, entries: readonly Entry[]): string[] {
  const names = new Set(entry.uses);
  const macros = entries.filter(({ kind }) => kind === 'macro' || kind === 'header');
  for (const name of names) {
    for (const { declares, uses } of macros) {
      if (declares.includes(name)) for (const used of uses) names.add(used);
    }
  }
  return [...names];
}

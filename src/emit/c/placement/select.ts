/** Chooses the entries that some pieces need: the closure by name, over all `#if` branches. */

import { tokenizeText } from '../../../frontend/c/preprocessor/lexer.js';
import type { MacroLookup } from '../../../frontend/c/preprocessor/macros.js';
import { contains } from '../../../ir/source.js';
import { identifiersIn, type Entry } from './entry.js';
import { guardsOfPath } from './skeleton.js';
import { expandedIfPossible } from './split.js';
import { usesUnknownName } from './standard-headers.js';

export interface Selection {
  /** In their order. */
  readonly entries: readonly Entry[];
  /** Every name that they use. */
  readonly names: ReadonlySet<string>;
}

/** The names that expanding `text` meets, which include those that `##` makes. */
function namesMet(text: string, macros: MacroLookup): string[] {
  const met: string[] = [];
  const get = (name: string) => {
    met.push(name);
    return macros.get(name);
  };
  expandedIfPossible(tokenizeText(text), { get });
  return met;
}

class Closure {
  readonly chosen = new Set<Entry>();
  readonly names = new Set<string>();
  private readonly declaring = new Map<string, Entry[]>();

  constructor(entries: readonly Entry[]) {
    for (const entry of entries) {
      for (const name of entry.declares) {
        const list = this.declaring.get(name);
        if (list) list.push(entry);
        else this.declaring.set(name, [entry]);
      }
    }
  }

  add(entries: readonly Entry[], names: readonly string[] = []): void {
    const pending = [...entries];
    const need = (name: string) => {
      if (this.names.has(name)) return;
      this.names.add(name);
      pending.push(...(this.declaring.get(name) ?? []));
    };
    names.forEach(need);
    for (let entry = pending.pop(); entry; entry = pending.pop()) {
      if (this.chosen.has(entry)) continue;
      this.chosen.add(entry);
      entry.uses.forEach(need);
      for (const { tokens } of guardsOfPath(entry.path)) identifiersIn(tokens).forEach(need);
    }
  }

  get usesOtherLibraries(): boolean {
    const code = [...this.chosen].filter(({ kind }) => kind !== 'header');
    const tokens = code.flatMap(({ text }) => tokenizeText(text));
    return usesUnknownName(tokens, new Set(this.declaring.keys()));
  }
}

/** The pieces among `all`, and what they need of the entries before the last of them. */
export function select(all: readonly Entry[], macros: MacroLookup): Selection {
  const entries = all.slice(0, all.findLastIndex(({ kind }) => kind === 'piece') + 1);
  const ofKind = (kind: Entry['kind']) => entries.filter((entry) => entry.kind === kind);
  const closure = new Closure(entries);
  closure.add(ofKind('piece'));
  const chosen = [...closure.chosen];
  if (chosen.some(({ kind, text }) => kind === 'header' || text.includes('##'))) {
    const code = chosen.filter(({ kind }) => kind === 'piece' || kind === 'type');
    closure.add(
      [],
      code.flatMap(({ text }) => namesMet(text, macros)),
    );
  }
  const types = [...closure.chosen].filter(({ kind }) => kind === 'type' || kind === 'header');
  if (types.length > 0) closure.add(ofKind('layout'));
  if (ofKind('system').length > 0 && closure.usesOtherLibraries) closure.add(ofKind('system'));
  const isCopiedWithType = ({ kind, span }: Entry) =>
    kind === 'macro' && types.some((type) => contains(type.span, span));
  return {
    entries: entries.filter((entry) => closure.chosen.has(entry) && !isCopiedWithType(entry)),
    names: closure.names,
  };
}

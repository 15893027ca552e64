/**
 * From an identifier to the sources that hold it, themselves or in a header. Each file is scanned
 * once, however many sources include it.
 */

import type { Language } from '../ir/source.js';
import type { FileReader } from '../ir/unit.js';
import { reachable, reversed, type Edges } from './include-graph.js';
import { identifiersOf, includesByMacro } from './lexical.js';

export class NameIndex {
  /** Most identifiers occur in one file only, and need no list. */
  private readonly holders = new Map<string, string | string[]>();
  /** Files with an `#include MACRO`, which may bring any name. */
  private readonly opaque: string[] = [];
  private readonly sources: ReadonlySet<string>;
  private readonly includers: Edges;

  constructor(reader: FileReader, sources: ReadonlyMap<string, Language>, includes: Edges) {
    this.sources = new Set(sources.keys());
    this.includers = reversed(includes);
    const fortran = [...sources].filter(([, language]) => language === 'fortran');
    const readAsFortran = reachable(
      fortran.map(([path]) => path),
      includes,
    );
    for (const path of reachable(this.sources, includes)) {
      const text = reader.read(path)?.text ?? '';
      if (includesByMacro(text)) this.opaque.push(path);
      for (const name of identifiersOf(text, readAsFortran.has(path) ? 'fortran' : 'c')) {
        this.add(name, path);
      }
    }
  }

  private add(name: string, path: string): void {
    const known = this.holders.get(name);
    if (typeof known === 'object') known.push(path);
    else this.holders.set(name, known === undefined ? path : [known, path]);
  }

  /** In any case. */
  sourcesNaming(name: string): string[] {
    const holders = [this.holders.get(name.toLowerCase()) ?? [], this.opaque].flat();
    return [...reachable(holders, this.includers)].filter((path) => this.sources.has(path));
  }
}

/**
 * From an identifier to the sources that hold it, themselves or in a header. Each file is scanned
 * once, however many sources include it.
 */

import type { Language } from '../ir/source.js';
import type { FileReader } from '../ir/unit.js';
import { reachable, reversed, type Edges } from './include-graph.js';
import { identifiersOf, includesByMacro, mayDefineProcedure } from './lexical.js';

export class NameIndex {
  /** Most identifiers occur in one file only, and need no list. */
  private readonly holders = new Map<string, string | string[]>();
  /** Files with an `#include MACRO`, which may bring any name. */
  private readonly opaque: string[] = [];
  private readonly definers = new Map<string, readonly string[]>();
  private readonly reader: FileReader;
  private readonly readAsFortran: ReadonlySet<string>;
  private readonly sources: ReadonlySet<string>;
  private readonly includers: Edges;

  constructor(reader: FileReader, sources: ReadonlyMap<string, Language>, includes: Edges) {
    this.reader = reader;
    this.sources = new Set(sources.keys());
    this.includers = reversed(includes);
    const fortran = [...sources].filter(([, language]) => language === 'fortran');
    this.readAsFortran = reachable(
      fortran.map(([path]) => path),
      includes,
    );
    for (const path of reachable(this.sources, includes)) {
      const text = reader.read(path)?.text ?? '';
      if (includesByMacro(text)) this.opaque.push(path);
      for (const name of identifiersOf(text, this.languageOf(path))) {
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
    return this.sourcesReading([...this.holdersOf(name), ...this.opaque]);
  }

  /** Those that may define the procedure `name`: a prototype or a call does not count. */
  sourcesDefining(name: string): readonly string[] {
    const mayDefine = (path: string): boolean =>
      mayDefineProcedure(this.reader.read(path)?.text ?? '', name, this.languageOf(path));
    const sources =
      this.definers.get(name) ??
      this.sourcesReading([...this.holdersOf(name).filter(mayDefine), ...this.opaque]);
    this.definers.set(name, sources);
    return sources;
  }

  private holdersOf(name: string): string[] {
    return [this.holders.get(name.toLowerCase()) ?? []].flat();
  }

  private sourcesReading(files: readonly string[]): string[] {
    return [...reachable(files, this.includers)].filter((path) => this.sources.has(path));
  }

  private languageOf(path: string): Language {
    return this.readAsFortran.has(path) ? 'fortran' : 'c';
  }
}

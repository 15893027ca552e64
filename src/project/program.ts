/**
 * The sources as one of them sees the rest. A source with a main program may be linked with every
 * source that has none, and a source without one with any other. Everything is worked out on first
 * use, so a tree of single-file programs never builds an index.
 */

import { loadFrontEnd } from '../driver/index.js';
import type { Language, SourceFile } from '../ir/source.js';
import type { FrontEnd, Procedure, Program, ReadOptions, Unit } from '../ir/unit.js';
import { codes } from './codes.js';
import type { FileStore } from './file-store.js';
import { reachable, reversed } from './include-graph.js';
import { sourceLanguage } from './languages.js';
import { holdsMain, includesByMacro, mayUseOpenAcc } from './lexical.js';
import { NameIndex } from './name-index.js';
import { compareText, nearness } from './paths.js';
import type { Source, Workspace } from './workspace.js';

/** Characters of source whose units are kept between files. A unit is about a hundred times its text. */
const UNIT_CACHE_CHARACTERS = 400_000;

export type Survey = ReturnType<FrontEnd['survey']>;

/** The sources with a main program, or those without. */
interface Group {
  readonly paths: readonly string[];
  index?: NameIndex;
  usingOpenAcc?: readonly string[];
}

function charactersIn(unit: Unit): number {
  return unit.dependencies.reduce((sum, file) => sum + file.text.length, unit.file.text.length);
}

export class SourceProgram implements Program {
  private readonly workspace: Workspace;
  private readonly store: FileStore;
  private readonly sources: Map<string, Source>;
  private readonly frontEnds = new Map<Language, FrontEnd>();
  private readonly surveys = new Map<string, Survey>();
  /** Least recently used first. */
  private readonly units = new Map<string, Unit>();
  /** Answers of `filesNaming`, for the file in hand. */
  private readonly naming = new Map<string, readonly SourceFile[]>();
  private cachedCharacters = 0;
  private groups?: { readonly mains: Group; readonly parts: Group };

  constructor(workspace: Workspace, store: FileStore) {
    this.workspace = workspace;
    this.store = store;
    this.sources = new Map(workspace.sources.map((source) => [source.path, source]));
  }

  /** Front ends load asynchronously, and `unitOf` cannot wait. */
  async load(languages: Iterable<Language>): Promise<void> {
    for (const language of new Set(languages)) {
      if (!this.frontEnds.has(language)) this.frontEnds.set(language, await loadFrontEnd(language));
    }
  }

  /** Lets a header be read on its own. Nothing is linked with it. */
  admit(header: Source): void {
    this.sources.set(header.path, header);
  }

  /** Bounds the memory. Called between files only, so that one translation sees one unit per file. */
  trim(): void {
    this.naming.clear();
    for (const [path, unit] of this.units) {
      if (this.cachedCharacters <= UNIT_CACHE_CHARACTERS) return;
      this.cachedCharacters -= charactersIn(unit);
      this.units.delete(path);
    }
  }

  read(path: string): SourceFile | undefined {
    return this.store.read(path);
  }

  optionsFor(file: SourceFile): ReadOptions {
    return this.sources.get(file.path)?.options ?? this.workspace.defaults;
  }

  survey(file: SourceFile): Survey {
    const [frontEnd, language] = this.frontEndOf(file);
    const survey = this.surveys.get(file.path) ?? frontEnd.survey(file, language, this);
    this.surveys.set(file.path, survey);
    return survey;
  }

  unitOf(file: SourceFile): Unit {
    let unit = this.units.get(file.path);
    if (!unit) {
      const [frontEnd, language] = this.frontEndOf(file);
      unit = frontEnd.read(file, language, this);
      this.cachedCharacters += charactersIn(unit);
    }
    this.units.delete(file.path);
    this.units.set(file.path, unit);
    return unit;
  }

  /** The nearest come first. */
  filesNaming(name: string, from: SourceFile): readonly SourceFile[] {
    const key = `${from.path}\0${name}`;
    const files =
      this.naming.get(key) ??
      this.nearestFirst(
        this.indexesFor(from).flatMap((index) => index.sourcesNaming(name)),
        from,
      );
    this.naming.set(key, files);
    return files;
  }

  /** The nearest come first. */
  filesDefining(name: string, from: SourceFile): readonly SourceFile[] {
    return this.nearestFirst(
      this.indexesFor(from).flatMap((index) => index.sourcesDefining(name)),
      from,
    );
  }

  othersUseOpenAcc(from: SourceFile): boolean {
    return this.groupsLinkedWith(from).some((group) =>
      this.usingOpenAcc(group).some((path) => path !== from.path),
    );
  }

  isClosed(from: SourceFile): boolean {
    return this.hasMain(from) || this.grouped().mains.paths.length > 0;
  }

  /** Programs that share a tree often have namesakes, so the nearest definition counts. */
  findProcedure(name: string, from: SourceFile): Procedure | undefined {
    let found: Procedure | undefined;
    for (const file of this.filesDefining(name, from)) {
      if (found && nearness(file.path, from.path) < nearness(found.unit.file.path, from.path))
        break;
      const candidate = this.definitionIn(file, name, from);
      if (found && candidate) throw ambiguity(found, candidate, from);
      // A definition in a header is the same for all its includers.
      if (candidate && candidate.span.file.path !== file.path) return candidate;
      found ??= candidate;
    }
    return found;
  }

  private nearestFirst(paths: readonly string[], from: SourceFile): SourceFile[] {
    return [...new Set(paths)]
      .filter((path) => path !== from.path)
      .map((path) => ({ path, near: nearness(path, from.path) }))
      .sort((a, b) => b.near - a.near || compareText(a.path, b.path))
      .flatMap(({ path }) => this.read(path) ?? []);
  }

  private indexesFor(from: SourceFile): NameIndex[] {
    return this.groupsLinkedWith(from).map((group) => this.indexOf(group));
  }

  /** Without `bind(C)`, Fortran and C do not see each other's names. */
  private definitionIn(file: SourceFile, name: string, from: SourceFile): Procedure | undefined {
    const isFortran = ({ path }: SourceFile): boolean =>
      this.sources.get(path)?.language === 'fortran';
    if (isFortran(file) !== isFortran(from)) return undefined;
    const wanted = isFortran(file) ? name.toLowerCase() : name;
    const definitions = this.unitOf(file).procedures.filter((p) => p.exported && p.name === wanted);
    return definitions.find((procedure) => procedure.owner === undefined) ?? definitions[0];
  }

  private frontEndOf(file: SourceFile): [FrontEnd, Language] {
    // A front end may have found the file itself: a Fortran module beside its user.
    const language = this.sources.get(file.path)?.language ?? sourceLanguage(file.path);
    const frontEnd = language && this.frontEnds.get(language);
    if (!frontEnd) throw new Error(`${file.path} is not a source`);
    return [frontEnd, language];
  }

  private hasMain(file: SourceFile): boolean {
    const language = this.sources.get(file.path)?.language;
    if (!language) return false;
    const answer = holdsMain(file.text, language);
    return answer === 'maybe' ? this.survey(file).hasMain : answer === 'yes';
  }

  private grouped(): { readonly mains: Group; readonly parts: Group } {
    if (this.groups) return this.groups;
    const mains: string[] = [];
    const parts: string[] = [];
    for (const { path } of this.workspace.sources) {
      const file = this.read(path);
      if (file) (this.hasMain(file) ? mains : parts).push(path);
    }
    return (this.groups = { mains: { paths: mains }, parts: { paths: parts } });
  }

  private groupsLinkedWith(from: SourceFile): Group[] {
    const { mains, parts } = this.grouped();
    const groups = mains.paths.includes(from.path) ? [parts] : [parts, mains];
    return groups.filter((group) => group.paths.length > 0);
  }

  private indexOf(group: Group): NameIndex {
    if (group.index) return group.index;
    const languages = new Map(
      group.paths.map((path) => [path, this.sources.get(path)?.language ?? 'c']),
    );
    return (group.index = new NameIndex(this, languages, this.workspace.includes));
  }

  private usingOpenAcc(group: Group): readonly string[] {
    if (group.usingOpenAcc) return group.usingOpenAcc;
    const { includes } = this.workspace;
    const direct = [...reachable(group.paths, includes)].filter((path) => {
      const text = this.read(path)?.text ?? '';
      return mayUseOpenAcc(text) || includesByMacro(text);
    });
    const all = reachable(direct, reversed(includes));
    return (group.usingOpenAcc = group.paths.filter((path) => all.has(path)));
  }
}

function ambiguity(first: Procedure, second: Procedure, from: SourceFile): Error {
  return codes.refusal(
    'ambiguous-definition',
    second.span,
    `'${first.name}' is defined both here and in ${first.span.file.displayPath}, and ${from.displayPath} needs it`,
    'leave out, with --exclude, the file that the program is not linked with',
  );
}

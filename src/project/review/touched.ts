/**
 * Which regions a branch has touched. A region is touched by a change to its own lines, to any header
 * or module that its source reads, to code outside the procedures of its file, to the declaration of
 * one of its variables, or to a procedure that it calls. In doubt, it counts as touched.
 */

import { lineOf, positionAt, textOf, type SourceFile } from '../../ir/source.js';
import type { Procedure, Program } from '../../ir/unit.js';
import type { RegionReport } from '../../rewrite/result.js';
import { identifiersOf, withoutCommentsAndLiterals } from '../lexical.js';
import type { Translation } from '../translation.js';
import { overlaps, type Branch, type Hunk } from './branch.js';

const FORTRAN_COMMENT = /^[c*](?!\$)(?:\W.*)?$|!(?!\$).*/gim;
const FORTRAN_DECLARATION =
  /::|^\s*(?:real|integer|double|complex|logical|dimension|parameter|common|use)\b/im;

function linesOf({ span }: Procedure): [number, number] {
  return [lineOf(span), positionAt(span.file, Math.max(span.start, span.end - 1)).line];
}

function mentionsAny(text: string, names: Iterable<string>): boolean {
  const identifiers = identifiersOf(text, 'c');
  return [...names].some((name) => identifiers.has(name.toLowerCase()));
}

/** The changes in one source, outside its regions. */
class SourceChanges {
  private readonly file: SourceFile;
  private readonly isFortran: boolean;
  private readonly hunks: readonly Hunk[];
  private readonly procedures: readonly Procedure[];
  /** Procedures that changed, and those that call them. */
  private readonly changedNames = new Set<string>();

  constructor(file: SourceFile, hunks: readonly Hunk[], program: Program) {
    const unit = program.unitOf(file);
    this.file = file;
    this.isFortran = unit.language === 'fortran';
    this.hunks = hunks.filter(({ text }) => this.codeOf(text).trim() !== '');
    this.procedures = unit.procedures.filter(({ span }) => span.file.path === file.path);
    for (const procedure of this.procedures) {
      if (this.hunksIn(procedure).length > 0) this.changedNames.add(procedure.name);
    }
    for (const name of this.changedNames) {
      const callers = this.procedures.filter(({ span }) => mentionsAny(textOf(span), [name]));
      for (const caller of callers) this.changedNames.add(caller.name);
    }
  }

  touch(region: RegionReport): boolean {
    const home = this.procedures.findLast((procedure) => {
      const [first, last] = linesOf(procedure);
      return first <= region.line && region.line <= last;
    });
    const text = this.file.text
      .split('\n')
      .slice(region.line - 1, region.endLine)
      .join('\n');
    const callees = [...this.changedNames].filter((name) => name !== home?.name);
    return (
      this.hunks.some((hunk) => this.leavesProcedures(hunk)) ||
      mentionsAny(text, callees) ||
      (home !== undefined &&
        this.hunksIn(home).some((hunk) => this.declaresVariableOf(hunk, region)))
    );
  }

  private codeOf(text: string): string {
    return this.isFortran ? text.replace(FORTRAN_COMMENT, '') : withoutCommentsAndLiterals(text);
  }

  private hunksIn(procedure: Procedure): Hunk[] {
    return this.hunks.filter((hunk) => overlaps(hunk, ...linesOf(procedure)));
  }

  private leavesProcedures(hunk: Hunk): boolean {
    const ranges = this.procedures.map(linesOf);
    if (!ranges.some((range) => overlaps(hunk, ...range))) return true;
    const outside = this.file.text.split('\n').filter((_, index) => {
      const line = index + 1;
      return (
        overlaps(hunk, line, line) && !ranges.some(([first, last]) => first <= line && line <= last)
      );
    });
    return this.codeOf(outside.join('\n')).trim() !== '';
  }

  private declaresVariableOf(hunk: Hunk, region: RegionReport): boolean {
    if (hunk.last >= region.line) return false;
    const code = this.codeOf(hunk.text);
    const declared = this.isFortran
      ? code.split('\n').filter((line) => FORTRAN_DECLARATION.test(line))
      : (code.match(/(?:^|[(,;])\s*[A-Za-z_][\w:<>]*[\s*&]+[A-Za-z_(].*/gm) ?? []);
    return mentionsAny(
      declared.join('\n'),
      region.variables.map(({ name }) => name),
    );
  }
}

export async function touchedRegions(
  translation: Translation,
  branch: Branch,
  openProgram: () => Promise<Program>,
): Promise<Set<RegionReport>> {
  const { regions, dependencies, plan } = translation;
  const hasChanged = (path: string): boolean => branch.hunksOf(path).length > 0;
  const sources = new Set(plan.sources.map(({ originalPath }) => originalPath));
  const touched = new Set<RegionReport>();
  let program: Program | undefined;
  for (const path of new Set(regions.map((region) => region.path))) {
    const own = regions.filter((region) => region.path === path);
    const hunks = branch.hunksOf(path);
    const isInside = (hunk: Hunk): boolean =>
      own.some(
        (r) => r.line <= hunk.first && hunk.last <= r.endLine && overlaps(hunk, r.line, r.endLine),
      );
    const outside = hunks.filter((hunk) => !isInside(hunk));
    const context =
      dependencies.get(path) ??
      [...dependencies.values()].filter((read) => read.includes(path)).flat();
    const wholly =
      context.some((other) => other !== path && hasChanged(other)) ||
      (outside.length > 0 && !sources.has(path));
    const file =
      outside.length > 0 && !wholly ? (program ??= await openProgram()).read(path) : undefined;
    const changes = file && program && new SourceChanges(file, outside, program);
    for (const region of own) {
      const directly = hunks.some((hunk) => overlaps(hunk, region.line, region.endLine));
      if (wholly || directly || changes?.touch(region)) touched.add(region);
    }
  }
  return touched;
}

/**
 * Puts snapshots around each directive that hands data back. Probe `n` is written as number `2n`
 * before its directive and `2n + 1` after it, so that only what the directive changed is compared.
 */

import type { Construct, Standalone, Stmt } from '../../ir/code.js';
import type { Directive } from '../../ir/directive.js';
import { lineEnd, lineOf, lineStart, textOf, type SourceFile } from '../../ir/source.js';
import type { ScalarType } from '../../ir/types.js';
import type { Unit } from '../../ir/unit.js';
import { childrenOf } from '../../ir/walk.js';
import type { TextEdit } from '../../project/translation.js';
import type { RegionReport } from '../../rewrite/result.js';
import { C_PROTOTYPE, cCall, fortranCall, type Call } from './calls.js';
import { nameOf, watchedAt } from './watched.js';

export interface Probe {
  readonly region: RegionReport;
  readonly variable: string;
  readonly scalar: ScalarType;
  readonly isFortran: boolean;
}

type Form = 'c' | 'fixed' | 'free';

export class Instrumenter {
  readonly probes: Probe[] = [];
  private readonly insertions = new Map<string, TextEdit[]>();
  /** Directives of a header are met once for each file that includes it. */
  private readonly unvisited: Map<string, RegionReport>;

  constructor(regions: readonly RegionReport[]) {
    this.unvisited = new Map(
      regions.map((region) => [`${region.path}:${String(region.line)}`, region]),
    );
  }

  add(unit: Unit, fortranForm: 'fixed' | 'free' | undefined): void {
    const byName = /\.(f|for|ftn|fpp|f77)$/i.test(unit.file.path) ? 'fixed' : 'free';
    const form = unit.language === 'fortran' ? (fortranForm ?? byName) : 'c';
    for (const procedure of unit.procedures) {
      if (procedure.hasDirectives) this.visit(procedure.body, [], form);
    }
  }

  /** In order. */
  editsOf(path: string): TextEdit[] {
    return (this.insertions.get(path) ?? []).toSorted((a, b) => a.start - b.start);
  }

  private visit(stmt: Stmt, around: readonly Directive[], form: Form): void {
    if (stmt.kind !== 'construct' && stmt.kind !== 'directive') {
      for (const child of childrenOf(stmt)) this.visit(child, around, form);
      return;
    }
    const { directive } = stmt;
    const numbers = this.probesAt(stmt, around, form);
    const isStandalone = stmt.kind === 'directive';
    const calls = (phase: number, ofHost: boolean): Call[] =>
      numbers.map(({ watched, index }) => ({ watched, number: 2 * index + phase, ofHost }));
    this.insertBefore(stmt, calls(0, isStandalone), form);
    if (!isStandalone && directive.name === 'data') {
      this.visit(stmt.body, [directive, ...around], form);
    }
    this.insertAfter(stmt, calls(1, directive.name === 'update'), form);
  }

  private probesAt(stmt: Construct | Standalone, around: readonly Directive[], form: Form) {
    const { span } = stmt.directive;
    const key = `${span.file.path}:${String(lineOf(span))}`;
    const region = this.unvisited.get(key);
    this.unvisited.delete(key);
    // The clauses of a directive that a macro made have no text of their own.
    if (!region || (form === 'c' && !textOf(span).startsWith('#'))) return [];
    const isFortran = form !== 'c';
    return watchedAt(stmt, { isFortran, around, report: region }).map((watched) => {
      const probe = { region, variable: nameOf(watched), scalar: watched.scalar, isFortran };
      return { watched, index: this.probes.push(probe) - 1 };
    });
  }

  private insertBefore({ span }: Stmt, calls: readonly Call[], form: Form): void {
    if (calls.length === 0) return;
    const { file, start } = span;
    if (form !== 'c') {
      this.insert(file, lineStart(file, start), `${fortranLines(calls, form)}\n`);
      return;
    }
    if (!this.insertions.has(file.path)) this.insert(file, 0, C_PROTOTYPE);
    this.insert(file, start, `{ ${calls.map(cCall).join(' ')}\n`);
  }

  private insertAfter({ span }: Stmt, calls: readonly Call[], form: Form): void {
    if (calls.length === 0) return;
    const { file, end } = span;
    if (form === 'c') this.insert(file, end, `\n${calls.map(cCall).join(' ')} }`);
    else this.insert(file, lineEnd(file, end), `\n${fortranLines(calls, form)}`);
  }

  private insert(file: SourceFile, at: number, text: string): void {
    const edits = this.insertions.get(file.path) ?? [];
    edits.push({ start: at, end: at, text });
    this.insertions.set(file.path, edits);
  }
}

function fortranLines(calls: readonly Call[], form: Form): string {
  return calls.map((call) => fortranCall(call, form === 'fixed')).join('\n');
}

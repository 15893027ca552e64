/** Groups statements into program units. Each keeps its own statements as a flat list. */

import type { Span } from '../../ir/source.js';
import { joinSpans } from './source/mapped-text.js';
import type { Statement } from './source/statement.js';

// prettier-ignore
export type UnitKind =
  | 'program' | 'module' | 'submodule' | 'blockdata' | 'subroutine' | 'function' | 'moduleprocedure';

export interface ProgramUnit {
  readonly kind: UnitKind;
  readonly name: string;
  /** A main program may have none. */
  readonly header?: Statement;
  readonly parent?: ProgramUnit;
  /** It only describes a procedure, in an interface block. */
  readonly isInterface: boolean;
  /** Up to `contains`, without the bodies in its interface blocks. */
  readonly statements: Statement[];
  /** The bodies in each interface block, by the statement that opens it. */
  readonly interfaces: Map<Statement, ProgramUnit[]>;
  readonly contained: ProgramUnit[];
  /** Directives after `contains`, between procedures. */
  readonly strays: Statement[];
  /** `contains` or `end`: what follows `statements`. */
  closing?: Statement;
  span: Span;
}

export interface Structure {
  readonly units: readonly ProgramUnit[];
  /** Directives outside all program units. */
  readonly strays: readonly Statement[];
}

/** Hosts, their procedures and the interfaces in them nest less than half as deep in real code. */
const MAX_DEPTH = 16;
const ENDS_UNIT = /^end(?:subroutine|function|program|module|submodule|procedure|blockdata)?$/;
const TOP_LEVEL: readonly string[] = ['program', 'module', 'submodule', 'blockdata'];

export function isProcedure({ kind }: ProgramUnit): boolean {
  return kind !== 'module' && kind !== 'submodule' && kind !== 'blockdata';
}

export function opensInterface({ keyword }: Statement): boolean {
  return keyword === 'interface' || keyword === 'abstractinterface';
}

function startsProcedure({ keyword }: Statement): boolean {
  return keyword === 'subroutine' || keyword === 'function';
}

function nameIn(header: Statement): string {
  return /^(?:\(.*\))?\s*([\w$]*)/.exec(header.restText)?.[1] ?? '';
}

class StructureReader {
  private at = 0;

  constructor(private readonly statements: readonly Statement[]) {}

  read(): Structure {
    const units: ProgramUnit[] = [];
    const strays: Statement[] = [];
    for (let next = this.statements[0]; next; next = this.statements[this.at]) {
      const hasHeader = startsProcedure(next) || TOP_LEVEL.includes(next.keyword);
      if (hasHeader || this.startsMain(next)) units.push(this.unit(next, hasHeader, 0));
      else {
        if (next.keyword === 'acc') strays.push(next);
        this.at++;
      }
    }
    return { units, strays };
  }

  /** Whether a main program starts without a `program` statement. */
  private startsMain({ keyword, restText }: Statement): boolean {
    if (keyword === 'acc') return !/^(?:routine|declare)/.test(restText);
    return keyword !== '' && keyword !== 'include' && !keyword.startsWith('end');
  }

  private unit(
    first: Statement,
    hasHeader: boolean,
    depth: number,
    parent?: ProgramUnit,
    isInterface = false,
  ): ProgramUnit {
    if (hasHeader) this.at++;
    const unit: ProgramUnit = {
      kind: hasHeader ? (first.keyword as UnitKind) : 'program',
      name: hasHeader ? nameIn(first) : 'main',
      header: hasHeader ? first : undefined,
      parent,
      isInterface,
      statements: [],
      interfaces: new Map(),
      contained: [],
      strays: [],
      span: first.span,
    };
    this.ownStatements(unit, depth);
    if (unit.closing?.keyword === 'contains') this.containedProcedures(unit, depth);
    const last = this.statements[this.at - 1] ?? first;
    unit.span = joinSpans(first.span, last.span.file === first.span.file ? last.span : last.anchor);
    return unit;
  }

  private ownStatements(unit: ProgramUnit, depth: number): void {
    let bodies: ProgramUnit[] | undefined;
    let inType = false;
    for (let next = this.statements[this.at]; next; next = this.statements[this.at]) {
      const { keyword } = next;
      if (startsProcedure(next)) {
        // Outside an interface block, the `end` of this unit is missing.
        if (!bodies || depth >= MAX_DEPTH) return;
        bodies.push(this.unit(next, true, depth + 1, unit, true));
        continue;
      }
      this.at++;
      if (ENDS_UNIT.test(keyword) || (keyword === 'contains' && !inType)) {
        unit.closing = next;
        return;
      }
      if (opensInterface(next)) unit.interfaces.set(next, (bodies = []));
      else if (keyword === 'endinterface') bodies = undefined;
      else if (keyword === 'type' || keyword === 'endtype') inType = keyword === 'type';
      unit.statements.push(next);
    }
  }

  private containedProcedures(unit: ProgramUnit, depth: number): void {
    for (let next = this.statements[this.at]; next; next = this.statements[this.at]) {
      if ((startsProcedure(next) || next.keyword === 'moduleprocedure') && depth < MAX_DEPTH) {
        unit.contained.push(this.unit(next, true, depth + 1, unit));
        continue;
      }
      this.at++;
      if (ENDS_UNIT.test(next.keyword)) return;
      if (next.keyword === 'acc') unit.strays.push(next);
    }
  }
}

export function structureOf(statements: readonly Statement[]): Structure {
  return new StructureReader(statements).read();
}

/** The units with all that they contain, interface bodies too, each before its parts. */
export function allUnits(units: readonly ProgramUnit[]): ProgramUnit[] {
  return units.flatMap((unit) => [
    unit,
    ...allUnits([...[...unit.interfaces.values()].flat(), ...unit.contained]),
  ]);
}

/** What a target gives the rule engine. */

import type { Analyses } from '../analysis/analyses.js';
import type { GeneratedFile } from '../emit/device-syntax.js';
import type { Construct, Standalone } from '../ir/code.js';
import type { Diagnostic } from '../ir/diagnostic.js';
import type { ClauseName, Directive, DirectiveName } from '../ir/directive.js';
import type { Edit } from '../ir/source.js';
import type { Procedure, Unit } from '../ir/unit.js';
import type { RegionReport, TargetOptions } from './result.js';

/** A directive in host code. Those inside a compute construct belong to that construct's rule. */
export interface Site {
  readonly stmt: Construct | Standalone;
  readonly directive: Directive;
  /** Absent at file or module scope. */
  readonly procedure?: Procedure;
  /** The constructs around it, outermost first. */
  readonly enclosing: readonly Construct[];
}

export type Explanation = Partial<
  Pick<
    RegionReport,
    'status' | 'cause' | 'kernels' | 'loops' | 'variables' | 'data' | 'notes' | 'deviceCode'
  >
>;

export interface Change extends Explanation {
  readonly edits: readonly Edit[];
}

export interface Rule<Context> {
  readonly directives: readonly DirectiveName[];
  /** One sentence for the support table: what the directives become. */
  readonly becomes: string;
  /** Clauses of those directives that it refuses, each with the remedy. */
  readonly refuses?: Partial<Record<ClauseName, string>>;
  /** Throws a `Refusal` where it cannot keep the meaning. */
  apply(site: Site, context: Context): Change;
}

/** One reading of a file, about to be translated. */
export interface Reading {
  readonly analyses: Analyses;
  readonly options: TargetOptions;
  /** Every reading of the file, this one among them: the user's own first. */
  readonly units: readonly Unit[];
  readonly warn: (diagnostic: Diagnostic) => void;
}

export interface Output {
  readonly edits: readonly Edit[];
  readonly files: readonly GeneratedFile[];
  readonly renamedTo?: string;
  readonly usesRuntime: boolean;
}

export interface Target<Context> {
  readonly rules: readonly Rule<Context>[];
  /** Makes what the rules share during one reading. */
  begin(reading: Reading): Context;
  /** Edits that stop the compiler at a directive that was not translated. */
  refuse(site: Site, message: string, context: Context): readonly Edit[];
  /** Edits that a reading needs beside those of its directives: includes, `use` lines, API calls. */
  finish(context: Context): readonly Edit[];
  /** What all readings need together. `contexts` has the user's own reading first. */
  assemble(contexts: readonly Context[]): Output;
}

/** For a rule whose directives are constructs in procedures, which front ends guarantee. */
export function placedConstruct({ stmt, procedure, enclosing }: Site): {
  stmt: Construct;
  procedure: Procedure;
  enclosing: readonly Construct[];
} {
  if (stmt.kind !== 'construct' || !procedure)
    throw new Error(`\`${stmt.directive.name}\` governs no statement`);
  return { stmt, procedure, enclosing };
}

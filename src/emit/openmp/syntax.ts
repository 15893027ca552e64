/** What the OpenMP rules ask of a source language. */

import type { Expr } from '../../ir/code.js';
import type { ReductionOperator } from '../../ir/directive.js';
import type { Span } from '../../ir/source.js';
import type { Variable } from '../../ir/types.js';
import type { Procedure } from '../../ir/unit.js';
import type { Line } from './lines.js';

export interface OpenMpSyntax {
  /**
   * The text of `lines`, laid out for the place of `at`: a directive that they replace, or a
   * statement that they stand beside. Each line has its margin and none has a line end.
   */
  print(lines: readonly Line[], at: Span, indent?: string): string[];
  /** The comments in the text of a directive, as lines. */
  commentsOf(directive: Span): string[];
  /** Whether `text`, the rest of a line, holds no code. */
  isBlank(text: string): boolean;
  nameOf(variable: Variable, procedure: Procedure | undefined): string;
  expression(expr: Expr, procedure: Procedure | undefined): string;
  operator(operator: ReductionOperator): string;
  not(condition: string): string;
  and(left: string, right: string): string;
  /** `array(subscripts)`, given the subscripts' texts in the order in which they are written. */
  subscripted(array: string, subscripts: readonly string[]): string;
  /** Lines that stop the compiler with `message`. */
  stop(message: string, at: Span): string[];
}

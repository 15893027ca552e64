/** Diagnostics. Each layer lists its codes in a `codes.ts`, from which the reference is generated. */

import { lineEnd, lineStart, positionAt, type Span } from './source.js';

export type Severity = 'error' | 'warning';

/** Plain data, so that it crosses worker threads and prints as JSON. */
export interface Diagnostic {
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  /** The remedy. */
  readonly help: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** Characters to underline on `sourceLine`. */
  readonly length: number;
  readonly sourceLine: string;
}

/** Thrown to leave one construct untranslated. The rule engine catches it and goes on. */
export class Refusal extends Error {
  readonly diagnostics: readonly Diagnostic[];

  constructor(...diagnostics: Diagnostic[]) {
    super(diagnostics[0]?.message);
    this.diagnostics = diagnostics;
  }
}

type Report<Code, Result> = (code: Code, at: Span, message: string, help: string) => Result;

export interface Codes<Code extends string> {
  /** What each code means, for the reference. */
  readonly meanings: Readonly<Record<Code, string>>;
  readonly error: Report<Code, Diagnostic>;
  readonly warning: Report<Code, Diagnostic>;
  /** An error, ready to throw. */
  readonly refusal: Report<Code, Refusal>;
}

export function defineCodes<Code extends string>(meanings: Record<Code, string>): Codes<Code> {
  const reportAs =
    (severity: Severity): Report<Code, Diagnostic> =>
    (code, { file, start, end }, message, help) => {
      const last = lineEnd(file, start);
      return {
        severity,
        code,
        message,
        help,
        file: file.displayPath,
        ...positionAt(file, start),
        length: Math.max(1, Math.min(end, last) - start),
        sourceLine: file.text.slice(lineStart(file, start), last),
      };
    };
  const error = reportAs('error');
  return {
    meanings,
    error,
    warning: reportAs('warning'),
    refusal: (...parts) => new Refusal(error(...parts)),
  };
}

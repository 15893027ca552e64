/** Translates one source, and turns any failure into a result for that source alone. */

import { translateFile } from '../driver/index.js';
import { Refusal, type Diagnostic } from '../ir/diagnostic.js';
import { positionAt, type SourceFile } from '../ir/source.js';
import type { BuildFacts } from '../ir/unit.js';
import type { FileEdit, FileResult, RegionReport, TargetOptions } from '../rewrite/result.js';
import { aboutFile } from './codes.js';
import { directiveLines, holdsMain } from './lexical.js';
import type { SourceProgram } from './program.js';
import { causeOf } from './usage-error.js';
import type { Source } from './workspace.js';

/** Plain data. */
export interface Outcome {
  readonly facts: BuildFacts;
  /** Absent for a source without OpenACC. */
  readonly result?: FileResult;
  /** It comes from the record of an earlier run, and the source was not read again. */
  readonly carried?: boolean;
}

const NO_FACTS: BuildFacts = {
  hasMain: false,
  definesModules: [],
  usesModules: [],
  systemHeaders: [],
  usesOpenMp: false,
};

/** A first line that stops the compiler. Fortran that is not preprocessed would only warn of an `#error`. */
export function compileStopper(path: string, isFortran: boolean, code: string): FileEdit {
  const message = `acc2cuda: not translated [${code}]`;
  return {
    path,
    start: 0,
    end: 0,
    text: isFortran ? `      ${message}\n` : `#error "${message}"\n`,
  };
}

/** The result for a file none of whose directives could be translated. */
export function abandoned(
  source: Source,
  file: SourceFile,
  diagnostics: readonly Diagnostic[],
): FileResult {
  const cause = diagnostics[0]?.code ?? 'internal-error';
  const regions = directiveLines(file.text, source.language).map(({ start, end }): RegionReport => {
    const { line } = positionAt(file, start);
    const text = file.text.slice(start, end).replace(/^.*?acc\s+/i, '');
    const directive = /^\w+/.exec(text)?.[0]?.toLowerCase() ?? '';
    const place = { path: file.path, file: file.displayPath, line, endLine: line };
    const nothing = { kernels: [], loops: [], variables: [], notes: [] };
    return { ...place, directive, text, directives: 1, status: 'refused', cause, ...nothing };
  });
  const edits = [compileStopper(file.path, source.language === 'fortran', cause)];
  return { edits, files: [], regions, diagnostics, dependencies: [], usesRuntime: false };
}

function diagnosticsFor(error: unknown, file: SourceFile): readonly Diagnostic[] {
  if (error instanceof Refusal) return error.diagnostics;
  if (error instanceof RangeError && error.message.includes('call stack')) {
    const help = 'split the most deeply nested statement or expression';
    return [
      aboutFile(
        'error',
        'unsupported-nesting',
        file.displayPath,
        'code is nested too deeply',
        help,
      ),
    ];
  }
  const stack = process.env.ACC2CUDA_DEBUG === '1' && error instanceof Error && error.stack;
  const help =
    stack || 'this is a defect of acc2cuda: report it with the output of ACC2CUDA_DEBUG=1';
  const message = `the translator failed on this file: ${causeOf(error)}`;
  return [aboutFile('error', 'internal-error', file.displayPath, message, help)];
}

export function failed(
  source: Source,
  file: SourceFile,
  error: unknown,
  facts?: BuildFacts,
): Outcome {
  return {
    facts: facts ?? { ...NO_FACTS, hasMain: holdsMain(file.text, source.language) === 'yes' },
    result: abandoned(source, file, diagnosticsFor(error, file)),
  };
}

export async function translateSource(
  source: Source,
  program: SourceProgram,
  options: TargetOptions,
): Promise<Outcome> {
  const file = program.read(source.path);
  if (!file) throw new Error(`${source.path} vanished`);
  let facts: BuildFacts | undefined;
  try {
    const { reachesOpenAcc, ...surveyed } = program.survey(file);
    facts = surveyed;
    if (!reachesOpenAcc) return { facts };
    return { facts, result: await translateFile(file, source.language, program, options) };
  } catch (error) {
    return failed(source, file, error, facts);
  }
}

/** The ways in which a program can fail to be verified, each with its reason and remedy. */

import type { Run } from './compare/runs.js';
import { describeEnding, succeeded } from './process.js';
import type { Attempt, Reference } from './reference.js';
import type { Difference, ProgramResult } from './result.js';

export type Outcome = Partial<ProgramResult> & Pick<ProgramResult, 'verdict'>;

const LOG_LINES = 30;

/** Up to this relative difference, another order of summation is a likely cause. */
const ROUNDING = 1e-2;

/** A compiler's first errors are its best. */
function firstErrors(log: string): string {
  const lines = log.trimEnd().split('\n');
  const start = Math.max(0, lines.findIndex((line) => /\berror\b/i.test(line)) - 5);
  return lines.slice(start, start + LOG_LINES).join('\n');
}

function lastWords({ stdout, stderr }: Run): string | undefined {
  return (stderr.trim() || stdout.trim()).split('\n').slice(-LOG_LINES).join('\n') || undefined;
}

export function noReference(attempt: Exclude<Attempt, Reference>): Outcome {
  if ('log' in attempt) {
    return {
      verdict: 'no-reference',
      reason: 'the original does not build',
      help: 'pass what it needs with -I, -D, --cflags, --fflags or --ldflags; if it tests its own results, use --self-checking',
      log: firstErrors(attempt.log),
    };
  }
  return {
    verdict: 'no-reference',
    reason: `the original ${describeEnding(attempt.failed.ending)}`,
    help: 'give it its arguments after --, its files with --input and --stdin, and more time with --timeout',
    log: lastWords(attempt.failed),
  };
}

export function buildFailed(what: string, log: string): Outcome {
  return {
    verdict: 'build-failed',
    reason: `the translation does not build ${what}`,
    help: 'pass what it needs with --cflags, --fflags or --ldflags; --keep leaves the build to inspect',
    log: firstErrors(log),
  };
}

function timeHelp({ ending }: Run): string | undefined {
  return ending.kind === 'timeout'
    ? 'use a smaller input, --no-check or a longer --timeout'
    : undefined;
}

export function selfChecked(run: Run): Outcome {
  if (succeeded(run)) return { verdict: 'verified' };
  const reason = `the program ${describeEnding(run.ending)}`;
  return { verdict: 'different', reason, help: timeHelp(run), log: lastWords(run) };
}

export function different([first]: readonly Difference[], run: Run): Outcome {
  const log = first?.output === 'exit status' && run.stderr ? lastWords(run) : undefined;
  const isClose = (first?.relativeDifference ?? 1) < ROUNDING;
  const help = isClose
    ? 'a parallel reduction rounds differently, most of all in single precision: if that explains it, raise --rtol'
    : timeHelp(run);
  return { verdict: 'different', reason: 'the results differ', log, help };
}

/** Agreement is no evidence where no kernel ran, or nothing was there to agree. */
export function demandEvidence(result: ProgramResult): ProgramResult {
  if (result.verdict !== 'verified') return result;
  const { launches, reference, comparedLines, comparedFiles, comparedValues } = result.evidence;
  if (!launches) {
    const help = 'give it arguments, inputs or -D flags under which it reaches a compute region';
    return { ...result, verdict: 'inconclusive', reason: 'no kernel was launched', help };
  }
  if (reference === undefined || comparedLines || comparedFiles || comparedValues) return result;
  const help =
    'name its output files with --compare, use --compare-data, or use --self-checking if its exit status is the verdict';
  return {
    ...result,
    verdict: 'inconclusive',
    reason: 'it printed nothing that could be compared',
    help,
  };
}

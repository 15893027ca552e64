/** Compares all that a run of the translation left with what runs of the original did. */

import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../../project/usage-error.js';
import { describeEnding, type Finished } from '../process.js';
import type { Difference, SetAsideLine } from '../result.js';
import { compareText, type TextComparison, type TextRules } from './text.js';

export interface Run extends Finished {
  /** Where it ran, and left its files. */
  readonly directory: string;
}

export interface Rules extends TextRules {
  readonly files: readonly string[];
}

export interface Comparison {
  readonly differences: readonly Difference[];
  readonly setAside: readonly SetAsideLine[];
  readonly comparedLines: number;
  readonly comparedFiles: number;
  readonly deviation: number;
}

type Part = TextComparison & { readonly comparedFiles?: number };

const NOTHING: Part = { comparedLines: 0, deviation: 0, setAside: [] };

function contents(run: Run, name: string): Buffer | undefined {
  const path = join(run.directory, name);
  return statSync(path, { throwIfNoEntry: false })?.isFile() ? readFileSync(path) : undefined;
}

/** Bytes that differ between runs of the original, such as a date in a header, are passed over. */
function compareBytes(output: string, first: Buffer, others: Buffer[], actual: Buffer): Part {
  if (first.length !== actual.length) {
    const detail = `${String(first.length)} bytes against ${String(actual.length)}`;
    return { ...NOTHING, difference: { output, detail } };
  }
  const differs = (byte: number, at: number): boolean =>
    byte !== actual[at] && others.every((other) => other[at] === byte);
  const offset = first.equals(actual) ? -1 : first.findIndex(differs);
  if (offset < 0) return { ...NOTHING, comparedFiles: 1 };
  const detail = `first at byte ${String(offset)}; binary files are compared without a tolerance`;
  return { ...NOTHING, difference: { output, detail } };
}

function compareFile(name: string, originals: readonly Run[], run: Run, rules: Rules): Part {
  const [first, ...others] = originals.flatMap((original) => contents(original, name) ?? []);
  if (!first) {
    throw new UsageError(
      `the original wrote no file '${name}' to compare`,
      'give --compare a path below the directory in which the program runs',
    );
  }
  const actual = contents(run, name);
  if (!actual) {
    return { ...NOTHING, difference: { output: name, detail: 'the translation did not write it' } };
  }
  if (first.includes(0)) return compareBytes(name, first, others, actual);
  const texts = [first, ...others].map((bytes) => bytes.toString());
  return compareText(name, texts, actual.toString(), { ...rules, anyOrder: false });
}

/** gfortran lists the floating-point flags of the host at `stop`, and kernels do not set those. */
function withoutFlagNotes(stderr: string): string {
  return stderr.replace(/^Note: The following floating-point exceptions are signalling:.*$/gm, '');
}

function compareEndings(original: Run, run: Run): Part {
  const [expected, actual] = [describeEnding(original.ending), describeEnding(run.ending)];
  if (expected === actual) return NOTHING;
  return {
    ...NOTHING,
    difference: { output: 'exit status', original: expected, translation: actual },
  };
}

export function compareRuns(
  originals: readonly [Run, ...Run[]],
  run: Run,
  rules: Rules,
): Comparison {
  const stdouts = originals.map((original) => original.stdout);
  const stderrs = originals.map((original) => withoutFlagNotes(original.stderr));
  const parts: Part[] = [
    compareEndings(originals[0], run),
    compareText('stdout', stdouts, run.stdout, rules),
    compareText('stderr', stderrs, withoutFlagNotes(run.stderr), rules),
    ...rules.files.map((name) => compareFile(name, originals, run, rules)),
  ];
  return {
    differences: parts.flatMap((part) => part.difference ?? []),
    setAside: parts.flatMap((part) => part.setAside),
    comparedLines: parts.reduce((sum, part) => sum + part.comparedLines, 0),
    comparedFiles: parts.reduce((sum, part) => sum + (part.comparedFiles ?? 0), 0),
    deviation: Math.max(...parts.map((part) => part.deviation)),
  };
}

/** The result of `verify` as JUnit XML: one test case for each program. */

import type { ProgramResult, VerifyResult } from '../verify/result.js';
import { formatDiagnostics } from './diagnostics.js';
import { detailLines, headline } from './verify-text.js';

type Outcome = 'passed' | 'skipped' | 'failure' | 'error';

interface Case {
  readonly name: string;
  readonly source: string;
  readonly outcome: Outcome;
  readonly message: string;
  readonly details: string;
}

/** XML 1.0 has no way to write most control characters. */
function escaped(text: string): string {
  return text
    .replace(/[^\P{Cc}\t\n]|[\ufffe\uffff]/gu, ' ')
    .replace(/[<>&"]/g, (character) => `&#${String(character.charCodeAt(0))};`);
}

function outcomeOf({ verdict }: ProgramResult): Outcome {
  if (verdict === 'verified') return 'passed';
  if (verdict === 'skipped') return 'skipped';
  return verdict === 'no-reference' ? 'error' : 'failure';
}

function casesOf({ programs, diagnostics }: VerifyResult): Case[] {
  const cases = programs.map((program) => ({
    name: program.name,
    source: program.source,
    outcome: outcomeOf(program),
    message: headline(program),
    details: formatDiagnostics(program.findings, false) + detailLines(program).join('\n'),
  }));
  const errors = diagnostics.filter((diagnostic) => diagnostic.severity === 'error');
  const [first] = errors;
  if (!first) return cases;
  const details = formatDiagnostics(errors, false);
  return [
    {
      name: 'translation',
      source: first.file,
      outcome: 'failure',
      message: first.message,
      details,
    },
    ...cases,
  ];
}

function element({ name, source, outcome, message, details }: Case): string {
  const body =
    outcome === 'passed'
      ? `<system-out>${escaped(details)}</system-out>`
      : `<${outcome} message="${escaped(message)}">${escaped(details)}</${outcome}>`;
  return `    <testcase name="${escaped(name)}" classname="${escaped(source)}">\n      ${body}\n    </testcase>`;
}

export function formatJunit(result: VerifyResult): string {
  const cases = casesOf(result);
  const count = (outcome: Outcome): string =>
    String(cases.filter((each) => each.outcome === outcome).length);
  const totals = `tests="${String(cases.length)}" failures="${count('failure')}" errors="${count('error')}" skipped="${count('skipped')}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<testsuites>',
    `  <testsuite name="acc2cuda verify (${result.target})" ${totals}>`,
    ...cases.map(element),
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}

/** Damaged sources give diagnostics and refusals: never an exception, and never a lost directive. */

import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cDeviceSyntax } from '../../src/emit/c/device/index.js';
import { CUDA } from '../../src/emit/dialect.js';
import type { CUnit } from '../../src/frontend/c/unit.js';
import { Refusal } from '../../src/ir/diagnostic.js';
import { computeKind } from '../../src/ir/directive.js';
import { packagePath } from '../../src/ir/package-root.js';
import { statementsIn } from '../../src/ir/walk.js';
import { programOf } from './read.js';

const PROGRAMS = packagePath('tests', 'c-device', 'programs');
const SEED = Number(process.env.FUZZ_SEED ?? 2718);
const RUNS = Number(process.env.FUZZ_RUNS ?? 60);

const damage = fc.record({
  how: fc.constantFrom('drop', 'drop', 'copy', 'copy', 'swap', 'swap', 'truncate'),
  at: fc.noBias(fc.nat()),
  other: fc.noBias(fc.nat()),
});

function damaged(text: string, changes: { how: string; at: number; other: number }[]): string {
  const words = text.match(/\s*(\w+|\S)/g)!;
  for (const change of changes) {
    const [at, other] = [change.at % words.length, change.other % words.length];
    if (change.how === 'truncate') words.length = at + 1;
    else if (change.how === 'drop') words[at] = '';
    else if (change.how === 'copy') words[at] += ` ${words[other]}`;
    else [words[at], words[other]] = [words[other], words[at]];
  }
  return `${words.join('')}\n`;
}

function readAndPrint(name: string, text: string): void {
  const { unit, program } = programOf({ [name]: text });
  const statements = unit.procedures.flatMap((procedure) =>
    statementsIn(procedure.body).map((stmt) => ({ stmt, procedure })),
  );
  const found = new Set(
    [...unit.directives, ...statements.map(({ stmt }) => stmt)].map(
      (stmt) => 'directive' in stmt && stmt.directive.span,
    ),
  );
  expect((unit as CUnit).source.directives.filter(({ span }) => !found.has(span))).toEqual([]);

  const syntax = cDeviceSyntax(unit, CUDA, program);
  for (const { stmt, procedure } of statements) {
    if (stmt.kind !== 'construct' || !computeKind(stmt.directive)) continue;
    try {
      const scope = syntax.regionScope(stmt, procedure);
      scope.body(stmt.body, {
        statement: () => undefined,
        call: ({ name }) => ({ name, extraArguments: [] }),
      });
      scope.template();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }
}

test.each(readdirSync(PROGRAMS).filter((name) => name.includes('.')))('%s', (file) => {
  const text = readFileSync(`${PROGRAMS}/${file}`, 'utf8');
  const name = file.replace(/^[^.]*/, 'main');
  fc.assert(
    fc.property(fc.array(damage, { minLength: 1, maxLength: 12 }), (changes) => {
      readAndPrint(name, damaged(text, changes));
    }),
    { seed: SEED, numRuns: RUNS },
  );
});

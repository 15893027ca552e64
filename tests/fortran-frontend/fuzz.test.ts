import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { translateFile } from '../../src/driver/index.js';
import type { TargetOptions } from '../../src/rewrite/result.js';
import { programOf } from './reader.js';

const directory = join(import.meta.dirname, '../fortran-host/programs');
const seeds = readdirSync(directory).map((name) => ({
  name,
  text: readFileSync(join(directory, name), 'utf8'),
}));

// prettier-ignore
const FRAGMENTS = [
  '(', ')', '&', '\n', ';', "'", '!', '%', ':', '::', ',', '=', '=>', '*', '/', '[', '10 ', '\t', '\0', 'é',
  '\nend\n', '\ncontains\n', '\ninterface\n', '\ntype t\n', '\ndo 10 i = 1, 2\n', '\nblock\n', '\nelse\n',
  '\n!$acc end data\n', '\n!$acc kernels\n', '\n!$acc loop\n', '\n#if 0\n', '\n#endif\n', '\n#define i (\n',
];

const mutation = fc.record({
  at: fc.nat(1e6),
  removed: fc.constantFrom(0, 0, 1, 3, 40, 400, 1e6),
  inserted: fc.constantFrom('', '', ...FRAGMENTS),
});

const OPTIONS: TargetOptions = {
  target: 'cuda',
  data: 'auto',
  memory: 'separate',
  fallback: 'none',
  openmpStyle: 'portable',
  keepOpenacc: false,
};

test('truncated and mutated sources give edits and diagnostics, never an exception', async () => {
  let refused = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...seeds),
      fc.array(mutation, { minLength: 1, maxLength: 4 }),
      async (seed, mutations) => {
        const mutated = mutations.reduce((text, { at, removed, inserted }) => {
          const start = (at * 7919) % (text.length + 1);
          return text.slice(0, start) + inserted + text.slice(start + removed);
        }, seed.text);
        const text = `${mutated}\n`;
        const program = programOf({ [seed.name]: text });
        const { edits, diagnostics } = await translateFile(
          program.read(`/project/${seed.name}`)!,
          'fortran',
          program,
          OPTIONS,
        );
        expect(diagnostics.filter(({ code }) => code.startsWith('internal'))).toEqual([]);
        edits.forEach(({ start, end }, index) => {
          expect((edits[index - 1]?.end ?? 0) <= start && start <= end && end <= text.length).toBe(
            true,
          );
        });
        if (diagnostics.some(({ severity }) => severity === 'error')) refused++;
      },
    ),
    { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 150) },
  );
  expect(refused).toBeGreaterThan(0);
});

/** Builds one of the hand-written programs in programs/, and runs its cases. */

import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../src/ir/package-root.js';
import { readRecords, type EmulatorRecord } from '../../src/verify/emulator/records.js';
import { run, type Finished } from '../../src/verify/process.js';
import { make, translateFiles } from '../support/index.js';

export function programText(name: string): string {
  return readFileSync(packagePath('tests', 'emulator', 'programs', name), 'utf8');
}

export interface Outcome extends Finished {
  readonly records: readonly EmulatorRecord[];
}

export interface HandWritten {
  readonly cases: readonly string[];
  runCase(name: string, env?: Record<string, string>): Promise<Outcome>;
}

export async function buildHandWritten(
  program: string,
  target: 'cuda' | 'hip',
  ...makeWords: string[]
): Promise<HandWritten> {
  const text = programText(`${program}.cu`);
  const files = {
    [`${program}.${target === 'hip' ? 'hip' : 'cu'}`]: `${text}int main(int, char **words) { return run_case(words[1]); }\n`,
    'cases.h': programText('cases.h'),
  };
  const { tree } = await translateFiles(files, { target });
  await make(tree, 'DEVICE=cpu', ...makeWords);
  const report = join(tree, 'report.jsonl');
  return {
    cases: [...text.matchAll(/^CASE\((\w+)\)/gm)].map(([, name = '']) => name),
    async runCase(name, env = {}) {
      rmSync(report, { force: true });
      const finished = await run([join(tree, 'bin', program), name], {
        env: { ACC2CUDA_EMULATOR_REPORT: report, ...env },
        timeout: 120,
      });
      return { ...finished, records: readRecords(report) };
    },
  };
}

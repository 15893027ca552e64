/** The checker's findings and the profiler's counts, on hand-written CUDA. */

import { expect } from 'vitest';
import { recordsOf, type FindingRecord } from '../../src/verify/emulator/records.js';
import { testWith } from '../support/index.js';
import { buildHandWritten, programText, type HandWritten } from './hand-written.js';

const FINDINGS: Record<string, Partial<FindingRecord>> = {
  host_pointer: { kind: 'host-pointer', variable: 'values', element: 3, access: 'read' },
  out_of_bounds: {
    kind: 'out-of-bounds',
    variable: 'section',
    element: 108,
    mappedFirst: 100,
    mappedCount: 8,
    dataSite: 'user.c:5',
  },
  freed: { kind: 'out-of-bounds', variable: 'gone', element: 2 },
  uninitialized: { kind: 'uninitialized-read', variable: 'moved', element: 7, kernel: 'copy' },
  garbage_copied_back: { kind: 'uninitialized-read', variable: 'out', element: 3, memory: 'host' },
  missing_wait: { kind: 'missing-wait', variable: 'result', element: 2 },
  device_memory_on_host: { kind: 'device-memory-on-host', variable: 'field', element: 2 },
  lost_update_in_block: { kind: 'race', variable: 'sum', between: 'threads', update: true },
  lost_update_across_blocks: { kind: 'race', variable: 'sum', between: 'gangs', update: true },
  dependent_loop: { kind: 'race', variable: 'a', element: 1 },
  missing_barrier: { kind: 'race', variable: 'tile', memory: 'shared' },
  warp_sync_across_warps: { kind: 'race', variable: 'tile', between: 'threads' },
  missing_fence: { kind: 'race', variable: 'partial', between: 'gangs' },
  divergent_barrier: { kind: 'divergent-barrier', kernel: 'leave_early' },
  foreign_local: { kind: 'invalid-access' },
};

function linesMarked(name: string): number[] {
  return programText('defects.cu')
    .split('\n')
    .flatMap((line, index) => (line.split('// ')[1]?.split(' ').includes(name) ? [index + 1] : []));
}

async function expectFindings(program: HandWritten): Promise<void> {
  for (const [name, expected] of Object.entries(FINDINGS)) {
    const findings = recordsOf((await program.runCase(name)).records, 'finding');
    expect.soft(findings.length, name).toBeGreaterThan(0);
    for (const finding of findings) {
      expect.soft(finding, name).toMatchObject(expected);
      expect.soft(linesMarked(name), name).toContain(finding.positions?.[0]?.line);
    }
  }
}

async function expectProfile(program: HandWritten): Promise<void> {
  const { records } = await program.runCase('profile', { ACC2CUDA_EMULATOR_PROFILE: '1' });
  // Three launches of four warps. A stride of four floats spreads a warp over 16 sectors.
  const [kernel] = recordsOf(records, 'kernel');
  expect(kernel).toMatchObject({ site: 'user.c:9', launches: 3, threads: 384, barriers: 6 });
  expect(kernel?.accesses).toMatchObject([
    { variable: 'in', access: 'read', requests: 12, sectors: 12 * 16, idealSectors: 12 * 4 },
    { variable: 'out', access: 'write', requests: 12, sectors: 12 * 4, idealSectors: 12 * 4 },
  ]);
  expect(linesMarked('profile')).toContain(kernel?.accesses?.[0]?.positions?.[0]?.line);
  expect(recordsOf(records, 'transfer')).toMatchObject([
    { variable: 'in', direction: 'to-device', copies: 3, unchangedCopies: 1 },
  ]);
  expect(recordsOf(records, 'summary')).toMatchObject([{ launches: 3, bytesToDevice: 3 * 2048 }]);
}

testWith([], 'finds each defect at its line, passes harmless code, and counts', async () => {
  const program = await buildHandWritten('defects', 'cuda', 'CHECK=1', 'CXXFLAGS=-O2');
  await expectFindings(program);
  await expectProfile(program);

  const withoutReport = { ACC2CUDA_EMULATOR_REPORT: '' };
  expect(await program.runCase('no_alarm', withoutReport)).toMatchObject({
    ending: { status: 0 },
    stderr: '',
  });
  const racy = await program.runCase('lost_update_in_block', withoutReport);
  expect(racy.ending).toEqual({ kind: 'exit', status: 1 });
  expect(racy.stderr).toMatch(/defects\.cu:\d+: two threads update sum.*\[race\]/);
});

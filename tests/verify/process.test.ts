import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../src/verify/process.js';
import { scratch } from '../support/files.js';

async function isRunning(pid: string): Promise<boolean> {
  const state = (await run(['ps', '-o', 'stat=', '-p', pid.trim()])).stdout.trim();
  return state !== '' && !state.startsWith('Z');
}

test('the time limit ends the whole group, even if it ignores the request', async () => {
  const result = await run(['sh', '-c', 'trap "" TERM; sleep 500 & echo $!; wait'], { timeout: 1 });
  expect(result.ending).toEqual({ kind: 'timeout', seconds: 1 });
  expect(result.stdout).toMatch(/^\d+\n$/);
  expect(await isRunning(result.stdout)).toBe(false);
});

test('what a program leaves in the background does not outlive it', async () => {
  const result = await run(['sh', '-c', 'sleep 500 & echo $!; exit 3']);
  expect(result.ending).toEqual({ kind: 'exit', status: 3 });
  expect(await isRunning(result.stdout)).toBe(false);
});

test('input, signals and absent commands', async () => {
  const stdin = join(scratch({ in: 'text' }), 'in');
  expect((await run(['cat'], { stdin })).stdout).toBe('text');
  expect((await run(['cat'])).stdout).toBe('');
  expect((await run(['sh', '-c', 'kill -SEGV $$'])).ending).toEqual({
    kind: 'signal',
    signal: 'SIGSEGV',
  });
  expect((await run(['/no/such/command'])).ending.kind).toBe('not-started');
});

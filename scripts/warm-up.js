// Translates the corpus to each kind of target, and has the launcher save the bytecode of all that ran.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const scratch = mkdtempSync(join(tmpdir(), 'acc2cuda-build-'));
for (const target of ['cuda', 'openmp']) {
  const words = [
    'dist/cli.js',
    'corpus',
    '-o',
    join(scratch, target),
    '--target',
    target,
    '--jobs',
    '1',
  ];
  spawnSync(process.execPath, words, { env: { ...process.env, ACC2CUDA_SAVE_BYTECODE: '1' } });
}
rmSync(scratch, { recursive: true });

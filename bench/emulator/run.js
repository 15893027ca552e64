// How much slower flat kernels run on the emulator than their serial originals, all built with -O2.
//   npm run bench:emulator
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const run = (command, ...args) => execFileSync(command, args, { encoding: 'utf8' });

function timesOf(program) {
  return run(program)
    .trim()
    .split('\n')
    .map((line) => line.split(' '))
    .map(([kernel, side, seconds, checksum]) => ({ kernel, side, seconds, checksum }));
}

function serial(scratch) {
  const program = join(scratch, 'serial');
  run(process.env.CC ?? 'cc', '-O2', here('programs/kernels.c'), '-o', program);
  return timesOf(program);
}

function emulated(tree, ...makeWords) {
  run('make', '-C', tree, '-f', 'acc2cuda.mk', 'DEVICE=cpu', ...makeWords);
  return timesOf(join(tree, 'bin', 'kernels'));
}

function slowdown(original, translation) {
  if (translation.checksum !== original.checksum) throw new Error(`${original.kernel} differs`);
  return (translation.seconds / original.seconds).toFixed(1);
}

const scratch = mkdtempSync(join(tmpdir(), 'acc2cuda-bench-'));
try {
  const tree = join(scratch, 'out');
  run(process.execPath, here('../../dist/cli.js'), here('programs'), '-o', tree);
  const [originals, plain, checked] = [serial(scratch), emulated(tree), emulated(tree, 'CHECK=1')];
  console.log(`${cpus()[0]?.model}: CPU time of the best round, over that of the serial original`);
  console.table(
    originals.map((original, index) => ({
      kernel: `${original.kernel}, ${original.side} x ${original.side}`,
      'serial, ms': (original.seconds * 1000).toFixed(2),
      emulator: slowdown(original, plain[index]),
      'with the checker': slowdown(original, checked[index]),
    })),
  );
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

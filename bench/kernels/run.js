// npm run bench [-- [--keep DIR] NAME...]: translated kernels beside hand-written CUDA.
// docs/performance.md gives the method.

import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { count, handWritten, hasGpu, resources, time, translated } from './measure.js';
import { formatResults } from './table.js';

const PROGRAMS = fileURLToPath(new URL('programs', import.meta.url));
const COUNTED = [`-I${PROGRAMS}`, '-DSCALE=1', '-DSTEPS=2'];
const TIMED = [`-I${PROGRAMS}`, '-DSCALE=16', '-DSTEPS=50'];

function measure(version) {
  const counts = count(version, COUNTED);
  if (counts.findings.length > 0) throw new Error(counts.findings.join('\n'));
  const measured = { ...counts, ...resources(version, COUNTED, counts.kernels) };
  return hasGpu ? { ...measured, gpu: time(version, TIMED) } : measured;
}

/** Counts mean nothing unless the versions compute the same. */
function checkAgreement(name, actual, expected) {
  if (!(Math.abs(actual.checksum - expected.checksum) <= 1e-6 * Math.abs(expected.checksum)))
    throw new Error(`${name} gives ${actual.checksum}, and hand.cu ${expected.checksum}`);
  if (actual.gpu) checkAgreement(`${name} on the GPU`, actual.gpu, expected.gpu);
}

function measureProgram(name, work) {
  console.error(`measuring ${name}`);
  const hand = measure(
    handWritten(join(PROGRAMS, name, 'hand.cu'), join(work, name, 'hand'), work),
  );
  const [c, fortran] = ['acc.c', 'acc.F90'].map((file) => {
    const result = measure(translated([join(PROGRAMS, name, file)], join(work, name, file), work));
    checkAgreement(`${name}/${file}`, result, hand);
    return result;
  });
  return { name, hand, c, fortran };
}

const { values, positionals } = parseArgs({
  options: { keep: { type: 'string' } },
  allowPositionals: true,
});
const known = readdirSync(PROGRAMS).filter((name) => !name.includes('.'));
const work = values.keep ? resolve(values.keep) : mkdtempSync(join(tmpdir(), 'acc2cuda-bench-'));
try {
  const unknown = positionals.find((name) => !known.includes(name));
  if (unknown) throw new Error(`no program '${unknown}': there are ${known.join(', ')}`);
  const names = positionals.length > 0 ? positionals : known;
  console.log(formatResults(names.map((name) => measureProgram(name, work))));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  if (!values.keep) rmSync(work, { recursive: true, force: true });
}

/** What `verify` concludes about whole programs, and how it runs them. */

import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatJunit } from '../../src/report/verify-junit.js';
import { verify } from '../../src/verify/index.js';
import {
  describeResult,
  expectVerified,
  scratch,
  testWith,
  verifyFiles,
} from '../support/index.js';

/** A C program that fills `a` on the device, and then runs `rest`. */
function program(rest: string, clause = 'copyout(a)'): string {
  return `#include <stdio.h>
#include <stdlib.h>
#include <time.h>
static double a[64];
int main(int argc, char **argv) {
  if (argc != 9) {
#pragma acc parallel loop ${clause}
    for (int i = 0; i < 64; i++) a[i] = i + 0.5;
  }
  ${rest}
  return 0;
}
`;
}

const PRINT = 'printf("a = %f\\n", a[3]);';

testWith([], 'each program of a tree gets a verdict of its own', async () => {
  const result = await verifyFiles({
    'crashes.c': program('abort();'),
    'idle.c': program(PRINT).replace('argc != 9', 'argc == 9'),
    'plain.c': 'int main(void) { return 0; }\n',
    'quiet.c': program(''),
    'refused.c': program(PRINT, 'copyout(nothing)'),
    'stale.c': program(`puts("<&>"); ${PRINT}`, 'copyin(a)'),
    'timed.c': program(
      `clock_t start = clock(); ${PRINT} printf("took %.1f s\\n", (double)(clock() - start) / CLOCKS_PER_SEC);`,
    ),
  });
  const [crashes, idle, plain, quiet, refused, stale, timed] = result.programs;
  expect(crashes).toMatchObject({
    verdict: 'no-reference',
    reason: 'the original was killed by SIGABRT',
  });
  expect(idle).toMatchObject({
    verdict: 'inconclusive',
    reason: 'no kernel was launched',
    regionsNotRun: [{ file: 'idle.c', line: 7 }],
  });
  expect(plain.verdict).toBe('skipped');
  expect(quiet).toMatchObject({
    verdict: 'inconclusive',
    evidence: { launches: 1, comparedLines: 0 },
  });
  expect(refused.verdict).toBe('untranslated');
  expect(stale).toMatchObject({
    verdict: 'different',
    differences: [
      { output: 'stdout', line: 2, original: 'a = 3.500000', translation: 'a = 0.000000' },
    ],
  });
  expect(timed).toMatchObject({
    verdict: 'verified',
    evidence: {
      ranOn: 'emulator',
      checked: true,
      reference: 'openacc',
      launches: 1,
      comparedLines: 1,
    },
    setAside: [{ line: 2, cause: 'unstable' }],
  });
  expect(result.exitStatus).toBe(2);

  const xml = formatJunit({
    ...result,
    programs: [{ ...stale, name: '<a & "b">\x01' }, crashes, plain, timed],
  });
  expect(xml).toContain('tests="5" failures="2" errors="1" skipped="1"');
  expect(xml).toContain('name="&#60;a &#38; &#34;b&#34;&#62; "');
});

testWith(
  [],
  'arguments, standard input, input files, flags and output files reach both versions',
  async () => {
    const rest = `int x, y, z;
  if (scanf("%d", &x) + fscanf(fopen("deck.in", "r"), "%d", &y) + fscanf(fopen(argv[1], "r"), "%d", &z) != 3) abort();
  fprintf(fopen("result.txt", "w"), "%f %s\\n", a[x + y + z], GREETING);
  fwrite(a, sizeof a, 1, fopen("result.bin", "wb"));
  fputs("x", fopen("deck.in", "a"));`;
    const elsewhere = scratch({ in: '1', 'more/z': '3' });
    const cwd = scratch({
      'app.c': program(rest),
      'deck.in': '2',
      'result.txt': 'from an earlier run',
    });
    const result = await verify({
      cwd,
      sources: ['app.c'],
      gpuBuild: false,
      check: false,
      keep: 'work',
      stdin: join(elsewhere, 'in'),
      inputs: [join(elsewhere, 'more')],
      arguments: ['more/z'],
      cFlags: ['-O0', '-DGREETING="it\'s $5"'],
      compareFiles: ['result.txt', 'result.bin'],
    });
    expect(result.programs[0].evidence, describeResult(result)).toMatchObject({
      comparedLines: 1,
      comparedFiles: 1,
    });
    expect(result.exitStatus).toBe(0);
    expect(readFileSync(join(cwd, 'work/runs/app/translation/result.txt'), 'utf8')).toBe(
      "6.500000 it's $5\n",
    );
    expect(readFileSync(join(cwd, 'deck.in'), 'utf8')).toBe('2');
    expect(existsSync(join(cwd, 'result.bin'))).toBe(false);
  },
);

testWith(
  [],
  'a self-checking program is judged by its exit status, within the time limit',
  async () => {
    const result = await verifyFiles(
      {
        'fails.c': program('return a[1] != 1.5;', 'copyin(a)'),
        'hangs.c': program('for (;;) system("sleep 100");'),
        'passes.c': program('return a[1] != 1.5;'),
      },
      { selfChecking: true, check: false, timeout: 5 },
    );
    expect(result.programs.map(({ verdict, reason }) => reason ?? verdict)).toEqual([
      'the program exited with status 1',
      'the program was stopped at the time limit of 5 s',
      'verified',
    ]);
  },
);

testWith(
  [],
  'an original that relies on an inferred reduction is compared with its serial meaning',
  async () => {
    const rest = `double sum = 0;
#pragma acc parallel loop
  for (int i = 0; i < 64; i++) sum += a[i];
  printf("%f\\n", sum);`;
    expect((await expectVerified({ 'sum.c': program(rest) })).evidence.reference).toBe('serial');
  },
);

testWith([], 'hand-written CUDA is built into the original too', async () => {
  const rest = `#pragma acc data copy(a)
#pragma acc host_data use_device(a)
  twice(a);
  ${PRINT}`;
  const { evidence } = await expectVerified({
    'app.c': `void twice(double *);\n${program(rest)}`,
    'twice.cu': `__global__ void doubling(double *x) { x[threadIdx.x] *= 2; }
extern "C" void twice(double *x) { doubling<<<1, 64>>>(x); cudaDeviceSynchronize(); }
`,
  });
  expect(evidence.launches).toBe(2);
});

testWith(['mpi'], 'a launcher starts both versions', async () => {
  const rest = `int rank;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  printf("rank %d: %f\\n", rank, a[rank]);
  MPI_Finalize();`;
  const { evidence } = await expectVerified(
    { 'ranks.c': `#include <mpi.h>\n${program(rest)}` },
    { launcher: ['mpirun', '-n', '2'] },
  );
  expect(evidence).toMatchObject({ launches: 2, comparedLines: 2 });
});

// With a stand-in for nvidia-smi, all of the GPU path runs but the device itself.
testWith(
  ['nvcc'],
  'where a GPU is found, the program that nvcc built is run',
  async ({ onTestFinished }) => {
    const tools = scratch({
      'nvidia-smi': '#!/bin/sh\necho "GPU 0: Stand-in (UUID: none)"\n',
      'on-gpu': `#!/bin/sh
if ! grep -q nv_fatbin "$1"; then exec "$@"; fi
echo "launch kernel=main_kernel site=app.c:7 device=0 queue=sync grid=1x1x1 block=64x1x1" >> "$ACC2CUDA_NOTIFY_FILE"
echo "a = 3.500001"
`,
    });
    for (const name of ['nvidia-smi', 'on-gpu']) chmodSync(join(tools, name), 0o755);
    const before = { ...process.env };
    onTestFinished(() => void (process.env = before));
    process.env = { ...before, PATH: `${tools}:${before.PATH}`, GPU_ARCH: 'sm_80' };
    const options = { device: 'auto', gpuBuild: true, launcher: [join(tools, 'on-gpu')] } as const;
    const { evidence, regionsNotRun } = await expectVerified({ 'app.c': program(PRINT) }, options);
    expect(evidence).toMatchObject({
      compiledBy: 'nvcc',
      ranOn: 'gpu',
      checked: false,
      launches: 1,
    });
    expect(regionsNotRun).toEqual([]);
  },
);

test.each([
  [{ ignore: ['('] }, /--ignore/],
  [{ stdin: 'absent' }, /does not exist/],
  [{ compareFiles: ['../x'] }, /outside/],
  [{ selfChecking: true, compareData: true }, /no original/],
  [{ keep: '.' }, /not empty/],
  [{ programs: ['other'] }, /no program 'other'/],
])('%j is refused', async (options, message) => {
  await expect(verifyFiles({ 'app.c': program(PRINT) }, options)).rejects.toThrow(message);
});

/** Hand-written CUDA and HIP runs on the emulator by the hardware's rules. Each case checks itself. */

import { expect } from 'vitest';
import { packagePath } from '../../src/ir/package-root.js';
import { recordsOf } from '../../src/verify/emulator/records.js';
import { run } from '../../src/verify/process.js';
import { testWith } from '../support/index.js';
import { buildHandWritten, type HandWritten } from './hand-written.js';

const SUCCESS = { kind: 'exit', status: 0 };

async function expectCasesPass(program: HandWritten, env?: Record<string, string>): Promise<void> {
  const cases = program.cases.filter((name) => !name.startsWith('fault_'));
  expect(cases.length).toBeGreaterThan(5);
  for (const name of cases) {
    const { ending, stderr, records } = await program.runCase(name, env);
    expect.soft(ending, `${name}: ${stderr}`).toEqual(SUCCESS);
    expect.soft(recordsOf(records, 'finding'), name).toEqual([]);
  }
}

testWith([], 'the device language of CUDA, with kernels inlined into the loop', async () => {
  const program = await buildHandWritten('language', 'cuda', 'CXXFLAGS=-O2');
  await expectCasesPass(program);
  expect((await program.runCase('malloc_math_and_printf')).stdout).toBe('from the device\n');
  expect((await program.runCase('a_failed_kernel_poisons_its_device')).stderr).toContain(
    "Assertion `how != 2' failed",
  );
});

testWith([], 'the device language of HIP at either warp width, under the checker', async () => {
  const program = await buildHandWritten('language', 'hip', 'CHECK=1');
  for (const width of ['32', '64']) {
    const env = { ACC2CUDA_EMULATOR_WARP_SIZE: width };
    await expectCasesPass(program, env);
    expect((await program.runCase('shuffles_and_votes', env)).stdout).toBe(`${width}\n`);
  }
  const refused = await program.runCase('launch_limits', { ACC2CUDA_EMULATOR_WARP_SIZE: '48' });
  expect(refused.ending).toEqual({ kind: 'exit', status: 2 });
  expect(refused.stderr).toContain('ACC2CUDA_EMULATOR_WARP_SIZE=48: expected 32 or 64');
});

testWith(['clang-offload'], 'Clang builds it too, here with the portable fibers', async () => {
  const { stdout: clang } = await run(['sh', packagePath('runtime-headers/make/find-clang.sh')]);
  const words = [`CXX=${clang.trim()} --driver-mode=g++ -DACC2CUDA_EMULATOR_UCONTEXT`, 'CHECK=1'];
  await expectCasesPass(await buildHandWritten('language', 'cuda', ...words));
});

testWith([], 'memory, streams, events and devices', async () => {
  const program = await buildHandWritten('api', 'cuda');
  await expectCasesPass(program);

  const onHost = await program.runCase('fault_on_device_memory_in_host_code');
  expect(onHost.ending).toEqual({ kind: 'signal', signal: 'SIGSEGV' });
  expect(onHost.records).toMatchObject([{ kind: 'device-memory-on-host', variable: 'field' }]);

  const shared = { ACC2CUDA_EMULATOR_SHARED: '1' };
  expect((await program.runCase('fault_unless_the_device_is_the_host', shared)).stdout).toBe('4\n');

  const onPeer = await program.runCase('fault_on_the_memory_of_another_device');
  expect(onPeer.stdout).toBe('cudaErrorIllegalAddress\n');
  expect(onPeer.records[0]).toMatchObject({ kind: 'invalid-access', variable: 'remote' });
});

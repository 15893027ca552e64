/** Faults that the real translator should never have are put in by a wrapper around it. */

import { expect, test, vi } from 'vitest';
import type * as Driver from '../../src/driver/index.js';
import { codesOf, scaling, Scratch } from './scratch.js';

vi.mock('../../src/driver/index.js', async (importOriginal) => {
  const driver = await importOriginal<typeof Driver>();
  const descend = (): never => descend();
  const translateFile: typeof driver.translateFile = async (file, ...rest) => {
    if (file.text.includes('crash')) throw new TypeError('no such thing');
    if (file.text.includes('deep')) descend();
    const result = await driver.translateFile(file, ...rest);
    if (!file.text.includes('differ')) return result;
    return { ...result, edits: result.edits.map((edit) => ({ ...edit, text: `${edit.text} ` })) };
  };
  return { ...driver, translateFile };
});

test('an exception costs one file, which is counted and does not compile', async () => {
  const scratch = new Scratch({
    'src/a.c': scaling('crash'),
    'src/b.c': scaling('deep'),
    'src/c.c': scaling('fine'),
  });
  const result = await scratch.translate();
  expect(codesOf(result)).toEqual(['src/a.c internal-error', 'src/b.c unsupported-nesting']);
  expect(result.diagnostics[0].help).not.toContain('failures.test');
  expect(result).toMatchObject({
    exitStatus: 1,
    summary: { directives: { found: 3, translated: 1, left: 2 } },
  });
  expect(scratch.read('out/a.c')).toBe(
    `#error "acc2cuda: not translated [internal-error]"\n${scaling('crash')}`,
  );
});

test('ACC2CUDA_DEBUG=1 shows the stack', async () => {
  vi.stubEnv('ACC2CUDA_DEBUG', '1');
  const { diagnostics } = await new Scratch({ 'src/a.c': scaling('crash') }).translate();
  vi.unstubAllEnvs();
  expect(diagnostics[0].help).toContain('failures.test');
});

test('two translations of one header are an error, and the header does not compile', async () => {
  const scratch = new Scratch({
    'src/h.h': scaling('f', '2', 'static '),
    'src/a.c': '#include "h.h"\n',
    'src/b.c': '#include "h.h" /* differ */\n',
  });
  const result = await scratch.translate();
  expect(codesOf(result)).toContain('src/h.h conflicting-header');
  expect(result.diagnostics[0].message).toContain('src/a.c and src/b.c');
  expect(scratch.read('out/h.h')).toMatch(/^#error/);
});

import { expect, test } from 'vitest';
import type { SourceOptions } from '../../src/project/index.js';
import { resolveSettings } from '../../src/project/settings.js';
import { Scratch } from './scratch.js';

function settingsWith(config: string | Uint8Array, options: Partial<SourceOptions> = {}) {
  const scratch = new Scratch({ 'acc2cuda.json': config, 'src/a.c': '' });
  return { scratch, ...resolveSettings({ cwd: scratch.path('src'), sources: ['.'], ...options }) };
}

const CONFIG = JSON.stringify({
  version: 1,
  target: 'hip',
  data: 'table',
  includePaths: ['inc'],
  define: ['N=1'],
});

test('the nearest configuration file gives defaults, and its paths are relative to it', () => {
  const { scratch, target, read } = settingsWith(CONFIG, {
    data: 'explicit',
    includePaths: ['own'],
    undefine: ['N'],
  });
  expect(target).toMatchObject({ target: 'hip', data: 'explicit' });
  expect(read).toMatchObject({
    includePaths: [scratch.path('src/own'), scratch.path('inc')],
    macros: [{ name: 'N', value: '1' }, { name: 'N' }],
    deviceTypes: ['radeon'],
  });
});

test('it may be saved as UTF-16, and it can be turned off', () => {
  expect(settingsWith(Buffer.from(`\ufeff${CONFIG}`, 'utf16le')).target.target).toBe('hip');
  expect(settingsWith(CONFIG, { config: false }).target.target).toBe('cuda');
});

test.each([
  ['{"target": "hip"}', 'has no "version"'],
  ['{"version": 2}', 'has version 2'],
  ['{"version": 1, "traget": "hip"}', 'unknown option "traget"'],
  ['{"version": 1, "define": "N"}', 'define cannot be "N"'],
  ['{"version": 1, "vectorLength": 4096}', 'vectorLength cannot be 4096'],
  ['{"version": 1, "define": ["2N"]}', 'does not name a macro'],
  ['{"version": 1,\n"target": "hip",\n}', 'on line 3'],
  ['[]', 'does not hold an object'],
])('%j is refused', (config, message) => {
  expect(() => settingsWith(config)).toThrow(message);
});

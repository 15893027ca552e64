/** No run loses anyone's work. */

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  watch,
} from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CLI, codesOf, ownPaths, scaling, Scratch } from './scratch.js';

const SOURCES = { 'src/a.c': scaling('a'), 'src/sub/b.c': scaling('b'), 'src/notes.txt': 'notes' };

describe('an output tree', () => {
  test('has only its changed files rewritten', async () => {
    const scratch = new Scratch(SOURCES);
    await scratch.translate();
    const names = Object.keys(scratch.snapshot('out'));
    for (const name of names) utimesSync(scratch.path(`out/${name}`), 0, 0);
    scratch.write({ 'src/a.c': scaling('a', '3') });
    await scratch.translate();
    const rewritten = names.filter((name) => statSync(scratch.path(`out/${name}`)).mtimeMs > 0);
    expect(rewritten).toEqual(['.acc2cuda-record.json', 'a_kernels.cu']);
  });

  test.each(['a_kernels.cu', 'a.c', 'notes.txt', 'acc2cuda.mk'])(
    'keeps an edited %s, unless forced',
    async (name) => {
      const scratch = new Scratch(SOURCES);
      await scratch.translate();
      scratch.write({ [`out/${name}`]: 'tuned', 'src/sub/b.c': scaling('b', '3') });
      const before = scratch.snapshot('out');
      await expect(scratch.translate()).rejects.toThrow(`out/${name}`);
      expect(scratch.snapshot('out')).toEqual(before);
      await scratch.translate({ force: true });
      expect(scratch.read(`out/${name}`)).not.toBe('tuned');
    },
  );

  test('loses the files of a deleted source, but not those that were edited or added', async () => {
    const scratch = new Scratch(SOURCES);
    await scratch.translate();
    scratch.write({ 'out/notes.txt': 'edited', 'out/bin/a': 'built' });
    rmSync(scratch.path('src/sub'), { recursive: true });
    rmSync(scratch.path('src/notes.txt'));
    await scratch.translate();
    expect(existsSync(scratch.path('out/sub'))).toBe(false);
    expect(scratch.snapshot('out')).toMatchObject({ 'notes.txt': 'edited', 'bin/a': 'built' });
  });

  test('keeps the translation of altogether other sources', async () => {
    const scratch = new Scratch(SOURCES);
    await scratch.translate({ sources: ['src/a.c'] });
    await scratch.translate({ sources: ['src/sub/b.c'] });
    expect(existsSync(scratch.path('out/a_kernels.cu'))).toBe(true);
  });

  test('is not written through a symbolic link, even when forced', async () => {
    const scratch = new Scratch({ ...SOURCES, 'victim/a.c': 'precious' });
    mkdirSync(scratch.path('out'));
    symlinkSync('../victim/a.c', scratch.path('out/a.c'));
    symlinkSync('../victim', scratch.path('out/sub'));
    await expect(scratch.translate({ force: true })).rejects.toThrow('symbolic link');
    rmSync(scratch.path('out/sub'));
    await scratch.translate({ force: true });
    expect(scratch.snapshot('victim')).toEqual({ 'a.c': 'precious' });
  });

  test('deletes nothing outside itself, whatever its record says', async () => {
    const scratch = new Scratch(SOURCES);
    await scratch.translate();
    const record = scratch
      .read('out/.acc2cuda-record.json')
      .replace('"notes.txt"', '"../notes.txt"');
    scratch.write({ 'out/.acc2cuda-record.json': record, 'notes.txt': 'notes' });
    await scratch.translate();
    expect(scratch.read('notes.txt')).toBe('notes');
  });

  test('stays as it was when a write fails', async () => {
    const scratch = new Scratch(SOURCES);
    await scratch.translate();
    const before = scratch.snapshot('out');
    scratch.write({ 'src/a.c': scaling('a', '3'), 'src/z.dat': Buffer.alloc(2 ** 20) });
    const limited = [
      '-c',
      'ulimit -f 256; exec "$@"',
      'sh',
      process.execPath,
      CLI,
      'src',
      '-o',
      'out',
    ];
    const { status, stderr } = spawnSync('sh', limited, {
      cwd: scratch.directory,
      encoding: 'utf8',
    });
    expect(stderr).toMatch(/cannot write .*z\.dat/);
    expect(status).toBe(2);
    expect(scratch.snapshot('out')).toEqual(before);
  });

  test('is whole after an interrupt during the writing', async () => {
    const data = Array.from({ length: 1500 }, (_, n) => [`src/${n}.dat`, `${n}`]);
    const scratch = new Scratch({ 'src/a.c': '', ...Object.fromEntries(data) });
    mkdirSync(scratch.path('out'));
    const watcher = watch(scratch.path('out'));
    const child = spawn(process.execPath, [CLI, 'src', '-o', 'out'], { cwd: scratch.directory });
    watcher.once('change', () => child.kill('SIGINT'));
    await once(child, 'exit');
    watcher.close();
    const names = readdirSync(scratch.path('out'));
    expect(names.filter((name) => name.endsWith('.dat'))).toHaveLength(data.length);
    expect(names.filter((name) => name.endsWith('.tmp'))).toEqual([]);
  });
});

describe('an output that meets the sources', () => {
  test('may lie inside them, and is never read as a source', async () => {
    const scratch = new Scratch(SOURCES);
    const first = await scratch.translate({ output: 'src/out' });
    expect(ownPaths(await scratch.translate({ output: 'src/out' }))).toEqual(ownPaths(first));
    const other = await scratch.translate({ output: 'src/out2' });
    expect(ownPaths(other)).toEqual(ownPaths(first));
    expect(codesOf(other)).toEqual(['src/out skipped-output']);
  });

  test.each([
    ['is the sources', 'src', true, 'is the directory of the sources'],
    ['is a link to them', 'alias', true, 'is the directory of the sources'],
    ['is a part of them', 'src/sub', false, 'is a part of the sources'],
    ['contains them and would write into them', '.', true, 'would land among the sources'],
    ['is a file', 'src/a.c', true, 'is not a directory'],
  ])('is refused if it %s', async (_, output, force, message) => {
    const scratch = new Scratch({ ...SOURCES, 'src/src/a.c': 'int inner;\n' });
    symlinkSync('src', scratch.path('alias'));
    const before = scratch.snapshot('.');
    await expect(scratch.translate({ output, force })).rejects.toThrow(message);
    expect(scratch.snapshot('.')).toEqual(before);
  });
});

describe('in place', () => {
  test('gives the same tree as -o, and a second run changes nothing', async () => {
    const scratch = new Scratch({ ...SOURCES, 'src/c.cpp': scaling('c') });
    scratch.commit();
    scratch.write({ 'src/notes.txt': 'uncommitted, and not in the way' });
    await scratch.translate();
    await scratch.translate({ inPlace: true });
    expect(scratch.snapshot('src')).toEqual(scratch.snapshot('out'));
    await scratch.translate({ inPlace: true });
    expect(scratch.snapshot('src')).toEqual(scratch.snapshot('out'));
  });

  test('never deletes a file that a later run excludes', async () => {
    const scratch = new Scratch(SOURCES);
    await scratch.translate({ inPlace: true, force: true });
    await scratch.translate({ inPlace: true, force: true, exclude: ['notes.txt', 'sub'] });
    expect(Object.keys(scratch.snapshot('src'))).toEqual(
      expect.arrayContaining(['notes.txt', 'sub/b_kernels.cu']),
    );
  });

  test.each<[string, (scratch: Scratch) => void]>([
    ['outside a repository', () => undefined],
    ['over a modified file', (s) => (s.commit(), s.write({ 'src/a.c': scaling('a', '3') }))],
    [
      'over a staged file',
      (s) => (s.commit(), s.write({ 'src/a.c': scaling('a', '3') }), s.git('add', '.')),
    ],
    ['over an untracked file', (s) => (s.commit(), s.write({ 'src/new.cpp': scaling('c') }))],
  ])('is refused %s', async (_, prepare) => {
    const scratch = new Scratch(SOURCES);
    prepare(scratch);
    const before = scratch.snapshot('src');
    await expect(scratch.translate({ inPlace: true })).rejects.toThrow('not committed');
    expect(scratch.snapshot('src')).toEqual(before);
  });
});

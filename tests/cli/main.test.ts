import { describe, expect, test } from 'vitest';
import { parseArguments } from '../../src/cli/command.js';
import { sourceOptions } from '../../src/cli/source-flags.js';
import { translateCommand } from '../../src/cli/translate.js';
import { scaling, Scratch, UNTRANSLATABLE } from '../project/scratch.js';

describe('flags', () => {
  const parse = (line: string) => sourceOptions(parseArguments(line.split(' '), translateCommand));

  test('are read as a compiler reads them', () => {
    expect(
      parse('a.c -Iinc -I lib -DN=a=b -D M -UM -UK -DK=2 --target=hip -j2 -- -b.c'),
    ).toMatchObject({
      sources: ['a.c', '-b.c'],
      includePaths: ['inc', 'lib'],
      define: ['N=a=b', 'K=2'],
      undefine: ['M'],
      target: 'hip',
      jobs: 2,
    });
  });

  test.each([
    ['--traget hip', "unknown option '--traget'", "did you mean '--target'?"],
    ['--target opencl', "--target cannot be 'opencl'", 'choose one of cuda, hip, openmp'],
    ['--jobs 1.5', "--jobs cannot be '1.5'", 'give a whole number above zero'],
    ['-I', '-I needs a value', 'follow it with DIR'],
    ['-o --force', '-o needs a value', 'follow it with OUT'],
    ['--force=no', '--force takes no value', 'write --force alone'],
  ])('%s is refused', (line, message, help) => {
    expect(() => parse(line)).toThrow(expect.objectContaining({ message, help }));
  });
});

test('a wrong call exits with 2, a message and a remedy', () => {
  const scratch = new Scratch({ 'src/a.c': '', 'empty/README': '' });
  const calls = {
    src: 'no output directory',
    'nowhere -o out': 'cannot read nowhere: no such file',
    'empty -o out': 'found no C, C++ or Fortran file',
    'explian src': "unknown command 'explian'",
    'src -o out --keep-openacc': 'does not apply to the target cuda',
    'explain --report src/a.c src': '--report cannot be',
  };
  for (const [line, message] of Object.entries(calls)) {
    const { status, stdout, stderr } = scratch.cli(...line.split(' '));
    expect({ status, stdout }, line).toEqual({ status: 2, stdout: '' });
    expect(stderr).toMatch(/^acc2cuda: error: .*\nhelp: .*\n$/);
    expect(stderr).toContain(message);
  }
});

test('help and version', () => {
  const scratch = new Scratch();
  expect(scratch.cli('--version')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/),
  });
  expect(scratch.cli('diff', '-h')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('--since REF'),
  });
  expect(scratch.cli()).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('acc2cuda verify'),
  });
});

test('diagnostics go to stderr, the summary to stdout, and the exit status is 1', () => {
  const scratch = new Scratch({ 'src/bad.c': UNTRANSLATABLE, 'src/good.c': scaling('good') });
  const { status, stdout, stderr } = scratch.cli('src', '-o', 'out');
  expect(stderr).toMatch(
    /^src\/bad\.c:5:13: error: .*mystery.* \[[a-z-]+\]\n {4}5 \| {5}a\[i\] \*= mystery\(i\);\n {6}\| {13}\^~+\nhelp: .+\n$/,
  );
  expect(stdout).toMatch(
    /^2 directives in 2 source files: 1 translated to CUDA \(1 kernel\), 1 left\.\n {2}1 {2}[a-z-]+\n1 error, 0 warnings\.\n$/,
  );
  expect(status).toBe(1);
});

test('explain says the same as text and as JSON, and writes nothing', () => {
  const scratch = new Scratch({ 'src/a.c': scaling('grow') });
  const { version, regions } = JSON.parse(scratch.cli('explain', 'src', '--format', 'json').stdout);
  expect(version).toBe(1);
  expect(regions).toMatchObject([
    { file: 'src/a.c', line: 2, endLine: 4, loops: [{ index: 'i', parallel: true }] },
  ]);
  const { stdout } = scratch.cli('explain', 'src');
  expect(stdout).toContain('src/a.c:2: in grow: parallel loop copy(a[0:n])');
  expect(stdout).toContain(regions[0].loops[0].schedule);
  expect(stdout).toMatch(/n +firstprivate +\(inferred\)/);
  expect(Object.keys(scratch.snapshot('.'))).toEqual(['src/a.c']);
});

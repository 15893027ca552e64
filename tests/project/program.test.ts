import { expect, test } from 'vitest';
import { openProgram } from '../../src/project/index.js';
import { Scratch, scaling, type Files } from './scratch.js';

async function open(files: Files) {
  const scratch = new Scratch(files);
  const program = await openProgram({ cwd: scratch.directory, sources: ['.'] });
  return { program, file: (name: string) => program.read(scratch.path(name))! };
}

const MAIN = 'int main(void) { return helper(); }\n';
const HELPER = 'int helper(void) { return 0; }\n';

test('two files with a main are never linked together', async () => {
  const { program, file } = await open({
    'a.c': MAIN,
    'b.c': HELPER + scaling('f') + MAIN,
    'lib.c': 'int helper(void);\n',
  });
  const naming = (from: string) =>
    program.filesNaming('helper', file(from)).map((f) => f.displayPath);
  expect(naming('a.c')).toEqual(['lib.c']);
  expect(naming('lib.c')).toEqual(['a.c', 'b.c']);
  expect(program.findProcedure('helper', file('a.c'))).toBeUndefined();
  expect(program.othersUseOpenAcc(file('a.c'))).toBe(false);
  expect(program.othersUseOpenAcc(file('lib.c'))).toBe(true);
  expect(program.isClosed(file('lib.c'))).toBe(true);
});

test('a main in a branch that is off does not count', async () => {
  const { program, file } = await open({
    'a.c': MAIN,
    'b.c': `${HELPER}#ifdef TEST\n${MAIN}#endif\n`,
  });
  expect(program.findProcedure('helper', file('a.c'))?.unit.file).toBe(file('b.c'));
});

test('a library is not closed, and holds what its headers hold', async () => {
  const { program, file } = await open({
    'a.c': '',
    'b.c': '#include "b.h"\n',
    'b.h': scaling('hidden'),
  });
  expect(program.isClosed(file('a.c'))).toBe(false);
  expect(program.filesNaming('hidden', file('a.c'))).toEqual([file('b.c')]);
  expect(program.othersUseOpenAcc(file('a.c'))).toBe(true);
});

test('of two definitions the nearer counts, and a tie is refused', async () => {
  const { program, file } = await open({
    'one/main.c': MAIN,
    'one/lib.c': HELPER,
    'one/own.c': `static ${HELPER}`,
    'two/lib.c': HELPER,
    'three/main.c': MAIN,
  });
  expect(program.findProcedure('helper', file('one/main.c'))?.unit.file).toBe(file('one/lib.c'));
  expect(() => program.findProcedure('helper', file('three/main.c'))).toThrow(
    'defined both here and in one/lib.c',
  );
});

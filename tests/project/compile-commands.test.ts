import { expect, test } from 'vitest';
import { readCompileCommands } from '../../src/project/compile-commands.js';
import { Scratch } from './scratch.js';

function commandOf(entry: object, files = {}) {
  const scratch = new Scratch({ 'build/compile_commands.json': JSON.stringify([entry]), ...files });
  const [[path, command]] = readCompileCommands(scratch.path('build'));
  return JSON.parse(JSON.stringify({ path, ...command }).replaceAll(`${scratch.directory}/`, ''));
}

test('a command is split as by a shell, and vendor flags are passed over', () => {
  const command = String.raw`nvc -acc -Minfo=accel -hacc -xHost -DS=\"a\" -D "T=x y" '-DU=$HOME' -UV -DW -I../my\ inc -isystem /opt/mpi -o -Dnot -c ../a.c`;
  expect(commandOf({ directory: '.', file: '../a.c', command })).toEqual({
    path: 'a.c',
    includePaths: ['my inc'],
    systemPaths: ['/opt/mpi'],
    forcedIncludes: [],
    macros: [
      { name: 'S', value: '"a"' },
      { name: 'T', value: 'x y' },
      { name: 'U', value: '$HOME' },
      { name: 'V' },
      { name: 'W', value: '1' },
    ],
  });
});

test('arguments, response files and the form of Fortran are read', () => {
  const entry = {
    directory: '.',
    file: 'a.f90',
    arguments: ['gfortran', '@flags.rsp', '-ffixed-form'],
  };
  expect(commandOf(entry, { 'build/flags.rsp': '-I inc\n-ffixed-line-length-132' })).toMatchObject({
    includePaths: ['build/inc'],
    fortranForm: 'fixed',
    fortranLineLength: 132,
  });
});

test.each(['g++ -c a.c', 'gcc -x c++ -c a.c'])('%s compiles C++', (command) => {
  expect(commandOf({ directory: '.', file: 'a.c', command }).language).toBe('c++');
});

test('a malformed entry is named', () => {
  expect(() => commandOf({ file: 'a.c' })).toThrow(
    'entry 1 needs "file", and "command" or "arguments"',
  );
});

/** Scratch trees, and the built command line, for the tests of the project layer. */

import { execFileSync, spawnSync } from 'node:child_process';
import {
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { packagePath } from '../../src/ir/package-root.js';
import { translate, type TranslateOptions, type Translation } from '../../src/project/index.js';
import { scratch } from '../support/files.js';

export const CLI = packagePath('dist', 'cli.js');

export type Files = Record<string, string | Uint8Array>;

export class Scratch {
  readonly directory = scratch();

  constructor(files: Files = {}) {
    this.write(files);
  }

  path(name: string): string {
    return join(this.directory, name);
  }

  write(files: Files): void {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), content);
    }
  }

  read(name: string): string {
    return readFileSync(this.path(name), 'utf8');
  }

  /** From `src` to `out`, unless the options say otherwise. */
  translate(options: Partial<TranslateOptions> = {}): Promise<Translation> {
    const output = options.inPlace ? undefined : 'out';
    return translate({ cwd: this.directory, sources: ['src'], output, ...options });
  }

  cli(...args: string[]) {
    const run = spawnSync(process.execPath, [CLI, ...args], {
      cwd: this.directory,
      maxBuffer: Infinity,
    });
    return {
      status: run.status,
      bytes: run.stdout,
      stdout: String(run.stdout),
      stderr: String(run.stderr),
    };
  }

  git(...args: string[]): string {
    const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
    const env = { ...process.env, GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' };
    return execFileSync('git', [...identity, ...args], {
      cwd: this.directory,
      env,
      encoding: 'utf8',
      stdio: 'pipe',
    });
  }

  commit(): void {
    this.git('init', '--quiet', '--initial-branch=main');
    this.git('add', '--all');
    this.git('commit', '--quiet', '--message=Save');
  }

  /** Every file below `name`, with its bytes and whether it is executable, and every link. */
  snapshot(name: string, prefix = ''): Record<string, string> {
    const result: Record<string, string> = {};
    for (const entry of readdirSync(this.path(join(name, prefix))).filter((e) => e !== '.git')) {
      const path = this.path(join(name, prefix, entry));
      const stats = lstatSync(path);
      if (stats.isDirectory()) Object.assign(result, this.snapshot(name, `${prefix}${entry}/`));
      else if (stats.isSymbolicLink()) result[prefix + entry] = `link to ${readlinkSync(path)}`;
      else
        result[prefix + entry] =
          (stats.mode & 0o100 ? 'executable ' : '') + readFileSync(path, 'latin1');
    }
    return result;
  }
}

/** The paths of the tree, without the runtime, the build files and the record. */
export function ownPaths({ files }: Translation): string[] {
  return files.filter(({ kind }) => kind !== 'support').map(({ path }) => path);
}

export function codesOf({ diagnostics }: Translation): string[] {
  return diagnostics.map(({ file, code }) => `${file} ${code}`);
}

/** A function with one region, in C or C++. */
export function scaling(name: string, factor = '2', head = ''): string {
  return `${head}void ${name}(int n, float *a) {
#pragma acc parallel loop copy(a[0:n])
  for (int i = 0; i < n; i++)
    a[i] *= ${factor};
}
`;
}

/** A main program that passes an array through each function, and prints its last element. */
export function mainCalling(names: string[], head = ''): string {
  return `#include <stdio.h>
${head}
int main(void) {
  float a[3] = {1, 2, 3};
${names.map((name) => `  ${name}(3, a);\n`).join('')}  printf("%g\\n", a[2]);
  return 0;
}
`;
}

export const FORTRAN_SCALING = `subroutine scale(n, a)
  integer :: n, i
  real :: a(n)
  !$acc parallel loop copy(a)
  do i = 1, n
    a(i) = 2 * a(i)
  end do
end subroutine scale
`;

/** A region that calls a function which no file defines. */
export const UNTRANSLATABLE = scaling('broken', 'mystery(i)', 'float mystery(int);\n');

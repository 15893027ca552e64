/** Runs every `sh` block of the manual, page by page, and checks its links and its list of flags. */

import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { diffCommand } from '../src/cli/diff.js';
import { translateCommand } from '../src/cli/translate.js';
import { packagePath } from '../src/ir/package-root.js';
import { CLI, Scratch } from './project/scratch.js';
import { testWith } from './support/index.js';

const PAGES = [
  'README.md',
  ...readdirSync(packagePath('docs')).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md') && existsSync(packagePath(name)));

/** Installing and testing are what runs this test, so those commands are passed over. */
const COMMANDS = {
  'bin/acc2cuda': `#!/bin/sh\nexec '${process.execPath}' '${CLI}' "$@"\n`,
  'bin/npx': '#!/bin/sh\nexec "$@"\n',
  'bin/npm': '#!/bin/sh\n',
  'bin/apt-get': '#!/bin/sh\n',
};

const read = (page: string) => readFileSync(packagePath(page), 'utf8');

function runInScratch(script: string) {
  const scratch = new Scratch({
    ...COMMANDS,
    gitconfig: '[user]\nname = test\nemail = test@example.invalid\n',
  });
  for (const name of Object.keys(COMMANDS)) chmodSync(scratch.path(name), 0o755);
  cpSync(packagePath('corpus'), scratch.path('work/corpus'), { recursive: true });
  const env = {
    ...process.env,
    PATH: `${scratch.path('bin')}:${process.env.PATH}`,
    GIT_CONFIG_GLOBAL: scratch.path('gitconfig'),
  };
  return spawnSync('bash', ['-exo', 'pipefail', '-c', script], {
    cwd: scratch.path('work'),
    env,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
}

for (const page of PAGES) {
  const text = read(page);
  const script = [...text.matchAll(/^```sh\n([^]*?)^```/gm)].map(([, block]) => block).join('');
  const links = [
    ...text.replace(/^```[^]*?^```|`[^`\n]*`/gm, '').matchAll(/\]\((?!https?:|#)([^)#]+)/g),
  ];

  if (script !== '') {
    testWith(
      /fortran|\.f90\b/i.test(script) ? ['fortran'] : [],
      `the commands of ${page} succeed`,
      async () => {
        const { status, stdout, stderr } = runInScratch(script);
        expect(status, stdout + stderr).toBe(0);
      },
    );
  }

  if (links.length > 0) {
    test(`the links of ${page} lead to files`, () => {
      const broken = links
        .map(([, target]) => target)
        .filter((target) => !existsSync(packagePath(dirname(page), target)));
      expect(broken).toEqual([]);
    });
  }
}

test('every flag of translating and of diff is in the manual', () => {
  const manual = read('docs/cli.md') + read('docs/review.md');
  const flags = Object.keys({ ...translateCommand.flags, ...diffCommand.flags });
  expect(flags.filter((name) => !manual.includes(`--${name}`))).toEqual([]);
});

/** The programs beside this file give in kernels what they give with their directives ignored. */

import { readdirSync, readFileSync } from 'node:fs';
import { expectVerified, testWith } from '../support/index.js';

const folder = new URL('programs/', import.meta.url);

for (const name of readdirSync(folder)) {
  testWith(['fortran'], `${name} matches its original`, async () => {
    await expectVerified({ [name]: readFileSync(new URL(name, folder), 'utf8') });
  });
}

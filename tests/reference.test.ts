/** `npm run docs` runs this test with ACC2CUDA_WRITE_DOCS=1, which rewrites the pages first. */

import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { referencePages } from '../scripts/reference.js';
import { packagePath } from '../src/ir/package-root.js';

test('the generated pages of the manual are current', async () => {
  for (const [path, text] of await referencePages()) {
    if (process.env.ACC2CUDA_WRITE_DOCS) writeFileSync(packagePath(path), text);
    expect(readFileSync(packagePath(path), 'utf8'), `${path} is stale: run npm run docs`).toBe(
      text,
    );
  }
});

import { describe, expect, test } from 'vitest';
import { review } from '../../src/project/review/index.js';
import { formatDiagnostic } from '../../src/report/diagnostics.js';
import { formatAnnotations } from '../../src/report/github.js';
import { formatMarkdown } from '../../src/report/markdown.js';
import { formatSarif } from '../../src/report/sarif.js';
import { scaling, Scratch, UNTRANSLATABLE, type Files } from '../project/scratch.js';

const ODD_NAME = 'a`b, 50%: <i>.c';

function reviewOf(files: Files) {
  const scratch = new Scratch({ '.git/HEAD': '', ...files });
  return review({ cwd: scratch.path('src'), sources: ['.'] });
}

test('a caret stands under its token, past tabs and wide characters, and no escape reaches the terminal', () => {
  const place = { file: 'a.c', line: 7, column: 7, length: 3, sourceLine: '\t表\x1b[m bad;' };
  expect(
    formatDiagnostic({ severity: 'error', code: 'x', message: 'wrong', help: 'mend it', ...place }),
  ).toBe('a.c:7:7: error: wrong [x]\n    7 | \t表 [m bad;\n      | \t      ^~~\nhelp: mend it\n');
});

describe('Markdown', () => {
  test('shows each region before and after, errors first, with names and source as text', async () => {
    const text = formatMarkdown(
      await reviewOf({
        [`src/${ODD_NAME}`]: scaling('f', '2 /*\n```\n*/'),
        'src/z.c': UNTRANSLATABLE,
      }),
    );
    expect(text.match(/^### \S+ ?\S+/gm)).toEqual(['### `src/z.c:3` `parallel', '### `` src/a`b,']);
    expect(text).toContain('Before:\n\n````cpp\n#pragma acc parallel loop copy(a[0:n])\n  for (');
    expect(text).toMatch(/After:\n\n`+cpp\n(.+\n)*.*launch_f\(/);
    expect(text).toMatch(/Device code:\n\n````cuda\n[^]*__global__/);
  });

  test("stays within GitHub's limit, and says what it leaves out", async () => {
    const functions = Array.from({ length: 120 }, (_, n) => scaling(`f${n}`));
    const text = formatMarkdown(await reviewOf({ 'src/a.c': functions.join('') }));
    const shown = text.match(/^### /gm)!.length;
    expect(text.length).toBeLessThan(65_536);
    expect(text).toContain(`no room for ${120 - shown} more sections`);
    expect(text.match(/<\/details>/g)).toHaveLength(shown);
  });
});

test('annotations are one line each, with paths from the top of the repository', async () => {
  const lines = formatAnnotations(
    await reviewOf({ [`src/${ODD_NAME}`]: UNTRANSLATABLE, 'src/b.c': scaling('f') }),
  ).split('\n');
  expect(lines).toEqual([
    expect.stringMatching(
      /^::error file=src\/a`b%2C 50%25%3A <i>\.c,line=5,col=13,endColumn=\d+,title=acc2cuda [a-z-]+::.*%0Ahelp: /,
    ),
    expect.stringMatching(
      /^::notice file=src\/b\.c,line=2,endLine=4,title=acc2cuda parallel loop::becomes f_kernel%0A/,
    ),
    '',
  ]);
});

test('SARIF has a rule and an encoded location for each result', async () => {
  const { version, runs } = JSON.parse(
    formatSarif(await reviewOf({ [`src/${ODD_NAME}`]: UNTRANSLATABLE })),
  );
  const [result] = runs[0].results;
  expect(version).toBe('2.1.0');
  expect(runs[0].tool.driver.rules[result.ruleIndex].id).toBe(result.ruleId);
  expect(result.locations[0].physicalLocation).toMatchObject({
    artifactLocation: { uri: 'src/a%60b%2C%2050%25%3A%20%3Ci%3E.c' },
    region: { startLine: 5, startColumn: 13 },
  });
});

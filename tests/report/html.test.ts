import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { scaling, Scratch, UNTRANSLATABLE } from '../project/scratch.js';

const MARKUP = '</pre></script><img src=x onerror="document.title=1">';
const ODD_NAME = '<b>&amp;".c';

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((directory) =>
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(directory, name)),
  )
  .find((path) => existsSync(path));

test('the report works in Chromium, loads nothing, and shows names and source as text', async ({
  skip,
}) => {
  if (process.env.ACC2CUDA_NO_SKIP !== '1')
    skip(!executablePath, 'needs Chromium: apt-get install chromium');
  const scratch = new Scratch({
    [`src/${ODD_NAME}`]: scaling('odd', '2', `/* ${MARKUP} */\n`),
    'src/bad.c': UNTRANSLATABLE,
    'src/good.c': scaling('one') + scaling('two'),
  });
  expect(scratch.cli('src', '-o', 'out', '--report', 'report.html').status).toBe(1);

  const browser = await chromium.launch({ executablePath });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const events: string[] = [];
  page.on('request', (request) => events.push(request.url()));
  page.on('console', (message) => events.push(message.text()));
  page.on('pageerror', (error) => events.push(error.message));
  const url = pathToFileURL(scratch.path('report.html')).href;
  await page.goto(url);
  const visible = (selector: string) => page.locator(`${selector}:visible`).allInnerTexts();

  expect(await page.innerText('header p')).toContain(
    '4 directives in 3 source files: 3 translated',
  );
  expect(await visible('h2')).toEqual([ODD_NAME]);
  expect(await page.innerText('section:visible')).toContain(MARKUP);

  await page.click('nav >> text=good.c');
  await page.waitForSelector('h2:text("good.c")');
  const row = page.locator('.row:visible', { hasText: 'launch_two(n' });
  const [before, after] = await Promise.all(
    ['.removed', '.added'].map((side) => row.locator(side).boundingBox()),
  );
  expect(await row.locator('.removed').innerText()).toContain('a[i] *= 2;');
  expect(after!.y).toBe(before!.y);
  expect(after!.x).toBeGreaterThan(before!.x);

  await page.fill('#search', 'two_kernel');
  expect(await visible('article')).toEqual([expect.stringContaining('in two: becomes two_kernel')]);
  await page.fill('#search', '');
  await page.selectOption('#filter', 'error');
  expect(await visible('nav li')).toEqual([expect.stringContaining('bad.c')]);
  expect(await visible('article')).toEqual([expect.stringContaining('mystery')]);
  expect(events).toEqual([url]);
}, 120_000);

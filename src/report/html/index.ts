/** The report: one page that needs nothing else. Its policy lets only its own style and script run. */

import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { packagePath } from '../../ir/package-root.js';
import { relativePath } from '../../project/paths.js';
import type { Summary, Translation } from '../../project/translation.js';
import { findingsByFile, type FileFindings } from '../findings.js';
import { headline, TARGET_NAMES } from '../summary.js';
import { counted } from '../terminal.js';
import { fileSection } from './file.js';
import { markup, Markup } from './markup.js';

const FILTERS = {
  '': 'Everything',
  error: 'Not translated',
  warning: 'With warnings',
  'host-fallback': 'Run on the host',
  sequential: 'With a sequential loop',
  translated: 'Translated',
};

function asset(name: string): { content: Markup; hash: string } {
  const text = readFileSync(packagePath('src', 'report', 'html', name), 'utf8').replaceAll(
    '\r',
    '',
  );
  return {
    content: new Markup(text),
    hash: `'sha256-${createHash('sha256').update(text).digest('base64')}'`,
  };
}

function figures({ directives, kernels, changedFiles, warnings, causes }: Summary): Markup {
  const figure = (value: number, label: string, kind = ''): Markup =>
    markup`<div class="${value > 0 ? kind : ''}"><b>${value}</b>${label}</div>`;
  const byCause = causes.map(
    ({ code, directives: count }) => markup`<li><code>${code}</code> ${count}</li>`,
  );
  return markup`<div class="figures">${[
    figure(directives.found, 'directives'),
    figure(directives.translated, 'translated', 'translated'),
    directives.hostFallback > 0 && figure(directives.hostFallback, 'on the host', 'warning'),
    figure(directives.left, 'left', 'error'),
    figure(warnings, 'warnings', 'warning'),
    kernels > 0 && figure(kernels, 'kernels'),
    figure(changedFiles, 'files changed'),
  ]}<ul>${byCause}</ul></div>`;
}

function fileLink({ regions, diagnostics }: FileFindings, id: string, name: string): Markup {
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const warnings = diagnostics.length - errors;
  return markup`<li><a href="#${id}">${name}<small>${counted(regions.length, 'region')}${[
    errors > 0 && markup`, <span class="error">${counted(errors, 'error')}</span>`,
    warnings > 0 && markup`, <span class="warning">${counted(warnings, 'warning')}</span>`,
  ]}</small></a></li>\n`;
}

/** `cwd` is what the paths of diagnostics are relative to. */
export function formatHtml(translation: Translation, cwd: string): string {
  const { root, summary, options } = translation;
  const [style, script] = [asset('page.css'), asset('page.js')];
  const title = `${basename(root)}: OpenACC to ${TARGET_NAMES[options.target]}`;
  const files = findingsByFile(translation, cwd).map((findings, index) => {
    return [findings, `file-${String(index + 1)}`, relativePath(root, findings.path)] as const;
  });
  const filters = Object.entries(FILTERS).map(
    ([tag, label]) => markup`<option value="${tag}">${label}</option>`,
  );
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${style.hash}; script-src ${script.hash}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><style>${style.content}</style></head>
<body><header><h1>${title}</h1><p>${headline(summary, options.target)}.</p>${figures(summary)}</header>
<nav aria-label="Files"><input id="search" type="search" placeholder="File, directive, variable or code" aria-label="Search">
<select id="filter" aria-label="Regions to show">${filters}</select><p id="count" aria-live="polite"></p>
<ul>${files.map((file) => fileLink(...file))}</ul></nav>
<main>${files.map((file) => fileSection(...file))}<p id="empty" hidden>No file matches.</p></main>
<script>${script.content}</script></body></html>
`.source;
}

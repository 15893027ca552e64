/** The cards of the report: a region's explanation, and a diagnostic. */

import type { Diagnostic } from '../../ir/diagnostic.js';
import type { RegionReport } from '../../rewrite/result.js';
import { outcomeOf } from '../explain.js';
import { markup, type Markup } from './markup.js';

/** What the page's filters choose by. */
export function tagsOf(
  region: RegionReport | undefined,
  diagnostics: readonly Diagnostic[],
): string[] {
  const tags = new Set<string>(diagnostics.map(({ severity }) => severity));
  if (region) tags.add(region.status === 'refused' ? 'error' : region.status);
  if (region?.loops.some(({ parallel }) => !parallel)) tags.add('sequential');
  return [...tags];
}

/** Messages put code between backticks. */
function prose(text: string): Markup {
  const pieces = text.split(/`([^`]+)`/);
  return markup`${pieces.map((piece, index) => (index % 2 === 0 ? piece : markup`<code>${piece}</code>`))}`;
}

function note({ severity, line, message, code, help }: Diagnostic): Markup {
  return markup`<p class="note ${severity}"><b>${severity} on line ${line}:</b> ${prose(message)} <code>[${code}]</code><br><b>help:</b> ${prose(help)}</p>`;
}

function table(
  headings: readonly string[],
  rows: readonly (readonly string[])[],
): Markup | undefined {
  if (rows.length === 0) return undefined;
  const head = headings.map((heading) => markup`<th>${heading}</th>`);
  const body = rows.map(
    (row) => markup`<tr>${row.map((cell) => markup`<td>${prose(cell)}</td>`)}</tr>`,
  );
  return markup`<table><tr>${head}</tr>${body}</table>`;
}

export function diagnosticCard(diagnostic: Diagnostic): Markup {
  return markup`<article data-tags="${diagnostic.severity}">${note(diagnostic)}</article>\n`;
}

export function regionCard(region: RegionReport, diagnostics: readonly Diagnostic[]): Markup {
  const { line, procedure, status, loops, variables, data, notes, deviceCode } = region;
  const loopRows = loops.map((loop) => [
    loop.index,
    String(loop.line),
    loop.schedule,
    loop.reason ?? '',
  ]);
  const variableRows = variables.map((v) => [
    v.name,
    v.scope,
    v.transfer ?? '',
    v.inferred ? 'inferred' : '',
  ]);
  return markup`<article data-tags="${tagsOf(region, diagnostics).join(' ')}">
<h3><code>${region.text}</code></h3>
<p>Line ${line}${procedure && ` in ${procedure}`}: <span class="${status}">${outcomeOf(region)}</span></p>
${diagnostics.map(note)}<div class="tables">${table(['Loop', 'Line', 'Schedule', ''], loopRows)}${table(['Variable', 'Scope', 'Transfer', ''], variableRows)}</div>
${data && markup`<p>Data: ${data.form} (${prose(data.reason)})</p>`}${notes.map((text) => markup`<p>Note: ${prose(text)}</p>`)}
${deviceCode && markup`<details><summary>Device code</summary><pre>${deviceCode}</pre></details>`}</article>\n`;
}

/** One file of the report: the original and the translation side by side, with each card above its lines. */

import { blocksOf, type Block } from '../blocks.js';
import { regionOf, type FileFindings } from '../findings.js';
import { counted } from '../terminal.js';
import { markup, type Markup } from './markup.js';
import { diagnosticCard, regionCard } from './region.js';

const CONTEXT_LINES = 3;
const FEWEST_FOLDED_LINES = 4;

interface Card {
  readonly line: number;
  readonly content: Markup;
}

function cardsOf(findings: FileFindings): Card[] {
  const { regions, diagnostics } = findings;
  const homes = new Map(
    diagnostics.map((diagnostic) => [diagnostic, regionOf(diagnostic, findings)]),
  );
  const loose = diagnostics.filter((diagnostic) => !homes.get(diagnostic));
  return [
    ...loose.map((diagnostic) => ({ line: diagnostic.line, content: diagnosticCard(diagnostic) })),
    ...regions.map((region) => {
      const own = diagnostics.filter((diagnostic) => homes.get(diagnostic) === region);
      return { line: region.line, content: regionCard(region, own) };
    }),
  ].sort((a, b) => a.line - b.line);
}

function side(lines: readonly string[], first: number, kind: string): Markup {
  const numbered = lines.map(
    (line, index) => markup`<span data-n="${first + index}">${line}\n</span>`,
  );
  return markup`<pre class="${lines.length > 0 ? kind : 'none'}">${numbered}</pre>`;
}

function row({ changed, line, newLine, before, after }: Block): Markup | undefined {
  if (before.length + after.length === 0) return undefined;
  const [left, right] = changed ? ['removed', 'added'] : ['kept', 'kept'];
  return markup`<div class="row">${side(before, line, left)}${side(after, newLine, right)}</div>\n`;
}

function part(kept: Block, from: number, to = kept.before.length): Block {
  const lines = kept.before.slice(from, to);
  return {
    ...kept,
    line: kept.line + from,
    newLine: kept.newLine + from,
    before: lines,
    after: lines,
  };
}

function rows(block: Block): Markup {
  const hidden = block.before.length - 2 * CONTEXT_LINES;
  if (block.changed || hidden < FEWEST_FOLDED_LINES) return markup`${row(block)}`;
  const end = CONTEXT_LINES + hidden;
  const fold = markup`<details class="fold"><summary>${counted(hidden, 'unchanged line')}</summary>${row(part(block, CONTEXT_LINES, end))}</details>`;
  return markup`${row(part(block, 0, CONTEXT_LINES))}${fold}${row(part(block, end))}`;
}

/** Cuts a run of kept lines before each line that has a card. */
function cutAt(block: Block, cards: readonly Card[]): Block[] {
  if (block.changed) return [block];
  const cuts = cards
    .map(({ line }) => line - block.line)
    .filter((at) => at > 0 && at < block.before.length);
  const starts = [...new Set([0, ...cuts])];
  return starts.map((start, index) => part(block, start, starts[index + 1]));
}

function listing(findings: FileFindings): Markup {
  const cards = cardsOf(findings);
  const blocks = (findings.translated ? blocksOf(findings.translated) : []).flatMap((block) =>
    cutAt(block, cards),
  );
  const parts: Markup[] = [];
  let next = 0;
  for (const block of blocks) {
    const end = block.line + Math.max(1, block.before.length);
    for (let card; (card = cards[next]) && card.line < end; next++) parts.push(card.content);
    parts.push(rows(block));
  }
  return markup`${parts}${cards.slice(next).map(({ content }) => content)}`;
}

export function fileSection(findings: FileFindings, id: string, name: string): Markup {
  const { translated } = findings;
  const heads =
    translated &&
    markup`<div class="heads"><span>Original: ${name}</span><span>Translation: ${translated.path}</span></div>`;
  return markup`<section id="${id}"><h2>${name}</h2>${heads}\n${listing(findings)}</section>\n`;
}

/**
 * A review as a pull-request comment. What needs attention comes first, and whole regions are left
 * out from the end to keep within GitHub's limit. Names and source text cannot become markup.
 */

import type { Diagnostic } from '../ir/diagnostic.js';
import { sourceLanguage } from '../project/languages.js';
import { relativePath } from '../project/paths.js';
import type { Review } from '../project/review/index.js';
import type { RegionReport } from '../rewrite/result.js';
import { blocksOf, blocksOfRegion, type Block } from './blocks.js';
import { explanationOf } from './explain.js';
import { findingsByFile, regionOf, type FileFindings } from './findings.js';
import { headline } from './summary.js';
import { counted, printable } from './terminal.js';

/** Lets a workflow find its earlier comment. */
const MARKER = '<!-- acc2cuda -->';
/** GitHub takes 65,536 characters. Counting bytes is on the safe side, and the rest is for the last line. */
const MOST_BYTES = 65_000;
const MOST_CODE_LINES = 60;
const WIDEST_CODE_LINE = 240;

interface Section {
  readonly urgency: number;
  readonly text: string;
}

function ticksAround(text: string, least: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return '`'.repeat(Math.max(least, longest + 1));
}

function inline(text: string): string {
  const ticks = ticksAround(text, 1);
  const space = ticks.length > 1 ? ' ' : '';
  return ticks + space + printable(text) + space + ticks;
}

function fenced(lines: readonly string[], language: string): string {
  const shown = lines
    .slice(0, MOST_CODE_LINES)
    .map((line) => printable(line.slice(0, WIDEST_CODE_LINE)));
  if (lines.length > shown.length)
    shown.push(`... ${counted(lines.length - shown.length, 'more line')}`);
  const code = shown.join('\n');
  const fence = ticksAround(code, 3);
  return `${fence}${language}\n${code}\n${fence}`;
}

function diagnosticText({ severity, code, line, message, help }: Diagnostic): string {
  const label = severity === 'error' ? 'Error' : 'Warning';
  return `**${label}** ${inline(code)} on line ${String(line)}\n\n${fenced([message, `help: ${help}`], 'text')}`;
}

function sideOf(blocks: readonly Block[], side: 'before' | 'after'): string[] {
  return blocks.flatMap((block, index) => {
    const previous = blocks[index - 1];
    const follows = !previous || previous.line + previous.before.length === block.line;
    return follows || block[side].length === 0 ? block[side] : ['...', ...block[side]];
  });
}

class FileSections {
  private readonly findings: FileFindings;
  private readonly name: string;
  private readonly blocks: readonly Block[];

  constructor(findings: FileFindings, base: string) {
    this.findings = findings;
    this.name = relativePath(base, findings.path);
    this.blocks = findings.translated ? blocksOf(findings.translated) : [];
  }

  all(): Section[] {
    const loose = this.diagnosticsOf(undefined).map((diagnostic) => ({
      urgency: diagnostic.severity === 'error' ? 3 : 2,
      text: `### ${inline(this.name)}\n\n${diagnosticText(diagnostic)}`,
    }));
    return [...loose, ...this.findings.regions.map((region) => this.region(region))];
  }

  private diagnosticsOf(region: RegionReport | undefined): Diagnostic[] {
    return this.findings.diagnostics.filter(
      (diagnostic) => regionOf(diagnostic, this.findings) === region,
    );
  }

  private region(region: RegionReport): Section {
    const diagnostics = this.diagnosticsOf(region);
    const text = [
      `### ${inline(`${this.name}:${String(region.line)}`)} ${inline(region.text.slice(0, WIDEST_CODE_LINE))}`,
      ...diagnostics.map(diagnosticText),
      fenced(
        explanationOf(region).map((line) => line.slice(2)),
        'text',
      ),
      ...this.code(region),
    ].join('\n\n');
    if (region.status === 'refused') return { urgency: 3, text };
    return { urgency: diagnostics.length > 0 ? 2 : Number(region.loops.length > 0), text };
  }

  /** The lines that were kept between two edits of a compute construct are a part of it. */
  private code(region: RegionReport): string[] {
    const own = blocksOfRegion(this.blocks, region, this.findings.regions);
    if (own.length === 0) return [];
    const blocks = region.loops.length > 0 ? linesWithin(this.blocks, region) : own;
    const language = sourceLanguage(region.path) === 'fortran' ? 'fortran' : 'cpp';
    if (region.status === 'refused')
      return [fenced(sideOf(linesWithin(this.blocks, region), 'before'), language)];
    const kernels = region.deviceCode?.trimEnd().split('\n');
    return [
      '<details><summary>Before and after</summary>',
      `Before:\n\n${fenced(sideOf(blocks, 'before'), language)}`,
      `After:\n\n${fenced(sideOf(blocks, 'after'), language)}`,
      ...(kernels ? [`Device code:\n\n${fenced(kernels, 'cuda')}`] : []),
      '</details>',
    ];
  }
}

function linesWithin(blocks: readonly Block[], { line, endLine }: RegionReport): Block[] {
  return blocks.flatMap((block) => {
    if (block.line > endLine || block.line + Math.max(1, block.before.length) <= line) return [];
    if (block.changed) return [block];
    const first = Math.max(line, block.line);
    const kept = block.before.slice(first - block.line, endLine + 1 - block.line);
    return [{ ...block, line: first, before: kept, after: kept }];
  });
}

export function formatMarkdown(review: Review): string {
  const { summary, options, base, cwd } = review;
  const causes = summary.causes.map(
    ({ code, directives }) => `- ${inline(code)}: ${counted(directives, 'directive')}`,
  );
  const parts = [`${MARKER}\n## acc2cuda`, `${headline(summary, options.target)}.`];
  if (causes.length > 0) parts.push(causes.join('\n'));
  const sections = findingsByFile(review, cwd)
    .flatMap((findings) => new FileSections(findings, base).all())
    .sort((a, b) => b.urgency - a.urgency);
  let size = Buffer.byteLength(parts.join('\n\n'));
  const firstLeftOut = sections.findIndex(
    ({ text }) => (size += Buffer.byteLength(text) + 2) > MOST_BYTES,
  );
  const shown = firstLeftOut < 0 ? sections : sections.slice(0, firstLeftOut);
  parts.push(...shown.map(({ text }) => text));
  if (firstLeftOut >= 0) {
    const rest = counted(sections.length - shown.length, 'more section');
    parts.push(`This comment has no room for ${rest}. \`--report report.html\` shows everything.`);
  }
  return `${parts.join('\n\n')}\n`;
}

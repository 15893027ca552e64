import { review, type Review } from '../project/review/index.js';
import { formatDiagnostics } from '../report/diagnostics.js';
import { formatAnnotations } from '../report/github.js';
import { changeJson, formatJson } from '../report/json.js';
import { formatMarkdown } from '../report/markdown.js';
import { formatPatch } from '../report/patch.js';
import { ProgressBar } from '../report/progress.js';
import { formatSarif } from '../report/sarif.js';
import { formatSummary } from '../report/summary.js';
import { wantsColour } from '../report/terminal.js';
import type { Command } from './command.js';
import { REPORT_FLAG, reportPath, writeReport } from './report-flag.js';
import { SOURCE_FLAGS, sourceOptions } from './source-flags.js';

const FORMATS = ['text', 'json', 'markdown', 'github', 'sarif'] as const;

const PRINTERS: Readonly<Record<(typeof FORMATS)[number], (review: Review) => string | Buffer>> = {
  text: formatPatch,
  json: (result) => formatJson(result, { changes: result.changes.map(changeJson) }),
  markdown: formatMarkdown,
  github: formatAnnotations,
  sarif: formatSarif,
};

export const diffCommand: Command = {
  usage: 'diff SRC... [options]',
  description: 'Prints the migration as a patch for git apply, or as a review. Changes no file.',
  flags: {
    since: { value: 'REF', help: 'keep to the regions that this branch touched since it left REF' },
    check: { value: 'OUT', help: 'compare with the translation in OUT, and exit 1 if it is stale' },
    relative: { help: 'name files from SRC (or OUT), not from the top of the repository' },
    format: { choices: FORMATS, help: 'what to print (default: text, which is the patch)' },
    ...REPORT_FLAG,
    ...SOURCE_FLAGS,
  },

  async run(args) {
    const report = reportPath(args);
    const result = await review({
      ...sourceOptions(args),
      since: args.string('since'),
      check: args.string('check'),
      relative: args.has('relative'),
      onProgress: new ProgressBar(process.stderr).update,
    });
    process.stdout.write(PRINTERS[args.choice('format', FORMATS) ?? 'text'](result));
    process.stderr.write(formatDiagnostics(result.diagnostics, wantsColour(process.stderr)));
    process.stderr.write(formatSummary(result.summary, result.options.target));
    await writeReport(report, result);
    return result.exitStatus;
  },
};

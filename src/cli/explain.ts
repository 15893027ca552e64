import { translate } from '../project/index.js';
import { formatDiagnostics } from '../report/diagnostics.js';
import { formatExplanation } from '../report/explain.js';
import { formatJson } from '../report/json.js';
import { ProgressBar } from '../report/progress.js';
import { formatSummary } from '../report/summary.js';
import { wantsColour } from '../report/terminal.js';
import type { Command } from './command.js';
import { REPORT_FLAG, reportPath, writeReport } from './report-flag.js';
import { SOURCE_FLAGS, sourceOptions } from './source-flags.js';

const FORMATS = ['text', 'json'] as const;

export const explainCommand: Command = {
  usage: 'explain SRC... [options]',
  description: 'Says what each region becomes, and why. Changes no file.',
  flags: {
    format: { choices: FORMATS, help: 'what to print (default: text)' },
    ...REPORT_FLAG,
    ...SOURCE_FLAGS,
  },

  async run(args) {
    const report = reportPath(args);
    const onProgress = new ProgressBar(process.stderr).update;
    const translation = await translate({ ...sourceOptions(args), onProgress });
    const { diagnostics, regions, summary, options } = translation;
    process.stderr.write(formatDiagnostics(diagnostics, wantsColour(process.stderr)));
    process.stdout.write(
      args.choice('format', FORMATS) === 'json'
        ? formatJson(translation)
        : formatExplanation(regions, wantsColour(process.stdout)) +
            formatSummary(summary, options.target),
    );
    await writeReport(report, translation);
    return translation.exitStatus;
  },
};

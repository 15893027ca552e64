import { translate, UsageError } from '../project/index.js';
import { formatDiagnostics } from '../report/diagnostics.js';
import { fileJson, formatJson } from '../report/json.js';
import { ProgressBar } from '../report/progress.js';
import { formatSummary } from '../report/summary.js';
import { wantsColour } from '../report/terminal.js';
import type { Command } from './command.js';
import { REPORT_FLAG, reportPath, writeReport } from './report-flag.js';
import { SOURCE_FLAGS, sourceOptions } from './source-flags.js';

const FORMATS = ['text', 'json'] as const;

export const translateCommand: Command = {
  usage: 'SRC... -o OUT [options]',
  description: 'Translates files or trees. OUT mirrors SRC, and builds with make -f acc2cuda.mk.',
  flags: {
    output: { short: 'o', value: 'OUT', help: 'the directory to write' },
    'in-place': { help: 'rewrite the sources, which must be committed to Git' },
    force: { help: 'overwrite edited files in OUT, or uncommitted ones with --in-place' },
    format: { choices: FORMATS, help: 'what to print (default: text)' },
    ...REPORT_FLAG,
    ...SOURCE_FLAGS,
  },

  async run(args) {
    const output = args.string('output');
    const inPlace = args.has('in-place');
    if (output === undefined && !inPlace) {
      throw new UsageError('no output directory was given', 'add -o OUT, or --in-place');
    }
    const report = reportPath(args);
    const onProgress = new ProgressBar(process.stderr).update;
    const force = args.has('force');
    const translation = await translate({
      ...sourceOptions(args),
      output,
      inPlace,
      force,
      onProgress,
    });
    process.stderr.write(formatDiagnostics(translation.diagnostics, wantsColour(process.stderr)));
    process.stdout.write(
      args.choice('format', FORMATS) === 'json'
        ? formatJson(translation, { files: translation.files.map(fileJson) })
        : formatSummary(translation.summary, translation.options.target),
    );
    await writeReport(report, translation);
    return translation.exitStatus;
  },
};

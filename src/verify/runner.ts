/** Runs one program, in any of its builds, under the same conditions. */

import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { ProgramLayout } from '../emit/build/layout.js';
import { UsageError } from '../project/usage-error.js';
import type { Run } from './compare/runs.js';
import { inputsOf, placeInputs, type Inputs } from './inputs.js';
import { describeEnding, run, type RunOptions } from './process.js';
import type { Subject } from './subject.js';

/** Settings of the caller's that would add lines to one side's output. */
const TRACING = /^(ACC2CUDA_(NOTIFY|TIME|TRACE)|(NVCOMPILER|PGI)_ACC_(NOTIFY|TIME)|CRAY_ACC_DEBUG)/;

export class Runner {
  readonly inputs: Inputs;

  constructor(
    private readonly subject: Subject,
    private readonly program: ProgramLayout,
  ) {
    this.inputs = inputsOf(subject, program);
  }

  /** A path that belongs to this program: a run's directory, or a file of records. */
  pathOf(label: string): string {
    return join(this.subject.work, 'runs', this.program.name, label);
  }

  /** `wrapper` stands between the launcher and the program. */
  async run(
    label: string,
    executable: string,
    env: RunOptions['env'] = {},
    wrapper: readonly string[] = [],
  ): Promise<Run> {
    const { options, cwd, timeout } = this.subject.session;
    const directory = this.pathOf(label);
    placeInputs(this.inputs, directory);
    const launcher = (options.launcher ?? []).map((word) =>
      word.includes('/') && existsSync(resolve(cwd, word)) ? resolve(cwd, word) : word,
    );
    const tracing = Object.keys(process.env).filter((name) => TRACING.test(name));
    const command = [...launcher, ...wrapper, executable, ...this.inputs.arguments];
    const { ending, stdout, stderr } = await run(command, {
      cwd: directory,
      env: {
        ...Object.fromEntries(tracing.map((name) => [name, undefined])),
        PWD: directory,
        ...env,
      },
      stdin: options.stdin === undefined ? undefined : resolve(cwd, options.stdin),
      timeout,
    });
    if (ending.kind === 'not-started') {
      const help =
        launcher.length > 0 ? 'check --launcher' : 'set TMPDIR to where programs may run';
      throw new UsageError(`'${command[0] ?? ''}' ${describeEnding(ending)}`, help);
    }
    const placeless = (text: string): string =>
      text.replaceAll(executable, this.program.name).replaceAll(directory, '.');
    return { ending, directory, stdout: placeless(stdout), stderr: placeless(stderr) };
  }
}

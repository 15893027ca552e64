/** `verify`: translate, build both versions, run them, compare. */

import { cpSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import pLimit from 'p-limit';
import type { BuildSource } from '../emit/build-plan.js';
import { sourcesNear, type ProgramLayout } from '../emit/build/layout.js';
import { translate } from '../project/index.js';
import { UsageError } from '../project/usage-error.js';
import { withDivergence } from './divergence/index.js';
import { Origins } from './emulator/origins.js';
import type { VerifyOptions } from './options.js';
import { demandEvidence } from './outcomes.js';
import { computeRegions, resultOf, verifyProgram, type Bench } from './program.js';
import { Originals } from './reference.js';
import type { ProgramResult, VerifyResult } from './result.js';
import { settle, surveyMachine } from './session.js';
import { subjectOf, treeIn, type Subject } from './subject.js';
import { Translated } from './translated.js';
import { inWorkDirectory } from './work-directory.js';

export type { VerifyOptions } from './options.js';
export type * from './result.js';

function chosenPrograms({ layout, session }: Subject): readonly ProgramLayout[] {
  const names = layout.programs.map((program) => program.name);
  if (names.length === 0) {
    throw new UsageError(
      'found no main program to run',
      'add the directory of a test driver to the sources',
    );
  }
  const wanted = session.options.programs ?? [];
  const unknown = wanted.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new UsageError(
      `there is no program '${unknown}'`,
      `choose among ${names.slice(0, 20).join(', ')}`,
    );
  }
  return layout.programs.filter(({ name }) => wanted.length === 0 || wanted.includes(name));
}

/** The result of a program that is not worth building. */
function settledEarly(bench: Bench, program: ProgramLayout): ProgramResult | undefined {
  const { translation, layout, session } = bench.subject;
  const isFailed = (source: BuildSource): boolean =>
    translation.failedSources.has(source.originalPath);
  if (session.options.translated === undefined && sourcesNear(layout, program).some(isFailed)) {
    const reason = 'not all of its sources were translated';
    const help = 'mend the errors above, or use --fallback host to verify the other regions';
    return resultOf(bench, program, { verdict: 'untranslated', reason, help });
  }
  const linkable = [...program.sources, ...layout.archives.flat()];
  const hasNone = computeRegions(translation, linkable).length === 0;
  const othersHave = computeRegions(translation, layout.sources).length > 0;
  if (!hasNone || !othersHave || session.options.programs?.length) return undefined;
  return resultOf(bench, program, { verdict: 'skipped', reason: 'it has no compute region' });
}

async function verifyAll(subject: Subject): Promise<ProgramResult[]> {
  const { options, jobs } = subject.session;
  const bench: Bench = {
    subject,
    origins: new Origins(subject),
    originals: new Originals(subject),
    translated: new Translated(subject),
  };
  const programs = chosenPrograms(subject).map((program) => ({
    program,
    early: settledEarly(bench, program),
  }));
  const names = programs.flatMap(({ program, early }) => (early ? [] : program.name));
  if (!options.selfChecking) {
    options.onStage?.('compiling the original');
    await bench.originals.buildAll(names);
  }
  await bench.translated.buildAll(names);

  options.onStage?.('running');
  // A launcher's ranks, like a GPU's memory, are not for sharing between programs.
  const limit = pLimit(options.launcher?.length || subject.session.device === 'gpu' ? 1 : jobs);
  const runs = programs.map(({ program, early }) =>
    limit(async () => {
      const result =
        early ??
        demandEvidence(await withDivergence(subject, program, await verifyProgram(bench, program)));
      options.onProgram?.(result);
      return result;
    }),
  );
  await Promise.allSettled(runs);
  return Promise.all(runs);
}

function statusOf({ verdict }: ProgramResult): 0 | 1 | 2 {
  if (verdict === 'no-reference') return 2;
  return verdict === 'verified' || verdict === 'skipped' ? 0 : 1;
}

/** Puts a copy of the user's own translation in place of the fresh one. */
function adopt(translated: string, tree: string): void {
  rmSync(tree, { recursive: true });
  const isBuilt = (path: string): boolean => path.startsWith(join(translated, 'obj', 'acc2cuda-'));
  cpSync(translated, tree, {
    recursive: true,
    verbatimSymlinks: true,
    filter: (path) => !isBuilt(path),
  });
}

/** Throws a `UsageError` where the call or a toolchain is the problem. */
export async function verify(options: VerifyOptions): Promise<VerifyResult> {
  const settings = settle(options);
  return inWorkDirectory(settings.cwd, options.keep, async (work) => {
    options.onStage?.('translating');
    const translation = await translate({ ...options, output: treeIn(work) });
    const { diagnostics, plan } = translation;
    if (translation.exitStatus === 2)
      return { exitStatus: 2, target: plan.target, diagnostics, programs: [] };
    const isAdopted = options.translated !== undefined;
    if (isAdopted) adopt(resolve(settings.cwd, options.translated), treeIn(work));

    const session = { ...settings, ...(await surveyMachine(plan, options)) };
    const programs = await verifyAll(subjectOf(session, translation, work));
    const isWhole = !isAdopted && !options.programs?.length;
    const statuses = [isWhole ? translation.exitStatus : 0, ...programs.map(statusOf)];
    const exitStatus = ([2, 1] as const).find((status) => statuses.includes(status)) ?? 0;
    return { exitStatus, target: plan.target, diagnostics: isAdopted ? [] : diagnostics, programs };
  });
}

/**
 * The first divergence. A copy of the sources is given snapshots around its directives; that copy is
 * built both as the original and as its translation, and the two series of snapshots are compared.
 */

import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { ProgramLayout } from '../../emit/build/layout.js';
import { compileHelper } from '../helpers.js';
import { Originals, type Style } from '../reference.js';
import type { ProgramResult } from '../result.js';
import { Runner } from '../runner.js';
import { subjectOf, type Subject } from '../subject.js';
import { Translated } from '../translated.js';
import { instrumentedCopy } from './copy.js';
import { compareSnapshots, type DataComparison } from './snapshots.js';

/** The comparison, or why none could be made. */
async function compareData(
  outer: Subject,
  program: ProgramLayout,
  style: Style,
): Promise<DataComparison | string> {
  const work = join(outer.work, 'data', program.name);
  const { translation, probes } = await instrumentedCopy(outer, program, work);
  if (probes.length === 0) return 'no directive hands back numbers of a known extent';
  if (translation.exitStatus !== 0) return 'the instrumented sources could not be translated';

  const options = { ...outer.session.options, profile: false };
  const gpuCompiler = outer.session.device === 'gpu' ? outer.session.gpuCompiler : undefined;
  const subject = subjectOf(
    { ...outer.session, options, gpuCompiler, checked: false },
    translation,
    work,
  );
  const name = subject.layout.programs[0]?.name ?? '';
  const linkFlags = [await compileHelper('snapshot', join(work, 'snapshot.o'))];
  const runner = new Runner({ ...outer, work }, program);
  const env = (side: string, model: string): Record<string, string> => ({
    ACC2CUDA_SNAPSHOTS: join(work, `snapshots-${side}`),
    ACC2CUDA_SNAPSHOT_MODEL: model,
  });

  const originals = new Originals(subject, linkFlags);
  if (style === 'openacc') await originals.buildAll([name]);
  const reference = await originals.runAs(style, name, runner, env('original', 'host'));
  if (!('runs' in reference)) return 'the instrumented original does not build and run';
  const translated = new Translated(subject, linkFlags);
  await translated.buildAll([name]);
  const built = translated.runnable(name);
  if ('log' in built) return 'the instrumented translation does not build';
  await translated.observe(
    runner,
    built.executable,
    env('translation', translation.plan.target === 'openmp' ? 'openmp' : 'acc'),
  );

  const ranks = readdirSync(work).filter((file) => file.startsWith('snapshots-original'));
  const results = ranks.sort().flatMap((file) => {
    const other = join(work, file.replace('original', 'translation'));
    return existsSync(other)
      ? compareSnapshots(join(work, file), other, probes, outer.session.rules.tolerance)
      : [];
  });
  return {
    comparedValues: results.reduce((sum, result) => sum + result.comparedValues, 0),
    divergence: results.find((result) => result.divergence)?.divergence,
  };
}

/** Compares the data where that is asked for, or where the outputs differ. */
export async function withDivergence(
  subject: Subject,
  program: ProgramLayout,
  result: ProgramResult,
): Promise<ProgramResult> {
  const { compareData: isAskedFor, translated, onStage } = subject.session.options;
  const { reference } = result.evidence;
  const timedOut = result.differences.some(({ translation }) =>
    translation?.includes('time limit'),
  );
  const isWanted = isAskedFor === true || (result.differences.length > 0 && !timedOut);
  if (!isWanted || reference === undefined || translated !== undefined) return result;

  onStage?.('comparing data');
  const data = await compareData(subject, program, reference);
  if (typeof data === 'string' || data.comparedValues === 0) {
    const reason = `the data was not compared: ${typeof data === 'string' ? data : 'no directive changed any that host code can name'}`;
    if (result.verdict === 'verified') return { ...result, verdict: 'inconclusive', reason };
    return { ...result, notes: [...result.notes, reason] };
  }
  const { divergence, comparedValues } = data;
  const compared = { ...result, divergence, evidence: { ...result.evidence, comparedValues } };
  if (result.verdict === 'verified' && divergence)
    return { ...compared, verdict: 'different', reason: 'the data differs' };
  if (divergence || result.verdict !== 'different') return compared;
  const note =
    'all data that the directives hand back agrees: look for a missing copyout or update before the host reads';
  return { ...compared, notes: [...result.notes, note] };
}

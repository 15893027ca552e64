/**
 * The original, as the reference. It is built as OpenACC for the host where the compiler takes it,
 * and else with its directives ignored.
 */

import { join } from 'node:path';
import type { Run } from './compare/runs.js';
import { compileHelper, preloading } from './helpers.js';
import { build, prepareOriginal, type Built, type Builds } from './make.js';
import { succeeded } from './process.js';
import type { Runner } from './runner.js';
import type { Subject } from './subject.js';

export type Style = 'openacc' | 'serial';

export interface Reference {
  readonly style: Style;
  readonly executable: string;
  readonly runs: readonly [Run, ...Run[]];
}

/** A reference, or why there is none. */
export type Attempt = Reference | { readonly log: string } | { readonly failed: Run };

const ON_HOST = { ACC_DEVICE_TYPE: 'host', ACC_DEVICE_NUM: '0', ACC2CUDA_EMULATOR_SHARED: '1' };

export class Originals {
  private asOpenAcc: Builds = new Map();
  /** Serial builds share a directory, so they take turns. */
  private lastSerial: Promise<unknown> = Promise.resolve();
  private skewedClock: Promise<string | undefined> | undefined;

  constructor(
    private readonly subject: Subject,
    private readonly linkFlags: readonly string[] = [],
  ) {}

  async buildAll(names: readonly string[]): Promise<void> {
    this.asOpenAcc = await this.buildIn('original', '1', names);
  }

  /** Runs the program once, in the first style that builds and runs. */
  async firstRun(name: string, runner: Runner, env: Record<string, string> = {}): Promise<Attempt> {
    const first = await this.runAs('openacc', name, runner, env);
    const isStuck = 'failed' in first && first.failed.ending.kind === 'timeout';
    if ('runs' in first || isStuck) return first;
    const second = await this.runAs('serial', name, runner, env);
    return 'log' in second && 'failed' in first ? first : second;
  }

  async runAs(
    style: Style,
    name: string,
    runner: Runner,
    env: Record<string, string> = {},
  ): Promise<Attempt> {
    const built = style === 'openacc' ? this.asOpenAcc.get(name) : await this.serial(name);
    if (!built || 'log' in built) return built ?? { log: '' };
    const first = await runner.run(`${style}-1`, built.executable, { ...ON_HOST, ...env });
    const runtimeGaveUp = !succeeded(first) && /^libgomp: /m.test(first.stderr);
    if (first.ending.kind !== 'exit' || runtimeGaveUp) return { failed: first };
    return { style, executable: built.executable, runs: [first] };
  }

  /**
   * Runs it again, to learn which lines vary. The clocks of this run leap ahead, so that a timing
   * shows as unstable even where two plain runs would both print 0.00.
   */
  async rerun(reference: Reference, runner: Runner): Promise<Reference> {
    const clock = await (this.skewedClock ??= this.buildSkewedClock());
    const wrapper = preloading(clock);
    const label = `${reference.style}-${String(reference.runs.length + 1)}`;
    let again = await runner.run(label, reference.executable, ON_HOST, wrapper);
    const [first] = reference.runs;
    const endsAlike = (): boolean => JSON.stringify(again.ending) === JSON.stringify(first.ending);
    if (!endsAlike()) again = await runner.run(`${label}b`, reference.executable, ON_HOST);
    return endsAlike() ? { ...reference, runs: [...reference.runs, again] } : reference;
  }

  /** Where the helper does not compile, the second run is a plain one. */
  private buildSkewedClock(): Promise<string | undefined> {
    const library = join(this.subject.work, 'skewed_clock.so');
    return compileHelper('skewed_clock', library, ['-ldl']).catch(() => undefined);
  }

  private serial(name: string): Promise<Built | undefined> {
    const built = this.lastSerial.then(() => this.buildIn('serial', '0', [name]));
    this.lastSerial = built;
    return built.then((builds) => builds.get(name));
  }

  private buildIn(place: string, openacc: string, names: readonly string[]): Promise<Builds> {
    const { translation, work } = this.subject;
    const directory = join(work, place);
    prepareOriginal(translation.plan, directory);
    const variables = { DEVICE: 'cpu', OPENACC: openacc };
    return build(this.subject, { directory, variables, linkFlags: this.linkFlags }, names);
  }
}

/**
 * Child processes. Each leads a process group of its own, which is ended whole: at its time limit,
 * when its leader exits, and when this process does.
 */

import { spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { causeOf } from '../project/usage-error.js';
import { atExit } from './at-exit.js';

export interface RunOptions {
  readonly cwd?: string;
  /** Changes to this process's environment; `undefined` removes a variable. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** A file. */
  readonly stdin?: string;
  /** In seconds. */
  readonly timeout?: number;
}

export type Ending =
  | { readonly kind: 'exit'; readonly status: number }
  | { readonly kind: 'signal'; readonly signal: string }
  | { readonly kind: 'timeout'; readonly seconds: number }
  | { readonly kind: 'too-much-output' }
  | { readonly kind: 'not-started'; readonly cause: string };

export interface Finished {
  readonly ending: Ending;
  readonly stdout: string;
  readonly stderr: string;
}

const OUTPUT_LIMIT_MIB = 256;
/** Launchers such as mpirun and srun need a moment to pass a request to stop on to their ranks. */
const GRACE_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function succeeded({ ending }: Finished): boolean {
  return ending.kind === 'exit' && ending.status === 0;
}

/** The predicate of a sentence about a program. */
export function describeEnding(ending: Ending): string {
  switch (ending.kind) {
    case 'exit':
      return `exited with status ${String(ending.status)}`;
    case 'signal':
      return `was killed by ${ending.signal}`;
    case 'timeout':
      return `was stopped at the time limit of ${String(ending.seconds)} s`;
    case 'too-much-output':
      return `was stopped after printing ${String(OUTPUT_LIMIT_MIB)} MiB`;
    case 'not-started':
      return `could not be started: ${ending.cause}`;
  }
}

function signalGroup(leader: number | undefined, signal: NodeJS.Signals): void {
  try {
    if (leader !== undefined) process.kill(-leader, signal);
  } catch {
    // The group is gone already.
  }
}

/** Never rejects for what the child does. */
export function run(command: readonly string[], options: RunOptions = {}): Promise<Finished> {
  const [file = '', ...args] = command;
  const stdin = options.stdin === undefined ? 'ignore' : openSync(options.stdin, 'r');
  const child = spawn(file, args, {
    cwd: options.cwd,
    env: { ...process.env, ...options.env },
    stdio: [stdin, 'pipe', 'pipe'],
    detached: true,
  });
  if (stdin !== 'ignore') closeSync(stdin);

  const kill = (): void => signalGroup(child.pid, 'SIGKILL');
  const forget = atExit(kill);
  const timers: NodeJS.Timeout[] = [];
  let forced: Ending | undefined;
  const stop = (ending: Ending): void => {
    if (forced) return;
    forced = ending;
    signalGroup(child.pid, 'SIGTERM');
    timers.push(setTimeout(kill, GRACE_MS));
  };
  const seconds = options.timeout ?? 0;
  if (seconds > 0) {
    const delay = Math.min(seconds * 1000, LONGEST_TIMER_MS);
    timers.push(setTimeout(() => stop({ kind: 'timeout', seconds }), delay));
  }

  let bytes = 0;
  const [stdout, stderr] = [child.stdout, child.stderr].map((stream) => {
    const chunks: Buffer[] = [];
    stream?.on('data', (chunk: Buffer) => {
      bytes += chunk.length;
      if (bytes > OUTPUT_LIMIT_MIB * 2 ** 20) stop({ kind: 'too-much-output' });
      else chunks.push(chunk);
    });
    return chunks;
  });

  child.on('error', (error) => (forced = { kind: 'not-started', cause: causeOf(error) }));
  child.on('exit', () => {
    timers.splice(0).forEach(clearTimeout);
    kill();
    // A descendant that left the group could hold the pipes open for ever.
    const release = (): void => [child.stdout, child.stderr].forEach((pipe) => pipe?.destroy());
    timers.push(setTimeout(release, 10 * GRACE_MS));
  });
  return new Promise((resolve) => {
    child.on('close', (status, signal) => {
      timers.forEach(clearTimeout);
      forget();
      resolve({
        ending:
          forced ?? (signal ? { kind: 'signal', signal } : { kind: 'exit', status: status ?? 1 }),
        stdout: Buffer.concat(stdout ?? []).toString(),
        stderr: Buffer.concat(stderr ?? []).toString(),
      });
    });
  });
}

/** Reads the files of `runtime-headers/verify/snapshot.c`, and finds the first value that differs. */

import { readFileSync } from 'node:fs';
import type { ScalarType } from '../../ir/types.js';
import { valuesAgree, type Tolerance } from '../compare/numbers.js';
import type { Divergence } from '../result.js';
import type { Probe } from './instrument.js';

interface Snapshot {
  readonly number: number;
  readonly dimensions: readonly { readonly first: number; readonly extent: number }[];
  /** Absent where the values were out of reach. */
  readonly data?: Buffer;
}

/** What a directive left, and what it found. */
interface Change extends Snapshot {
  readonly before?: Buffer;
}

export interface DataComparison {
  readonly comparedValues: number;
  readonly divergence?: Divergence;
}

const WORD = 8;

/** A killed program may leave its last record unfinished. */
function* snapshotsIn(bytes: Buffer): Generator<Snapshot> {
  let at = 0;
  const word = (): number => Number(bytes.readBigInt64LE((at += WORD) - WORD));
  while (at + 3 * WORD <= bytes.length) {
    const [number, rank, size] = [word(), word(), word()];
    if (at + 2 * rank * WORD + Math.max(size, 0) > bytes.length) return;
    const dimensions = Array.from({ length: rank }, () => ({ first: word(), extent: word() }));
    yield { number, dimensions, data: size < 0 ? undefined : bytes.subarray(at, (at += size)) };
  }
}

function* changesIn(path: string): Generator<Change, undefined> {
  const before = new Map<number, Buffer | undefined>();
  for (const snapshot of snapshotsIn(readFileSync(path))) {
    if (snapshot.number % 2 === 0) before.set(snapshot.number + 1, snapshot.data);
    else yield { ...snapshot, before: before.get(snapshot.number) };
  }
}

/** Two numbers for a complex value. */
function valueAt(
  data: Buffer,
  index: number,
  { kind, bytes, unsigned }: ScalarType,
): (number | bigint)[] {
  const at = index * bytes;
  const real = (offset: number, size: number): number =>
    size === 4 ? data.readFloatLE(offset) : data.readDoubleLE(offset);
  if (kind === 'real') return [real(at, bytes)];
  if (kind === 'complex') return [real(at, bytes / 2), real(at + bytes / 2, bytes / 2)];
  if (bytes === 8) return [unsigned ? data.readBigUInt64LE(at) : data.readBigInt64LE(at)];
  return [BigInt(unsigned ? data.readUIntLE(at, bytes) : data.readIntLE(at, bytes))];
}

function isSingle({ kind, bytes }: ScalarType): boolean {
  return bytes === (kind === 'complex' ? 8 : 4);
}

function spelled(parts: readonly (number | bigint)[], scalar: ScalarType): string {
  const digits = (part: number | bigint): string =>
    String(typeof part === 'number' && isSingle(scalar) ? Number(part.toPrecision(9)) : part);
  return parts.length === 1 ? parts.map(digits).join('') : `(${parts.map(digits).join(', ')})`;
}

function elementName(
  { variable, isFortran }: Probe,
  { dimensions }: Snapshot,
  offset: number,
): string {
  let rest = offset;
  const subscripts = (isFortran ? dimensions : dimensions.toReversed()).map(({ first, extent }) => {
    const subscript = first + (rest % extent);
    rest = Math.floor(rest / extent);
    return String(subscript);
  });
  if (subscripts.length === 0) return variable;
  return (
    variable + (isFortran ? `(${subscripts.join(',')})` : `[${subscripts.reverse().join('][')}]`)
  );
}

function changedAt({ before, data }: Change, start: number, end: number): boolean {
  if (!before || before.length !== data?.length) return true;
  for (let at = start; at < end; at++) if (before[at] !== data[at]) return true;
  return false;
}

/** Elements that neither version changed may be stale or never set, on either side, and rightly so. */
function compareChange(probe: Probe, ours: Change, theirs: Change, tolerance: Tolerance) {
  const { scalar } = probe;
  let compared = 0;
  if (!ours.data || ours.data.length !== theirs.data?.length) return { compared };
  for (let index = 0; index * scalar.bytes < ours.data.length; index++) {
    const [start, end] = [index * scalar.bytes, (index + 1) * scalar.bytes];
    if (!changedAt(ours, start, end) && !changedAt(theirs, start, end)) continue;
    compared++;
    const [a, b] = [valueAt(ours.data, index, scalar), valueAt(theirs.data, index, scalar)];
    const agree = a.every((part, k) =>
      typeof part === 'bigint'
        ? part === b[k]
        : valuesAgree(part, Number(b[k]), isSingle(scalar), tolerance),
    );
    if (agree) continue;
    const element = elementName(probe, ours, index);
    return {
      compared,
      difference: { element, original: spelled(a, scalar), translation: spelled(b, scalar) },
    };
  }
  return { compared };
}

/** Stops where the two runs no longer meet the same directives. */
export function compareSnapshots(
  original: string,
  translation: string,
  probes: readonly Probe[],
  tolerance: Tolerance,
): DataComparison {
  const others = changesIn(translation);
  const executions = new Map<Probe, number>();
  let comparedValues = 0;
  for (const ours of changesIn(original)) {
    const theirs = others.next().value;
    const probe = probes[ours.number >> 1];
    if (!probe || theirs?.number !== ours.number) break;
    const execution = (executions.get(probe) ?? 0) + 1;
    executions.set(probe, execution);
    const { compared, difference } = compareChange(probe, ours, theirs, tolerance);
    comparedValues += compared;
    if (!difference) continue;
    const { file, line, directive } = probe.region;
    const place = { file, line, directive, execution, variable: probe.variable };
    return { comparedValues, divergence: { ...place, ...difference } };
  }
  return { comparedValues };
}

/** The JSON lines that the emulator appends to `ACC2CUDA_EMULATOR_REPORT`. An absent field is unknown. */

import { existsSync, readFileSync } from 'node:fs';

/** In the generated sources. A list of them is a stack of inlined calls, innermost first. */
export interface Position {
  readonly file: string;
  readonly line: number;
}

// prettier-ignore
export type DefectKind =
  | 'host-pointer' | 'out-of-bounds' | 'uninitialized-read' | 'race' | 'divergent-barrier'
  | 'missing-wait' | 'device-memory-on-host' | 'invalid-access';

export interface FindingRecord {
  readonly type: 'finding';
  readonly kind: DefectKind;
  readonly message: string;
  readonly access?: 'read' | 'write';
  readonly variable?: string;
  /** The device variable in which a host pointer is stored. */
  readonly holder?: string;
  readonly element?: number;
  readonly memory?: 'global' | 'shared' | 'host';
  readonly mappedFirst?: number;
  readonly mappedCount?: number;
  /** `file:line` of the directive that mapped the variable. */
  readonly dataSite?: string;
  readonly kernel?: string;
  readonly site?: string;
  readonly positions?: readonly Position[];
  readonly otherPositions?: readonly Position[];
  readonly between?: 'gangs' | 'threads';
  /** The racing threads each read and write the one element. */
  readonly update?: boolean;
}

export interface AccessRecord {
  readonly positions?: readonly Position[];
  readonly access: 'read' | 'write';
  readonly variable?: string;
  readonly requests: number;
  readonly sectors: number;
  readonly idealSectors: number;
}

export interface KernelRecord {
  readonly type: 'kernel';
  readonly kernel: string;
  readonly site?: string;
  readonly launches: number;
  readonly threads: number;
  readonly barriers: number;
  readonly requests?: number;
  readonly sectors?: number;
  readonly accesses?: readonly AccessRecord[];
}

export interface TransferRecord {
  readonly type: 'transfer';
  readonly variable?: string;
  readonly site?: string;
  readonly direction: 'to-device' | 'to-host';
  readonly copies: number;
  readonly bytes: number;
  readonly unchangedCopies: number;
  readonly unchangedBytes: number;
}

export interface SummaryRecord {
  readonly type: 'summary';
  readonly launches: number;
  readonly bytesToDevice: number;
  readonly bytesToHost: number;
}

export type EmulatorRecord = FindingRecord | KernelRecord | TransferRecord | SummaryRecord;

export function readRecords(path: string): EmulatorRecord[] {
  if (!existsSync(path)) return [];
  // A program that is killed may leave its last line unfinished.
  const whole = readFileSync(path, 'utf8').split('\n').slice(0, -1);
  return whole.map((line) => JSON.parse(line) as EmulatorRecord);
}

export function recordsOf<Type extends EmulatorRecord['type']>(
  records: readonly EmulatorRecord[],
  type: Type,
): Extract<EmulatorRecord, { type: Type }>[] {
  return records.filter(
    (record): record is Extract<EmulatorRecord, { type: Type }> => record.type === type,
  );
}

/** What `verify` gives back. Plain data: `--format json` prints it. */

import type { Diagnostic } from '../ir/diagnostic.js';
import type { TargetName } from '../rewrite/result.js';

export type Verdict =
  | 'verified'
  /** The results differ, or a self-checking program failed. */
  | 'different'
  /** The checker found a defect. */
  | 'defective'
  /** Nothing went wrong, but no kernel was launched or nothing was compared. */
  | 'inconclusive'
  | 'untranslated'
  /** The translation does not compile or link. */
  | 'build-failed'
  /** The original cannot be built or run, so there is nothing to compare with. */
  | 'no-reference'
  /** It has no OpenACC, in a tree where other programs do. */
  | 'skipped';

/** For OpenMP, `host-device` has memory of its own and `host` has none. */
export type Device = 'gpu' | 'emulator' | 'host-device' | 'host';

export interface Evidence {
  /** The GPU compiler that compiled and linked the translation. */
  readonly compiledBy?: string;
  readonly ranOn?: Device;
  /** The checker watched the run. */
  readonly checked?: boolean;
  /** How the original was built: by an OpenACC compiler, or with its directives ignored. */
  readonly reference?: 'openacc' | 'serial';
  readonly launches?: number;
  readonly comparedLines?: number;
  /** Binary files that were equal. */
  readonly comparedFiles?: number;
  /** Values of the data that regions hand back. */
  readonly comparedValues?: number;
  /** The largest relative difference that the tolerances let pass. */
  readonly largestDeviation?: number;
}

/** The first difference in one output. */
export interface Difference {
  /** `exit status`, `stdout`, `stderr`, or a file's name. */
  readonly output: string;
  /** In the original's output. */
  readonly line?: number;
  /** Absent where that side has no such line. */
  readonly original?: string;
  readonly translation?: string;
  readonly detail?: string;
  /** Where it is two numbers that differ. */
  readonly relativeDifference?: number;
}

export interface SetAsideLine {
  readonly output: string;
  readonly line: number;
  readonly text: string;
  /** `unstable` lines differ between runs of the original. Their other fields are still compared. */
  readonly cause: 'unstable' | 'ignored';
}

export interface Place {
  readonly file: string;
  readonly line: number;
  readonly directive: string;
}

/** A defect that the checker saw, at its place in the original source. */
export interface Finding extends Diagnostic {
  readonly variable?: string;
  /** Counted from 0, in storage order. */
  readonly element?: number;
  readonly kernel?: string;
}

/** The first data that differs, in the order in which regions hand data back. */
export interface Divergence extends Place {
  /** Which execution of the directive, from 1. */
  readonly execution: number;
  readonly variable: string;
  /** With its subscripts: `u[3][4]`, `u(5,4)`. */
  readonly element: string;
  readonly original: string;
  readonly translation: string;
}

export interface KernelProfile {
  readonly kernel: string;
  /** `file:line` of its region. */
  readonly site: string;
  readonly launches: number;
  /** Over all launches. */
  readonly threads: number;
  readonly barriers: number;
  /** Of 32 bytes. */
  readonly sectors: number;
  readonly sectorsPerRequest?: number;
  /** From ptxas, where nvcc built the program. */
  readonly registers?: number;
  readonly spilledBytes?: number;
}

export interface Profile {
  readonly kernels: readonly KernelProfile[];
  readonly bytesToDevice: number;
  readonly bytesToHost: number;
  readonly advice: readonly Diagnostic[];
}

export interface ProgramResult {
  readonly name: string;
  /** The file of its main program. */
  readonly source: string;
  readonly verdict: Verdict;
  /** Why it is not verified, and what to do about it. */
  readonly reason?: string;
  readonly help?: string;
  /** The end of what the failing compiler or program printed. */
  readonly log?: string;
  readonly evidence: Evidence;
  readonly differences: readonly Difference[];
  readonly divergence?: Divergence;
  readonly findings: readonly Finding[];
  readonly setAside: readonly SetAsideLine[];
  readonly regionsNotRun: readonly Place[];
  readonly profile?: Profile;
  readonly notes: readonly string[];
}

export interface VerifyResult {
  /** 0: all verified. 1: something is untranslated, different, defective or inconclusive. 2: an original failed. */
  readonly exitStatus: 0 | 1 | 2;
  readonly target: TargetName;
  /** Those of the translation. */
  readonly diagnostics: readonly Diagnostic[];
  readonly programs: readonly ProgramResult[];
}

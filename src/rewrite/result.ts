/** The options and the result of translating one file. Plain data: both cross worker threads. */

import type { GeneratedFile } from '../emit/device-syntax.js';
import type { Diagnostic } from '../ir/diagnostic.js';

export type TargetName = 'cuda' | 'hip' | 'openmp';
export type OpenMpStyle = 'portable' | 'clang' | 'gcc' | 'nvhpc' | 'intel' | 'host';

export interface TargetOptions {
  readonly target: TargetName;
  readonly data: 'auto' | 'explicit' | 'table';
  readonly memory: 'separate' | 'managed' | 'unified';
  readonly fallback: 'none' | 'host';
  /** Threads per block, where no clause says. */
  readonly vectorLength?: number;
  readonly openmpStyle: OpenMpStyle;
  readonly keepOpenacc: boolean;
}

/** An edit of the file at the absolute `path`, in offsets of its `SourceFile.text`. */
export interface FileEdit {
  readonly path: string;
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export interface LoopReport {
  readonly line: number;
  readonly index: string;
  /** `gang vector (blockIdx.x, threadIdx.x)`, `sequential`. */
  readonly schedule: string;
  readonly parallel: boolean;
  /** Why it runs in order, or why it may run in parallel though no directive says so. */
  readonly reason?: string;
}

export interface VariableReport {
  readonly name: string;
  /** `firstprivate`, `private`, `reduction(+)`, `shared`. */
  readonly scope: string;
  /** `copyin(u[0:n])`, `present`. */
  readonly transfer?: string;
  /** No clause says so. */
  readonly inferred: boolean;
}

/** What became of one directive in host code, with all the directives inside it if it is a compute construct. */
export interface RegionReport {
  /** Absolute path, and the path that diagnostics show. */
  readonly path: string;
  readonly file: string;
  readonly line: number;
  readonly endLine: number;
  readonly procedure?: string;
  /** Its name (`parallel loop`) and its whole text. */
  readonly directive: string;
  readonly text: string;
  /** How many directives it accounts for. */
  readonly directives: number;
  readonly status: 'translated' | 'host-fallback' | 'refused';
  /** The code of the diagnostic that kept it from being translated. */
  readonly cause?: string;
  readonly kernels: readonly string[];
  readonly loops: readonly LoopReport[];
  readonly variables: readonly VariableReport[];
  readonly data?: { readonly form: 'explicit' | 'table'; readonly reason: string };
  readonly notes: readonly string[];
  /** The device code made for it. */
  readonly deviceCode?: string;
}

export interface FileResult {
  /** Of the file and of its headers, in order and without overlaps. Other files may bring the same edits of a header. */
  readonly edits: readonly FileEdit[];
  readonly files: readonly GeneratedFile[];
  /** The file's own path below the output tree, where that changes: C++ with kernels becomes `.cu`. */
  readonly renamedTo?: string;
  readonly regions: readonly RegionReport[];
  readonly diagnostics: readonly Diagnostic[];
  /** Absolute paths of the headers and modules that were read. */
  readonly dependencies: readonly string[];
  /** Whether the output needs the runtime beside it. */
  readonly usesRuntime: boolean;
}

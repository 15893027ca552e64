/** What `translate` gives back. */

import type { BuildPlan } from '../emit/build-plan.js';
import type { Diagnostic } from '../ir/diagnostic.js';
import type { RegionReport, TargetOptions } from '../rewrite/result.js';

/** Replaces the half-open range from `start` to `end`. */
export interface TextEdit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** A file of the sources. */
export interface Original {
  /** Absolute. */
  readonly path: string;
  /** Its place in the output tree, before any renaming. */
  readonly outputPath: string;
}

interface Entry {
  /** Below the output tree, with `/` separators. */
  readonly path: string;
}

/** A file that needed no change. */
export interface CopiedFile extends Entry {
  readonly kind: 'copied';
  readonly original: Original;
}

/** A source or a header that was edited or renamed. */
export interface TranslatedFile extends Entry {
  readonly kind: 'translated';
  readonly original: Original;
  /** Decoded, with an LF after every line. */
  readonly originalText: string;
  /** Of `originalText`, in order. */
  readonly edits: readonly TextEdit[];
  readonly bytes: Uint8Array;
}

/** New code made for a source: its kernels. */
export interface KernelFile extends Entry {
  readonly kind: 'kernels';
  /** The source that it was made for. */
  readonly original: Original;
  readonly bytes: Uint8Array;
}

/** The runtime, the build files and the record. */
export interface SupportFile extends Entry {
  readonly kind: 'support';
  readonly bytes: Uint8Array;
}

export interface SymbolicLink extends Entry {
  readonly kind: 'link';
  readonly target: string;
}

export interface EmptyDirectory extends Entry {
  readonly kind: 'directory';
}

export type OutputFile =
  CopiedFile | TranslatedFile | KernelFile | SupportFile | SymbolicLink | EmptyDirectory;

export interface Summary {
  readonly sourceFiles: number;
  readonly changedFiles: number;
  readonly kernels: number;
  readonly directives: {
    readonly found: number;
    readonly translated: number;
    readonly hostFallback: number;
    readonly left: number;
  };
  /** Directives that were left or run on the host, by the code of the diagnostic, most first. */
  readonly causes: readonly { readonly code: string; readonly directives: number }[];
  readonly errors: number;
  readonly warnings: number;
}

export interface Translation {
  /** 0: all done. 1: something is untranslated. 2: a file could not be read. */
  readonly exitStatus: 0 | 1 | 2;
  /** The directory that the output tree mirrors. Absolute. */
  readonly root: string;
  readonly options: TargetOptions;
  /** In order of file and line. */
  readonly diagnostics: readonly Diagnostic[];
  readonly regions: readonly RegionReport[];
  readonly summary: Summary;
  readonly plan: BuildPlan;
  /** For each source that uses OpenACC, the headers, modules and other sources that it was translated with. Paths are absolute. */
  readonly dependencies: ReadonlyMap<string, readonly string[]>;
  /** Absolute paths of the sources whose translation, or that of a header of theirs, has an error. */
  readonly failedSources: ReadonlySet<string>;
  /** The whole output tree, in order of path. */
  readonly files: readonly OutputFile[];
}

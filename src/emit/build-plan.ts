/** What the build files of an output tree are made from. Plain data. */

import type { Language } from '../ir/source.js';
import type { BuildFacts, ReadOptions } from '../ir/unit.js';

export interface BuildSource extends BuildFacts {
  /** Absolute path of the original. */
  readonly originalPath: string;
  /** Below the output tree. C++ that holds kernels has the extension `.cu` or `.hip`. */
  readonly outputPath: string;
  readonly language: Language;
  /** Kernel files that it needs, below the output tree. Those of a header are listed by every file that includes it. */
  readonly kernelFiles: readonly string[];
  /** As the file was read: include paths are absolute, and those of the original tree. */
  readonly options: ReadOptions;
  /** The same include paths for the translation: relative to the output tree where it mirrors them. */
  readonly outputIncludePaths: readonly string[];
}

export interface BuildPlan {
  readonly target: 'cuda' | 'hip' | 'openmp';
  readonly memory: 'separate' | 'managed' | 'unified';
  /** `--openmp-style host`: nothing is offloaded. */
  readonly hostOnly: boolean;
  readonly usesRuntime: boolean;
  readonly sources: readonly BuildSource[];
}

/** What a caller asks of `verify`. Relative paths are taken from `cwd`. */

import type { SourceOptions } from '../project/options.js';
import type { ProgramResult } from './result.js';

export interface VerifyOptions extends SourceOptions {
  /** The programs to verify, by their names in `bin/`. All by default. */
  readonly programs?: readonly string[];
  /** A translation made earlier, and perhaps edited since, to verify in place of a fresh one. */
  readonly translated?: string;
  /** A new or empty directory to build and run in, which is left for inspection. */
  readonly keep?: string;

  /** `auto`, the default, is the GPU where there is one. */
  readonly device?: 'auto' | 'gpu' | 'cpu';
  /** Whether to compile for a GPU even where the run is on the CPU. True by default. */
  readonly gpuBuild?: boolean;
  /** Whether the emulator checks memory accesses. True by default. */
  readonly check?: boolean;
  /** Count threads, memory sectors and transfers on the emulator, and give advice. */
  readonly profile?: boolean;
  /** The warp width of the emulator, for HIP. 64 by default. */
  readonly warpSize?: 32 | 64;
  /** Added for C and C++, for Fortran, and for the linker, in both builds. */
  readonly cFlags?: readonly string[];
  readonly fortranFlags?: readonly string[];
  readonly linkFlags?: readonly string[];

  /** Each program's arguments. */
  readonly arguments?: readonly string[];
  /** A file to give as standard input. */
  readonly stdin?: string;
  /** Files and directories to copy to where the programs run. */
  readonly inputs?: readonly string[];
  /** The command that starts each program: `['mpirun', '-n', '2']`. */
  readonly launcher?: readonly string[];
  /** Seconds that one run may take. 600 by default; 0 sets no limit. */
  readonly timeout?: number;

  /** Build no original: exit status 0 is the verdict. */
  readonly selfChecking?: boolean;
  /** Files that the programs write, to compare as well. */
  readonly compareFiles?: readonly string[];
  /** Compare the data that regions hand back, even if the outputs agree. */
  readonly compareData?: boolean;
  /** Regular expressions: lines that match are not compared. */
  readonly ignore?: readonly string[];
  readonly relativeTolerance?: number;
  readonly absoluteTolerance?: number;
  readonly ulps?: number;

  /** Told what is being done, as a phrase. */
  readonly onStage?: (stage: string) => void;
  /** Told of each program as it is finished. */
  readonly onProgram?: (result: ProgramResult) => void;
}

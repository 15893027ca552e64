/** The spelling of OpenMP that each compiler runs fastest, and what it accepts. */

export interface CompilerStyle {
  /** Code runs on a device. Otherwise it runs on the host's cores, and nothing is mapped. */
  readonly offloads: boolean;
  /** `simd` is what fills a warp or a vector register. */
  readonly simd: boolean;
  /** The descriptive `loop` construct, in place of `distribute parallel for`. */
  readonly loop: boolean;
  /** `map(present, ...)`, which stops a program whose data is absent. */
  readonly present: boolean;
  /** `map(ompx_hold, ...)`, LLVM's second reference count. */
  readonly hold: boolean;
  /** A Fortran record with allocatable components may stand in a `map` clause. */
  readonly deepRecords: boolean;
}

const PLAIN: CompilerStyle = {
  offloads: true,
  simd: false,
  loop: false,
  present: false,
  hold: false,
  deepRecords: false,
};

export const STYLES = {
  portable: { ...PLAIN, simd: true },
  gcc: { ...PLAIN, simd: true },
  clang: { ...PLAIN, present: true, hold: true, deepRecords: true },
  nvhpc: { ...PLAIN, loop: true, deepRecords: true },
  intel: { ...PLAIN, loop: true, present: true, deepRecords: true },
  host: { ...PLAIN, offloads: false, simd: true },
} satisfies Record<string, CompilerStyle>;

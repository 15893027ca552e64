/** Bounds on preprocessing, far above real code. Past one, the file is refused. */
export const LIMITS = {
  includeDepth: 200,
  /** `#include` lines followed for one file. */
  includes: 100_000,
  conditionalDepth: 256,
  /** Macro calls inside the arguments of macro calls, and parentheses in an `#if`. */
  nesting: 256,
  /** Tokens that one use of a macro may go through. */
  expansionTokens: 1_000_000,
  /** Tokens of one file with its headers, macros expanded. */
  unitTokens: 8_000_000,
  /** Readings of one file under other macro settings. */
  readings: 64,
} as const;

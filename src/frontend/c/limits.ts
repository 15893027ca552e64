/** Limits of the C and C++ parser. Code past one is treated as code that does not parse. */

/** Statements, declarations and brackets inside one another. An `else if` counts as a level. */
export const MAX_NESTING = 400;

/** Operators inside one another in one expression; a sum of n terms is n deep. */
export const MAX_EXPRESSION_DEPTH = 1000;

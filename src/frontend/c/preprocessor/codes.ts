import { defineCodes } from '../../../ir/diagnostic.js';

export const codes = defineCodes({
  'bad-preprocessor-line': 'A `#define`, `#include`, `#if` or `_Pragma` is malformed.',
  'unbalanced-conditional': 'An `#if` has no `#endif`, or an `#else` or `#endif` has no `#if`.',
  'unterminated-comment': 'A comment runs to the end of the file.',
  'bad-macro-call': 'A macro is given the wrong number of arguments, or they are never closed.',
  'error-directive': 'An `#error` line is on under the given flags.',
  'preprocessor-limit': 'Includes, `#if` groups or macros go past a stated limit.',
  'unreachable-branch': 'No setting of macros turns on an `#if` branch that holds directives.',
  'too-many-configurations': 'The `#if` branches around the directives need too many readings.',
});

import { defineCodes } from '../../../ir/diagnostic.js';

export const codes = defineCodes({
  'section-length': 'A section of a pointer has no length.',
  'directive-in-macro': 'A macro holds a directive together with code that does not belong to it.',
  'hidden-global': 'A routine uses a global that host code cannot name where the region stands.',
});

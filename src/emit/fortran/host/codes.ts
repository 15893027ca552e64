import { defineCodes } from '../../../ir/diagnostic.js';

export const codes = defineCodes({
  'no-place-for-calls':
    'Fortran has no legal place for the calls that a directive becomes: a pure procedure, a shared label, a jump inside another statement.',
  'inaccessible-variable':
    'A region needs a variable of a device routine, which its own procedure cannot name.',
});

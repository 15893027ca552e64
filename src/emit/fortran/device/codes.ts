import { defineCodes } from '../../../ir/diagnostic.js';

export const codes = defineCodes({
  'fortran-device-type': 'A Fortran type or kind has no counterpart in a kernel.',
  'fortran-device-intrinsic':
    'An intrinsic procedure, or this use of it, is not translated in kernels.',
  'fortran-device-array': 'An array expression or argument cannot be turned into loops.',
  'fortran-device-statement': 'A Fortran statement or expression has no translation in kernels.',
});

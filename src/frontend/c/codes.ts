import { defineCodes } from '../../ir/diagnostic.js';

export const codes = defineCodes({
  'misplaced-directive': 'A directive stands where C or C++ allows none, or lacks its statement.',
  'bad-clause-expression': 'An expression or a variable in a clause does not parse.',
  'undeclared-name': 'A clause names something that no declaration in scope introduces.',
});

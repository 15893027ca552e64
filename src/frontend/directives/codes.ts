import { defineCodes } from '../../ir/diagnostic.js';

export const codes = defineCodes({
  'unknown-directive': 'The word after `acc` names no OpenACC 3.3 directive.',
  'unknown-clause': 'A clause is not part of OpenACC 3.3, or its directive does not take it.',
  'malformed-clause': "A clause's arguments do not follow its grammar.",
  'conflicting-clauses':
    'A directive has clauses that exclude each other, or lacks one that it needs.',
  'vendor-extension': "A directive or clause of one vendor's compiler has no translation.",
  'vendor-spelling': "A vendor's spelling was read as the nearest standard clause.",
});

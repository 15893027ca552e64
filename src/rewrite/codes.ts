import { defineCodes } from '../ir/diagnostic.js';

export const codes = defineCodes({
  'no-rule': 'The target has no translation for a directive or a clause.',
  'overlapping-edits':
    'Two translations need to change the same text, as when one macro holds several directives.',
  'outside-sources':
    'A directive stands in a header that is not among the sources, so it cannot be rewritten.',
});

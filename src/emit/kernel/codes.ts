import { defineCodes } from '../../ir/diagnostic.js';

export const codes = defineCodes({
  'private-extent': 'A private or reduced array has no known size.',
  'bad-reduction': 'A reduction is over a type that has no element-wise reduction.',
});

import { defineCodes } from '../ir/diagnostic.js';

export const codes = defineCodes({
  'not-a-loop': 'A `loop` directive is not followed by as many loops as it needs.',
  'loop-in-order': 'A loop that a directive calls parallel has a form that can only run in order.',
  'loop-dependence':
    'A directive calls a loop parallel, but its iterations provably depend on each other: the original has a race.',
  'default-none': 'Under `default(none)`, a variable has no clause.',
  'unknown-extent':
    'A region uses a pointer whose data is not on the device, and whose extent nothing gives.',
  'element-or-length':
    'A data clause names one element, `a[n]`, where a section of that length seems to be meant.',
  'lost-value':
    'A region assigns a scalar that is read after it, but OpenACC gives the region its own copy.',
  'bad-item': 'A clause names something that it cannot move or privatise.',
  'bad-atomic': 'The statement after `atomic` has none of the forms that its clause allows.',
  'host-call': 'Device code calls a procedure that has no device version.',
  'host-only': 'Device code holds a statement or an expression that only the host can run.',
  'unknown-type': 'Device code uses a variable whose type could not be read.',
  'misplaced-directive': 'A directive stands where OpenACC does not allow it.',
  'leaves-region': 'A jump leaves a region that it may not leave.',
});

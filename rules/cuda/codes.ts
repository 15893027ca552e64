import { defineCodes } from '../../src/ir/diagnostic.js';

export const codes = defineCodes({
  'explicit-data':
    'Under `--data explicit`, a lifetime needs the present table, or its independence is not proven.',
  'host-fallback':
    'Under `--fallback host`, a region that could not be translated runs on the host.',
  'long-double': 'Device code uses `long double`, which a GPU computes as `double`.',
  'queue-side-effect': 'The argument of `async` or `wait` has a side effect.',
  'device-type':
    '`init`, `shutdown` or `set` names a kind of device that the output cannot select.',
});

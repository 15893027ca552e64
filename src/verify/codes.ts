import { defineCodes } from '../ir/diagnostic.js';

export const codes = defineCodes({
  'host-pointer': 'A kernel reads or writes host memory.',
  'out-of-bounds': 'A kernel reads or writes outside the section that is on the device.',
  'uninitialized-read': 'Device memory is read that was never written or copied in.',
  race: 'Two threads use one element, at least one of them writing, in no fixed order.',
  'divergent-barrier': 'Only some threads of a gang reach a barrier.',
  'missing-wait': 'The host uses data whose asynchronous copy has not been waited for.',
  'device-memory-on-host': 'Host code reads or writes through a device address.',
  'invalid-access': 'A kernel uses an address that belongs to no allocation.',
  uncoalesced: "Neighbouring threads use distant elements, so a warp's request needs many sectors.",
  'little-parallelism': 'A kernel runs on too few threads to fill a GPU.',
  'needless-transfer': 'Data is copied again and again to a side that already has it.',
});

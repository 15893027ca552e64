import { defineCodes } from '../../../ir/diagnostic.js';

export const codes = defineCodes({
  'unknown-type': 'Device code needs a type that no header that was found declares.',
  'unnamed-type': 'A kernel needs a type that cannot be named outside its function or class.',
  'unsupported-c': 'Device code uses a feature of C or C++ that a CUDA kernel cannot hold.',
  'passed-lambda': 'A lambda that is passed to a region cannot be copied to the device.',
  'stale-capture': 'A region calls a lambda whose captured copy may differ from the variable.',
});

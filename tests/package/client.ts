// A user of the installed package. scripts/check-package.sh compiles it strictly and runs it.
import { translate, UsageError, verify, type Translation } from 'acc2cuda';

const translation: Translation = await translate({ sources: ['example'], target: 'hip' });
if (translation.summary.kernels === 0) throw new Error('the example gave no kernel');
if (typeof verify !== 'function') throw new Error('verify is not exported');

// @ts-expect-error The types know the targets.
const refusal = await translate({ sources: ['example'], target: 'opencl' }).catch((error) => error);
if (!(refusal instanceof UsageError)) throw new Error('an unknown target was accepted');

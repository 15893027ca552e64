/** Histograms that each block counts in shared memory, with the helper of `tally.cuh`. */

import { atomicOf } from '../../analysis/atomic.js';
import type { Tally } from '../../analysis/tallies.js';
import type { Writer } from '../writer.js';
import type { DeviceFunction } from './device-function.js';
import { WRITABLE } from './storage.js';

/** Prints a nest, which no thread may leave early, with its tallies around it. */
export function tallyAround(
  tallies: readonly Tally[],
  fn: DeviceFunction,
  out: Writer,
  nest: () => void,
): void {
  const closings = tallies.map(({ variable, bins, updates }) => {
    const array = fn.scope.array(variable, WRITABLE);
    const [name, data] = [fn.companion(variable, 'tally'), array.data(fn.name(variable))];
    out
      .line(`__shared__ acc2cuda::tally<${array.elementType}, ${String(bins)}> ${name};`)
      .line(`${name}.open();`);
    fn.sharedBytes += 8 * bins;
    for (const update of updates) {
      const { target, simple } = atomicOf(update);
      if (simple)
        fn.staged.set(
          update,
          `${name}.add(${data}, &${fn.expression(target)}, ${fn.expression(simple.operand)});`,
        );
    }
    return `${name}.close(${data});`;
  });
  nest();
  out.each(closings);
}

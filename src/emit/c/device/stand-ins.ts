/**
 * In C++, names of `std::complex` types become the runtime's own complex type: nvcc accepts the
 * standard one in a kernel, and then drops its arithmetic without a word.
 */

import { afterTemplateArguments } from '../../../frontend/c/names.js';
import type { Patches } from './patches.js';
import { hasStandIn } from './shapes.js';
import type { Excerpt } from './text.js';
import type { TypePrinter } from './types.js';

export function respellStandIns(
  { list, from, to }: Excerpt,
  patches: Patches,
  types: TypePrinter,
): void {
  for (let at = from; at < to; at++) {
    if (patches.replaced.has(at)) continue;
    const entity = list.entities.get(at);
    if (entity?.kind === 'type' && hasStandIn(entity.type) && !entity.isTemplate) {
      patches.replace({ from: at, to: at + 1 }, types.name(entity.type));
    } else if (
      !entity &&
      list.text(at) === 'complex' &&
      afterTemplateArguments(list, at + 1, false) !== undefined
    ) {
      patches.replace(
        { from: list.text(at - 2) === 'std' ? at - 2 : at, to: at + 1 },
        'acc2cuda::complex',
      );
    }
  }
}

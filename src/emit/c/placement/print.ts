/** Prints entries inside their `#if` groups. */

import type { Entry } from './entry.js';
import { printInSkeleton } from './skeleton.js';

export function printEntries(entries: readonly Entry[]): string {
  return printInSkeleton(
    entries.map(({ kind, text, path }) => ({
      text,
      path,
      standsApart: kind === 'piece' || (kind === 'type' && text.includes('\n')),
    })),
  );
}

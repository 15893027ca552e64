/** Calls of the OpenACC API stay as they are, and link with the shipped runtime. This finds those that would not. */

import { readFileSync } from 'node:fs';
import type { Analyses } from '../../src/analysis/analyses.js';
import { callsIn } from '../../src/analysis/calls.js';
import type { Diagnostic } from '../../src/ir/diagnostic.js';
import { packagePath } from '../../src/ir/package-root.js';
import { contains } from '../../src/ir/source.js';
import { codes } from './codes.js';

let declared: ReadonlySet<string> | undefined;

/** The runtime's own header is the list. */
function isDeclared(name: string): boolean {
  declared ??= new Set(
    readFileSync(packagePath('runtime-headers', 'openacc.h'), 'utf8').match(/\b(cray_)?acc_\w+/g),
  );
  return declared.has(name);
}

export function unknownApiCalls({ unit, calls }: Analyses): Diagnostic[] {
  const unknown = unit.mentions.filter(({ kind, name }) => kind === 'name' && !isDeclared(name));
  return unit.procedures
    .filter(({ span }) => unknown.some((mention) => contains(span, mention.span)))
    .flatMap(({ body }) => callsIn(body))
    .filter(
      (call) =>
        unknown.some(({ name }) => name === call.name) &&
        call.callee.kind !== 'indirect' &&
        calls.definitions(call).length === 0,
    )
    .map(({ name, span }) =>
      codes.error(
        'unknown-routine',
        span,
        `\`${name}\` is not an OpenACC routine that the runtime provides`,
        'replace the call, or add the file that defines it to the sources',
      ),
    );
}

/** What building a file takes, from its classified statements alone. */

import type { BuildFacts } from '../../ir/unit.js';
import { findMentions } from './mentions.js';
import { parentOfSubmodule, type Reading } from './reading.js';
import { isKnownModule } from './scopes/known-modules.js';

const USE = /^[ \t]*(?:!\$[ \t]+)?use(?:[ \t]*(?:,[ \t]*\w+[ \t]*)?::|[ \t])[ \t]*([\w$]+)/gim;
const DIRECTIVE = /^(?:[ \t]*!|[c*])\$acc/im;

/** Those of `#if` branches that are off too, since the build may turn them on. */
function usedModules({ file, scanned, structure }: Reading): string[] {
  const used = scanned.statements
    .filter(({ keyword }) => keyword === 'use')
    .map(({ restText }) => /^(?:.*?::)?\s*([\w$]+)/.exec(restText)?.[1]);
  const anywhere = [...file.text.matchAll(USE)].map((match) => match[1]?.toLowerCase());
  const parents = structure.units
    .filter(({ kind }) => kind === 'submodule')
    .flatMap((unit) => parentOfSubmodule(unit).split(':'));
  return [...new Set([...used, ...anywhere, ...parents])].filter((name) => name !== undefined);
}

/** Whether a module that the file uses, at any remove, has a `declare`. */
function seesDeclare(reading: Reading, seen = new Set<Reading>()): boolean {
  if (seen.has(reading)) return false;
  seen.add(reading);
  if (
    reading.scanned.statements.some(
      ({ keyword, restText }) => keyword === 'acc' && restText.startsWith('declare'),
    )
  )
    return true;
  return usedModules(reading).some((name) => {
    const found = isKnownModule(name) ? undefined : reading.findModule(name);
    return found !== undefined && seesDeclare(found[0], seen);
  });
}

function reachesOpenAcc(reading: Reading): boolean {
  const { file, preprocessor, scanned, form, program } = reading;
  const files = [file, ...preprocessor.included];
  if (scanned.statements.some(({ keyword }) => keyword === 'acc')) return true;
  if (files.some((each) => DIRECTIVE.test(each.text) || findMentions(each, form).length > 0))
    return true;
  // An array that a module declares on the device is followed wherever it is allocated.
  return /allocate/i.test(file.text) && program.othersUseOpenAcc(file) && seesDeclare(reading);
}

export function survey(reading: Reading): BuildFacts & { readonly reachesOpenAcc: boolean } {
  const { units } = reading.structure;
  const definesModules = units
    .filter(({ kind }) => kind.endsWith('module'))
    .map(({ name }) => name);
  return {
    hasMain: units.some(({ kind, closing }) => kind === 'program' && closing !== undefined),
    definesModules,
    usesModules: usedModules(reading).filter((name) => !definesModules.includes(name)),
    systemHeaders: [...reading.preprocessor.absent],
    usesOpenMp: reading.scanned.usesOpenMp,
    reachesOpenAcc: reachesOpenAcc(reading),
  };
}

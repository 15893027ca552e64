/**
 * Finds values of macros under which some `#if` conditions come out as wanted. It changes as few
 * macros as it can, and tries the values that the conditions themselves suggest. It knows nothing
 * of C beyond `#if` expressions, so it serves Fortran too.
 */

import { Refusal } from '../../../ir/diagnostic.js';
import { evaluateCondition } from './condition.js';
import type { Guard } from './guards.js';
import { macroFromFlag, overlay, type MacroLookup } from './macros.js';
import type { Macro } from './result.js';

/** Macros to define, and with no value to undefine. */
export type Setting = readonly { readonly name: string; readonly value?: string }[];

/** These hold for every build of the translation, so no setting changes them. */
const FIXED = new Set(['_OPENACC', '__cplusplus', '__STDC__', '__LINE__', 'defined']);
const MAX_TRIALS = 4000;

interface Choice {
  readonly name: string;
  readonly values: readonly (string | undefined)[];
}

export function satisfies(guards: readonly Guard[], macros: MacroLookup): boolean {
  try {
    return guards.every(({ tokens, holds }) => evaluateCondition(tokens, macros) === holds);
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

/** The macros that the guards name, each with whether its value counts or only its being defined. */
function variablesOf(guards: readonly Guard[], macros: MacroLookup): Map<string, boolean> {
  const variables = new Map<string, boolean>();
  for (const { tokens } of guards) {
    tokens.forEach(({ kind, text }, at) => {
      if (kind !== 'identifier' || FIXED.has(text)) return;
      if (tokens[at + 1]?.text !== '(') {
        const before = tokens[at - 1]?.text === '(' ? tokens[at - 2] : tokens[at - 1];
        variables.set(text, (variables.get(text) ?? false) || before?.text !== 'defined');
      } else if (macros.get(text)?.parameters) {
        for (const inner of macros.get(text)?.body ?? []) {
          const isParameter = macros.get(text)?.parameters?.includes(inner.text);
          const isFree = inner.kind === 'identifier' && !isParameter && !FIXED.has(inner.text);
          if (isFree) variables.set(inner.text, true);
        }
      }
    });
  }
  return variables;
}

/** The integers that the guards compare with, and their neighbours. */
function suggestedValues(guards: readonly Guard[], macros: MacroLookup): string[] {
  const tokens = guards.flatMap((guard) => guard.tokens);
  const spelled = [...tokens, ...tokens.flatMap(({ text }) => macros.get(text)?.body ?? [])];
  const numbers = spelled
    .filter(({ kind }) => kind === 'number')
    .map(({ text }) => Number(text.replace(/[uUlL]+$/, '')))
    .filter((number) => Number.isSafeInteger(number));
  const near = [1, 0, ...numbers, ...numbers.flatMap((number) => [number + 1, number - 1]), 2, -1];
  const characters = spelled.filter(({ kind }) => kind === 'character').map(({ text }) => text);
  return [...new Set([...near.map(String), ...characters])];
}

function* settingsOfSize(choices: readonly Choice[], size: number): Generator<Setting> {
  if (size === 0) {
    yield [];
    return;
  }
  for (const [index, { name, values }] of choices.slice(0, choices.length - size + 1).entries()) {
    for (const value of values) {
      for (const rest of settingsOfSize(choices.slice(index + 1), size - 1)) {
        yield [value === undefined ? { name } : { name, value }, ...rest];
      }
    }
  }
}

export function macrosOfSetting(setting: Setting): Map<string, Macro | undefined> {
  return new Map(
    setting.map(({ name, value }) => [
      name,
      value === undefined ? undefined : macroFromFlag(name, value),
    ]),
  );
}

/** The smallest change to `macros` that satisfies `guards`, if one is found. */
export function findSetting(guards: readonly Guard[], macros: MacroLookup): Setting | undefined {
  const suggested = suggestedValues(guards, macros);
  const choices = [...variablesOf(guards, macros)].map(([name, valueCounts]): Choice => {
    const isDefined = macros.get(name) !== undefined;
    if (!valueCounts) return { name, values: [isDefined ? undefined : '1'] };
    return { name, values: isDefined ? [...suggested, undefined] : suggested };
  });
  let trials = 0;
  for (let size = 0; size <= choices.length; size++) {
    for (const setting of settingsOfSize(choices, size)) {
      if (satisfies(guards, overlay(macros, macrosOfSetting(setting)))) return setting;
      if (++trials > MAX_TRIALS) return undefined;
    }
  }
  return undefined;
}

/** Reads the JSON files that steer a run, however they were saved. */

import { readFileSync } from 'node:fs';
import { readText } from './text-file.js';
import { causeOf, UsageError } from './usage-error.js';

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isStrings(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}

/** V8 gives the place of a syntax error as an offset. */
function withLine(message: string, text: string): string {
  return message.replace(/ in JSON at position (\d+).*| at position (\d+).*/, (_, a, b) => {
    const line = text.slice(0, Number(a ?? b)).split('\n').length;
    return ` on line ${String(line)}`;
  });
}

export function readJson(path: string, help: string): unknown {
  let text;
  try {
    ({ text } = readText(readFileSync(path)));
  } catch (error) {
    throw new UsageError(`cannot read ${path}: ${causeOf(error)}`, help);
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new UsageError(`${path} is not valid JSON: ${withLine(causeOf(error), text)}`, help);
  }
}

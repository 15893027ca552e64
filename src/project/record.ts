/**
 * The record that an output tree holds of itself. Its hashes tell the files that a later run may
 * replace from those that the user has edited, and its sources let a translated tree be translated
 * again without change. It holds no time, so it changes only when the tree does.
 */

import { createHash } from 'node:crypto';
import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import type { BuildFacts, ReadOptions } from '../ir/unit.js';
import { isObject, isStrings, readJson } from './json-file.js';
import { UsageError } from './usage-error.js';

export const RECORD_NAME = '.acc2cuda-record.json';
const RECORD_VERSION = 1;
const HASH_DIGITS = 20;

/** What building a source takes. */
export interface RecordedSource extends BuildFacts {
  readonly kernelFiles: readonly string[];
  readonly includePaths: readonly string[];
  readonly macros: ReadOptions['macros'];
  /** Its name before the translation, where that differs. */
  readonly renamedFrom?: string;
  /** Whether it was translated without an error. */
  readonly complete: boolean;
}

export interface OutputRecord {
  readonly target: string;
  readonly usesRuntime: boolean;
  /** The runtime and the build files. */
  readonly supportFiles: readonly string[];
  /** Keys are paths below the tree. */
  readonly sources: ReadonlyMap<string, RecordedSource>;
  readonly hashes: ReadonlyMap<string, string>;
}

export function hashOf(bytes: Uint8Array | string): string {
  return createHash('sha256').update(bytes).digest('hex').slice(0, HASH_DIGITS);
}

export function hashOfLink(target: string): string {
  return hashOf(`\0link\0${target}`);
}

const chunk = Buffer.allocUnsafe(2 ** 16);

/** In pieces, since data files among the sources may be larger than memory. */
export function hashOfFile(path: string): string {
  const hash = createHash('sha256');
  const descriptor = openSync(path, 'r');
  try {
    for (let size; (size = readSync(descriptor, chunk)) > 0;) hash.update(chunk.subarray(0, size));
  } finally {
    closeSync(descriptor);
  }
  return hash.digest('hex').slice(0, HASH_DIGITS);
}

/** One line for each entry, so that two branches that change different files merge. */
function printEntries(entries: ReadonlyMap<string, unknown>): string {
  const lines = [...entries].map(
    ([path, value]) => `\n    ${JSON.stringify(path)}: ${JSON.stringify(value)}`,
  );
  return `{${lines.join(',')}\n  }`;
}

export function printRecord(record: OutputRecord): string {
  const fields = [
    `"version": ${String(RECORD_VERSION)}`,
    `"target": ${JSON.stringify(record.target)}`,
    `"usesRuntime": ${String(record.usesRuntime)}`,
    `"supportFiles": ${JSON.stringify(record.supportFiles)}`,
    `"sources": ${printEntries(record.sources)}`,
    `"hashes": ${printEntries(record.hashes)}`,
  ];
  return `{\n  ${fields.join(',\n  ')}\n}\n`;
}

function isMacro(value: unknown): boolean {
  return (
    isObject(value) && typeof value.name === 'string' && typeof (value.value ?? '') === 'string'
  );
}

function isRecordedSource(value: unknown): value is RecordedSource {
  if (!isObject(value)) return false;
  const { kernelFiles, includePaths, definesModules, usesModules, systemHeaders, macros } = value;
  const lists = [kernelFiles, includePaths, definesModules, usesModules, systemHeaders];
  const isName = typeof (value.renamedFrom ?? '') === 'string';
  return isName && lists.every(isStrings) && Array.isArray(macros) && macros.every(isMacro);
}

/** Paths of a record are deleted once stale, so none may lead out of the tree. */
function staysInside(path: string): boolean {
  return path.split(/[/\\]/).every((part) => part !== '' && part !== '..' && part !== '.git');
}

function entriesOf<Value>(
  json: unknown,
  accepts: (value: unknown) => value is Value,
): Map<string, Value> | undefined {
  if (!isObject(json)) return undefined;
  const entries = new Map<string, Value>();
  for (const [path, value] of Object.entries(json)) {
    if (!accepts(value)) return undefined;
    if (staysInside(path)) entries.set(path, value);
  }
  return entries;
}

export function readRecord(directory: string): OutputRecord | undefined {
  const path = join(directory, RECORD_NAME);
  if (!existsSync(path)) return undefined;
  const help = 'restore it from version control, or delete it and pass --force';
  const json = readJson(path, help);
  const { version, target, usesRuntime, supportFiles, ...tables } = isObject(json) ? json : {};
  if (typeof version === 'number' && version > RECORD_VERSION) {
    throw new UsageError(`${path} was written by a later release`, 'upgrade acc2cuda');
  }
  const sources = entriesOf(tables.sources, isRecordedSource);
  const hashes = entriesOf(tables.hashes, (value) => typeof value === 'string');
  if (typeof target !== 'string' || !isStrings(supportFiles) || !sources || !hashes) {
    throw new UsageError(`${path} is damaged`, help);
  }
  return { target, usesRuntime: usesRuntime === true, supportFiles, sources, hashes };
}

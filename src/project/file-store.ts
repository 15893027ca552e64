/** Reads and decodes each file once. */

import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { SourceFile } from '../ir/source.js';
import type { FileReader } from '../ir/unit.js';
import { displayPathOf, outputPathOf, type Layout } from './layout.js';
import { isWithin } from './paths.js';
import { readText, type TextFile } from './text-file.js';
import { causeOf, errorCode } from './usage-error.js';

export const MAX_FILE_MEBIBYTES = 32;
const MAX_LINKS_IN_PATH = 40;

export interface StoredFile extends SourceFile, TextFile {}

function load(path: string): TextFile | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) return undefined;
  if (stats.size > MAX_FILE_MEBIBYTES * 2 ** 20) {
    throw new Error(`it is larger than the limit of ${String(MAX_FILE_MEBIBYTES)} MiB`);
  }
  return readText(readFileSync(path));
}

export class FileStore implements FileReader {
  /** Why each file that exists could not be read. */
  readonly failures = new Map<string, string>();
  private readonly files = new Map<string, StoredFile | undefined>();
  private readonly layout: Layout;

  constructor(layout: Layout) {
    this.layout = layout;
  }

  read(path: string): StoredFile | undefined {
    const known = this.files.get(path);
    if (known !== undefined || this.files.has(path)) return known;
    const identity = this.identityOf(resolve(path));
    const file = identity === path ? this.open(path) : this.read(identity);
    this.files.set(path, file);
    return file;
  }

  private identityOf(path: string, linksLeft = MAX_LINKS_IN_PATH): string {
    const { aliases } = this.layout;
    if (aliases.size === 0 || linksLeft === 0) return path;
    for (let prefix = path; prefix !== dirname(prefix); prefix = dirname(prefix)) {
      const target = aliases.get(prefix);
      if (target) return this.identityOf(target + path.slice(prefix.length), linksLeft - 1);
    }
    return path;
  }

  private open(path: string): StoredFile | undefined {
    const { layout } = this;
    if (layout.hiddenDirectory && isWithin(path, layout.hiddenDirectory)) return undefined;
    try {
      const text = load(path);
      if (!text) return undefined;
      const displayPath = displayPathOf(layout, path);
      return { path, displayPath, outputPath: outputPathOf(layout, path), ...text };
    } catch (error) {
      const code = errorCode(error);
      if (code !== 'ENOTDIR' && code !== 'ENAMETOOLONG') this.failures.set(path, causeOf(error));
      return undefined;
    }
  }
}

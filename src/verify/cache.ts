/** The directory in which builds share the compiled runtime and emulator. */

import { accessSync, constants, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

const KEPT_FOR_MS = 30 * 24 * 3600 * 1000;
/** As `cache.mk` names them. */
const PART = /^(runtime|emulator|fortran)-\d+-\d+$/;

export function cachePath(): string {
  const { ACC2CUDA_CACHE: chosen, XDG_CACHE_HOME: base } = process.env;
  return resolve(chosen || join(base || join(homedir(), '.cache'), 'acc2cuda'));
}

/** Makes the cache and drops its old parts. Undefined where it cannot be written: builds then do without. */
export function openCache(): string | undefined {
  const cache = cachePath();
  try {
    mkdirSync(cache, { recursive: true });
    accessSync(cache, constants.W_OK);
    for (const name of readdirSync(cache).filter((entry) => PART.test(entry))) {
      const part = join(cache, name);
      const isOld = Date.now() - statSync(part).mtimeMs > KEPT_FOR_MS;
      if (isOld) rmSync(part, { recursive: true, force: true });
    }
    return cache;
  } catch {
    return undefined;
  }
}

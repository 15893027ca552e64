/** Where files stand: in the sources, in the output tree, and in messages. Plain data. */

import { basename } from 'node:path';
import { isWithin, relativePath } from './paths.js';

/** Holds the copies of include directories that lie outside the sources and need changes. */
const EXTERNAL_DIRECTORY = 'acc2cuda-include';

export interface ExternalDirectory {
  readonly path: string;
  readonly outputPath: string;
}

export interface Layout {
  /** The directory that the output tree mirrors. */
  readonly root: string;
  /** Messages name files relative to this directory, or by absolute paths if there is none. */
  readonly displayBase?: string;
  readonly externalDirectories: readonly ExternalDirectory[];
  /** Symbolic links that stay links, with their real targets: a file has one identity. */
  readonly aliases: ReadonlyMap<string, string>;
  /** The runtime of an earlier translation, which is not read as the user's code. */
  readonly hiddenDirectory?: string;
}

export function externalDirectories(root: string, paths: Iterable<string>): ExternalDirectory[] {
  const taken = new Set<string>();
  const outside = [...new Set(paths)].filter((path) => !isWithin(path, root));
  return outside
    .filter((path) => !outside.some((other) => other !== path && isWithin(path, other)))
    .map((path) => {
      let name = basename(path);
      for (let n = 2; taken.has(name); n++) name = `${basename(path)}-${String(n)}`;
      taken.add(name);
      return { path, outputPath: `${EXTERNAL_DIRECTORY}/${name}` };
    });
}

export function externalDirectoryOf(layout: Layout, path: string): ExternalDirectory | undefined {
  if (isWithin(path, layout.root)) return undefined;
  return layout.externalDirectories.find((directory) => isWithin(path, directory.path));
}

/** The root's own is `.`. */
export function outputPathOf(layout: Layout, path: string): string | undefined {
  if (isWithin(path, layout.root)) return relativePath(layout.root, path) || '.';
  const directory = externalDirectoryOf(layout, path);
  if (!directory) return undefined;
  const below = relativePath(directory.path, path);
  return below ? `${directory.outputPath}/${below}` : directory.outputPath;
}

export function displayPathOf(layout: Pick<Layout, 'displayBase'>, path: string): string {
  return layout.displayBase === undefined ? path : relativePath(layout.displayBase, path) || '.';
}

import { preprocess, type Preprocessed } from '../../src/frontend/c/preprocessor/index.js';
import type { SourceFile } from '../../src/ir/source.js';
import type { FileReader, ReadOptions } from '../../src/ir/unit.js';

export interface Project extends FileReader {
  file(name: string): SourceFile;
  readonly options: ReadOptions;
}

/** Files in memory, below `/project`, with `include/` on the include path. */
export function projectOf(
  texts: Readonly<Record<string, string>>,
  macros: ReadOptions['macros'] = [],
): Project {
  const files = new Map(
    Object.entries(texts).map(([name, text]) => {
      const path = `/project/${name}`;
      return [path, { path, displayPath: name, outputPath: name, text }];
    }),
  );
  return {
    read: (path) => files.get(path),
    file: (name) => files.get(`/project/${name}`)!,
    options: { includePaths: ['/project/include'], macros, deviceTypes: [] },
  };
}

export function readMain(project: Project): Preprocessed {
  return preprocess(project.file('main.c'), 'c', project.options, project);
}

export function read(text: string, macros: ReadOptions['macros'] = []): Preprocessed {
  return readMain(projectOf({ 'main.c': text }, macros));
}

export function words({ tokens }: Pick<Preprocessed, 'tokens'>): string {
  return tokens.map(({ text }) => text).join(' ');
}

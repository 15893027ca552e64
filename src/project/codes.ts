import { defineCodes, type Diagnostic, type Severity } from '../ir/diagnostic.js';
import { displayPathOf, type Layout } from './layout.js';

export const codes = defineCodes({
  'ambiguous-definition': 'Two files that are equally near define a procedure that a region calls.',
  'conflicting-header':
    'Two sources that include one header need different translations of the same text.',
  'forced-include': 'A compile command names a header with `-include`, which is not read.',
  'header-outside-sources':
    'A header needs changes, and the output tree has no place for it where its includer looks.',
  'internal-error': 'The translator failed on this file. The other files are not affected.',
  'left-untranslated':
    'A file of an earlier translation still has regions that were not translated.',
  'output-collision': 'A new or renamed file would take the name of another file.',
  'skipped-output': 'A directory among the sources holds an earlier translation, and is left out.',
  'stale-output': 'A file of a committed translation is not what the sources translate to.',
  'stray-directive': 'A file has directives, and no source that was translated includes it.',
  'unreadable-file': 'A file cannot be opened, is not text, or is past the size limit.',
  'untranslated-template':
    'A template from which a build makes sources has directives. It is copied as it is.',
  'unsupported-nesting': 'Code is nested so deeply that the translator runs out of stack.',
});

type Code = keyof typeof codes.meanings;

/** A diagnostic about a file as a whole. */
export function aboutFile(
  severity: Severity,
  code: Code,
  displayPath: string,
  message: string,
  help: string,
): Diagnostic {
  const file = { path: displayPath, displayPath, text: '' };
  return codes[severity](code, { file, start: 0, end: 0 }, message, help);
}

export function unreadable(
  layout: Pick<Layout, 'displayBase'>,
  path: string,
  cause: string,
): Diagnostic {
  const help = 'mend the file, or leave it out with --exclude';
  return aboutFile(
    'error',
    'unreadable-file',
    displayPathOf(layout, path),
    `cannot read it: ${cause}`,
    help,
  );
}

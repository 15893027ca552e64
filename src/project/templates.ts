/** Files from which a build makes sources. They cannot be read as code, so their directives stay. */

import type { Diagnostic } from '../ir/diagnostic.js';
import { codes } from './codes.js';
import { headerLanguage, sourceLanguage } from './languages.js';
import { directiveLines, guessLanguage } from './lexical.js';
import type { Project } from './workspace.js';

const TEMPLATE_SUFFIX = /\.(?:in|m4|j2|jinja2?|mako|tmpl|tpl|template|cmake)$/i;
const TEMPLATE_LANGUAGE = /\.(?:fypp|hypp)$/i;

function isTemplate(path: string): boolean {
  const made = path.replace(TEMPLATE_SUFFIX, '');
  const makesCode = made !== path && (sourceLanguage(made) ?? headerLanguage(made)) !== undefined;
  return makesCode || TEMPLATE_LANGUAGE.test(path);
}

export function templateWarnings({ listing, store }: Project): Diagnostic[] {
  return listing.files.filter(isTemplate).flatMap((path) => {
    const file = store.read(path);
    const first = file && directiveLines(file.text, guessLanguage(file.text))[0];
    if (!first) return [];
    return codes.warning(
      'untranslated-template',
      { file, ...first },
      'this file is not plain C, C++ or Fortran, and is copied with its directives',
      'translate the sources that your build makes from it',
    );
  });
}

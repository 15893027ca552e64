/** What building a file takes, from its tokens alone. */

import type { BuildFacts, FileReader } from '../../../ir/unit.js';
import { DirectiveSearch } from './directive-search.js';
import type { Preprocessed } from './result.js';
import type { Token } from './token.js';

/** `main(...)` outside all braces, and no mere prototype. */
function definesMain(tokens: readonly Token[]): boolean {
  let depth = 0;
  return tokens.some(({ kind, text }, at) => {
    if (kind === 'punctuator') depth += text === '{' ? 1 : text === '}' ? -1 : 0;
    if (text !== 'main' || depth !== 0 || tokens[at + 1]?.text !== '(') return false;
    let next = at + 2;
    for (let open = 1; open > 0 && next < tokens.length; next++) {
      if (tokens[next]?.text === '(') open++;
      else if (tokens[next]?.text === ')') open--;
    }
    return tokens[at - 1]?.text !== '::' && tokens[next]?.text !== ';';
  });
}

function reachesOpenAcc(reading: Preprocessed, files: FileReader): boolean {
  if (reading.directives.length > 0 || reading.mentions.length > 0) return true;
  // A file that could not be read to its end may hold directives, and its errors must be shown.
  const isBroken = reading.diagnostics.some(({ severity }) => severity === 'error');
  const sources = [reading.file, ...reading.dependencies];
  if (isBroken && sources.some(({ text }) => /pragma\W+acc\b/i.test(text))) return true;
  const search = new DirectiveSearch(reading, files);
  return (
    search.findsAny || [...search.outlines.values()].some(({ mentions }) => mentions.length > 0)
  );
}

export function survey(
  reading: Preprocessed,
  files: FileReader,
): BuildFacts & { readonly reachesOpenAcc: boolean } {
  const unread = reading.includes.filter(({ header }) => !header);
  return {
    hasMain: definesMain(reading.tokens),
    definesModules: [],
    usesModules: [],
    systemHeaders: [...new Set(unread.map(({ name }) => name))],
    usesOpenMp: reading.pragmas.some(({ text }) => /^omp\b/.test(text)),
    reachesOpenAcc: reachesOpenAcc(reading, files),
  };
}

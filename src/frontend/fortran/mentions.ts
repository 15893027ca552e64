/** What a file says about OpenACC outside its directives, in whatever branch. */

import type { Diagnostic } from '../../ir/diagnostic.js';
import { lineStart, type SourceFile } from '../../ir/source.js';
import type { Mention } from '../../ir/unit.js';
import { codes } from './codes.js';
import type { SourceForm } from './source/form.js';

const WORDS =
  /\b(?:_openacc|(?:openacc|accel)_lib(?:\.h)?|openacc(?:_kinds)?|(?:cray_)?acc_\w+)\b/gi;
const BEFORE_MODULE = /(?:^|;)(?:!\$)?\s*use\b[\s,:]*(?:(?:non_)?intrinsic[\s:]*)?$/i;
const BEFORE_HEADER = /^\s*#?\s*include\s*['"<]$/i;

/** Whether what follows `before` on its line is in a comment or a string. */
function isInert(before: string, { fixed }: SourceForm): boolean {
  if (before.trimStart().startsWith('#')) return false;
  const code = before.replace(/^(?:\s*!|[c*])\$/i, ' ').replace(/'[^']*'|"[^"]*"/g, '');
  return (
    /['"]/.test(code) ||
    (fixed && /^[cd*]/i.test(code)) ||
    code.replace(fixed ? /^ {5}!/ : /^$/, '').includes('!')
  );
}

export function findMentions(file: SourceFile, form: SourceForm): Mention[] {
  const mentions: Mention[] = [];
  for (const { 0: word, index: start } of file.text.matchAll(WORDS)) {
    const name = word.toLowerCase();
    const before = file.text.slice(Math.max(lineStart(file, start), start - 1000), start);
    const span = { file, start, end: start + word.length };
    if (name.endsWith('.h')) {
      if (BEFORE_HEADER.test(before))
        mentions.push({
          kind: 'header',
          name,
          span: { file, start: start - 1, end: span.end + 1 },
        });
    } else if (isInert(before, form)) continue;
    else if (word === '_OPENACC') mentions.push({ kind: 'macro', name: word, span });
    else if (/^(?:cray_)?acc_/.test(name)) mentions.push({ kind: 'name', name, span });
    else if (BEFORE_MODULE.test(before)) mentions.push({ kind: 'module', name, span });
  }
  return mentions;
}

/** Lines that one vendor's compiler reads and all others take for comments. */
export function vendorLines(file: SourceFile): Diagnostic[] {
  return [...file.text.matchAll(/^[ \t]*!(@acc|\$cuf)\b/gim)].map(
    ({ 0: text, 1: sentinel = '', index }) =>
      codes.warning(
        'vendor-sentinel',
        { file, start: index + text.indexOf('!'), end: index + text.length },
        `\`!${sentinel}\` is NVIDIA's extension: this line stays a comment`,
        sentinel.startsWith('@')
          ? 'put the statement under `#ifdef _OPENACC`'
          : 'write the loop with `!$acc parallel loop`',
      ),
  );
}

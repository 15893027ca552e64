/** Spelling paths and flags so that they pass through make and the shell as text. */

import { createHash } from 'node:crypto';

const PLAIN_WORD = /^[\w+./=@:-]+$/;
const PLAIN_PATH = /^\w[\w+.-]*(\/\w[\w+.-]*)*$/;

/** `build.mk` defines these variables. */
const SPECIAL: Readonly<Record<string, string>> = {
  $: '$$',
  '#': '$(HASH)',
  ',': '$(COMMA)',
  '(': '$(OPEN)',
  ')': '$(CLOSE)',
};

function shellWord(text: string): string {
  if (PLAIN_WORD.test(text)) return text;
  const quoted = (part: string): string => `'${part.replaceAll("'", "'\\''")}'`;
  if (!/[\n\r]/.test(text)) return quoted(text);
  const format = text.replace(/[\\%]/g, '$&$&').replaceAll('\n', '\\n').replaceAll('\r', '\\r');
  return `"$(printf -- ${quoted(format)})"`;
}

/** One word of a command, for the right side of a recursive (`=`) assignment. */
export function commandWord(text: string): string {
  return shellWord(text).replace(/[$#,()]/g, (character) => SPECIAL[character] ?? character);
}

/** A word for a path that make can use in a rule: the path itself where it is plain enough. */
export function idOf(path: string): string {
  if (PLAIN_PATH.test(path)) return path;
  const hash = createHash('sha256').update(path).digest('hex').slice(0, 10);
  return `${hash}-${path.slice(-60).replace(/[^\w.]+/g, '_')}`;
}

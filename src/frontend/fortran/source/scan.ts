/** Scans of a statement's text that need no tokens. */

export function skipBlanks(text: string, from: number): number {
  let at = from;
  while (text.charCodeAt(at) <= 32) at++;
  return at;
}

/** The offset after the character literal that opens at `from`. A doubled quote reads as two literals. */
export function skipString(text: string, from: number): number {
  const close = text.indexOf(text.charAt(from), from + 1);
  return close < 0 ? text.length : close + 1;
}

/** The offset after the bracket that closes the one at `from`, or the end of the text. */
export function skipGroup(text: string, from: number): number {
  let depth = 0;
  for (let at = from; at < text.length; at++) {
    const character = text[at];
    if (character === "'" || character === '"') at = skipString(text, at) - 1;
    else if (character === '(' || character === '[') depth++;
    else if ((character === ')' || character === ']') && --depth === 0) return at + 1;
  }
  return text.length;
}

/** Whether a comma stands outside all brackets. */
export function hasOpenComma(text: string, from: number): boolean {
  for (let at = from; at < text.length; at++) {
    const character = text[at];
    if (character === ',') return true;
    if (character === "'" || character === '"') at = skipString(text, at) - 1;
    else if (character === '(' || character === '[') at = skipGroup(text, at) - 1;
  }
  return false;
}

/** What the sticky `pattern` matches at `at`. */
export function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.test(text) ? text.slice(at, pattern.lastIndex) : undefined;
}

export const NAME = /[a-z_][\w$]*/y;
export const DIGITS = /\d+/y;

/** Lower case that keeps every offset. */
export function lowerCase(text: string): string {
  const lower = text.toLowerCase();
  return lower.length === text.length ? lower : text.replace(/[A-Z]+/g, (run) => run.toLowerCase());
}

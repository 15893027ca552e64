/** Text for a terminal. */

const STYLES = { bold: '1', red: '1;31', green: '1;32', yellow: '1;33', cyan: '1;36' } as const;

export function paint(style: keyof typeof STYLES, text: string, colour: boolean): string {
  return colour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}

/** Honours `NO_COLOR`, `FORCE_COLOR` and `TERM`. */
export function wantsColour(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY ? stream.hasColors() : false;
}

/** With a blank for each control character, so that source text cannot steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]/gu, ' ');
}

/** `1 file`, `2 files`. */
export function counted(count: number, noun: string): string {
  return `${String(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Rows as lines with aligned columns. */
export function columns(rows: readonly (readonly string[])[], indent: string): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, index) => (widths[index] = Math.max(widths[index] ?? 0, cell.length)));
  }
  return rows.map((row) =>
    (indent + row.map((cell, index) => cell.padEnd(widths[index] ?? 0)).join('  ')).trimEnd(),
  );
}

/** Workflow commands that GitHub Actions shows as annotations on a pull request. */

import { resolve } from 'node:path';
import { relativePath } from '../project/paths.js';
import type { Review } from '../project/review/index.js';
import { explanationOf } from './explain.js';

function escaped(text: string, special: RegExp): string {
  return text.replace(special, (character) => encodeURIComponent(character));
}

function command(
  level: string,
  properties: Readonly<Record<string, string | number>>,
  message: string,
): string {
  const pairs = Object.entries(properties).map(
    ([name, value]) => `${name}=${escaped(String(value), /[%\r\n:,]/g)}`,
  );
  return `::${level} ${pairs.join(',')}::${escaped(message, /[%\r\n]/g)}\n`;
}

/** Each diagnostic, then a notice for each translated region that has loops. */
export function formatAnnotations({ diagnostics, regions, base, cwd }: Review): string {
  const problems = diagnostics.map(
    ({ severity, file, line, column, length, code, message, help }) => {
      const place = {
        file: relativePath(base, resolve(cwd, file)),
        line,
        col: column,
        endColumn: column + length - 1,
      };
      return command(
        severity,
        { ...place, title: `acc2cuda ${code}` },
        `${message}\nhelp: ${help}`,
      );
    },
  );
  const notices = regions
    .filter(({ status, loops }) => status === 'translated' && loops.length > 0)
    .map((region) => {
      const place = {
        file: relativePath(base, region.path),
        line: region.line,
        endLine: region.endLine,
      };
      const message = explanationOf(region)
        .map((line) => line.slice(2))
        .join('\n');
      return command('notice', { ...place, title: `acc2cuda ${region.directive}` }, message);
    });
  return [...problems, ...notices].join('');
}

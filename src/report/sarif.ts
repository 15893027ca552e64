/** Diagnostics as a SARIF 2.1.0 log, for code scanning. */

import { resolve } from 'node:path';
import type { Diagnostic } from '../ir/diagnostic.js';
import { relativePath } from '../project/paths.js';
import type { Review } from '../project/review/index.js';
import { packageVersion } from './version.js';

const SCHEMA =
  'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';

/** Braces mark placeholders in a SARIF message, and `[text](target)` a link. */
function messageOf(text: string): { text: string } {
  return { text: text.replace(/[{}]/g, '$&$&').replace(/\[([^[\]]*)\](?=\()/g, '\\[$1\\]') };
}

function locationOf({ file, line, column, length }: Diagnostic, { base, cwd }: Review): object {
  const uri = relativePath(base, resolve(cwd, file)).split('/').map(encodeURIComponent).join('/');
  return {
    physicalLocation: {
      artifactLocation: { uri, uriBaseId: '%SRCROOT%' },
      region: { startLine: line, startColumn: column, endLine: line, endColumn: column + length },
    },
  };
}

export function formatSarif(review: Review): string {
  const codes = [...new Set(review.diagnostics.map(({ code }) => code))].sort();
  const rules = codes.map((id) => ({ id, shortDescription: { text: id.replaceAll('-', ' ') } }));
  const results = review.diagnostics.map((diagnostic) => ({
    ruleId: diagnostic.code,
    ruleIndex: codes.indexOf(diagnostic.code),
    level: diagnostic.severity,
    message: messageOf(`${diagnostic.message}\nhelp: ${diagnostic.help}`),
    locations: [locationOf(diagnostic, review)],
  }));
  const tool = { driver: { name: 'acc2cuda', version: packageVersion(), rules } };
  const log = {
    $schema: SCHEMA,
    version: '2.1.0',
    runs: [{ tool, columnKind: 'utf16CodeUnits', results }],
  };
  return `${JSON.stringify(log, undefined, 2)}\n`;
}

/**
 * One grammar for the directives of C, C++ and Fortran. Expressions and variables are left to the
 * language's front end. A bad clause is reported and skipped, so that one pass finds every error.
 */

import { Refusal } from '../../ir/diagnostic.js';
import type { Clause, ClauseName, Directive, DirectiveName } from '../../ir/directive.js';
import type { Span } from '../../ir/source.js';
import { ClauseReader } from './clauses.js';
import { codes } from './codes.js';
import { Cursor, wordOf } from './cursor.js';
import {
  CLAUSE_ALIASES,
  DIRECTIVES,
  EXCLUSIVE,
  NEEDS_ONE_OF,
  UNIQUE,
  VENDOR_WORDS,
} from './table.js';
import type { DirectiveSource, DirectiveToken } from './tokens.js';

const INDEXED_BY_VENDOR = new Set(['gang', 'worker', 'vector', 'num_gangs', 'num_workers']);

export function parseDirective<Token extends DirectiveToken>(
  source: DirectiveSource<Token>,
): Directive {
  const { span, text } = source;
  const cursor = new Cursor(source.tokens);
  const clauses: Clause[] = [];
  let malformed = false;
  const attempt = <T>(step: () => T): T | undefined => {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      for (const diagnostic of error.diagnostics) source.report(diagnostic);
      malformed = true;
      return undefined;
    }
  };

  const name = attempt(() => readName(cursor, span));
  if (!name) return { name: 'wait', clauses, span, text, malformed: true };
  const procedure = attempt(() => readOwnArguments(name, cursor, source, clauses));
  for (let token = cursor.next(); token; token = cursor.next()) {
    if (token.text === ',') continue;
    const first = token;
    const clause = attempt(() => readClause(name, first, cursor, source));
    if (clause) clauses.push(clause);
  }
  const selects = name === 'init' || name === 'shutdown' || name === 'set';
  const chosen = selects ? clauses : clausesForDevice(clauses, source.deviceTypes);
  if (!malformed) attempt(() => checkCombination(name, chosen, span));
  return { name, clauses: chosen, procedure, span, text, malformed };
}

function isDirectiveName(name: string): name is DirectiveName {
  return Object.hasOwn(DIRECTIVES, name);
}

function readName(cursor: Cursor<DirectiveToken>, span: Span): DirectiveName {
  const first = cursor.next();
  const word = wordOf(first);
  const pair = `${word} ${wordOf(cursor.peek())}`;
  if (isDirectiveName(pair)) {
    cursor.next();
    return pair;
  }
  if (isDirectiveName(word)) return word;
  const at = first?.span ?? span;
  throw (
    vendorRefusal(word, at) ??
    codes.refusal(
      'unknown-directive',
      at,
      first ? `\`${first.text}\` is not an OpenACC directive` : 'the directive has no name',
      suggestion(word, Object.keys(DIRECTIVES)),
    )
  );
}

/** The parentheses that belong to the directive itself. Gives the name in `routine(name)`. */
function readOwnArguments<Token extends DirectiveToken>(
  name: DirectiveName,
  cursor: Cursor<Token>,
  source: DirectiveSource<Token>,
  clauses: Clause[],
): string | undefined {
  if (name === 'wait' || name === 'cache') {
    clauses.push(new ClauseReader(source, name, source.span, cursor.group('(')).read());
  }
  if (name !== 'routine') return undefined;
  const last = cursor.group('(')?.at(-1);
  return last && (source.language === 'fortran' ? wordOf(last) : last.text);
}

function readClause<Token extends DirectiveToken>(
  directive: DirectiveName,
  first: Token,
  cursor: Cursor<Token>,
  source: DirectiveSource<Token>,
): Clause | undefined {
  const word = wordOf(first);
  const indexed = INDEXED_BY_VENDOR.has(word) && cursor.group('[') !== undefined;
  const tokens = cursor.group('(');
  const span = cursor.spanFrom(first);
  const name = clauseName(directive, word, first);
  if (!indexed) return new ClauseReader(source, name, span, tokens).read();
  const isLevel = !word.startsWith('num_');
  source.report(
    codes.warning(
      'vendor-spelling',
      span,
      `\`${word}[...]\` is a CAPS extension; ${isLevel ? 'read as `independent`' : 'the launch shape is chosen without it'}`,
      'write `collapse` or `tile` for a launch of several dimensions',
    ),
  );
  return isLevel ? { name: 'independent', span } : undefined;
}

function clauseName(directive: DirectiveName, word: string, token: DirectiveToken): ClauseName {
  const allowed = DIRECTIVES[directive];
  const meant = directive === 'update' && word === 'self' ? 'host' : CLAUSE_ALIASES.get(word);
  const name = allowed.find((each) => each === (meant ?? word));
  if (name) return name;
  throw (
    vendorRefusal(word, token.span) ??
    codes.refusal(
      'unknown-clause',
      token.span,
      `\`${token.text}\` is not a clause of \`${directive}\``,
      suggestion(word, allowed),
    )
  );
}

function vendorRefusal(word: string, at: Span): Refusal | undefined {
  const help = VENDOR_WORDS.get(word);
  if (help === undefined) return undefined;
  return codes.refusal('vendor-extension', at, `\`${word}\` is a vendor's extension`, help);
}

function suggestion(word: string, names: readonly string[]): string {
  if (names.length === 0) return 'remove it';
  const near = names.find((name) => differsByOneSlip(word, name));
  return near ? `did you mean \`${near}\`?` : `use one of: ${names.join(', ')}`;
}

/** Whether one letter was added, dropped or changed, or two were swapped. */
function differsByOneSlip(a: string, b: string): boolean {
  let head = 0;
  while (head < a.length && a[head] === b[head]) head++;
  let tail = 0;
  while (tail < Math.min(a.length, b.length) - head && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  const [x, y] = [a.slice(head, a.length - tail), b.slice(head, b.length - tail)];
  return Math.max(x.length, y.length) <= 1 || (x.length === 2 && x === [...y].reverse().join(''));
}

/** Those after a matching `device_type` replace the defaults of their kind; `*` matches if none does. */
function clausesForDevice(clauses: readonly Clause[], deviceTypes: readonly string[]): Clause[] {
  const defaults: Clause[] = [];
  const groups: { types: readonly string[]; clauses: Clause[] }[] = [];
  for (const clause of clauses) {
    if (clause.name === 'device_type') groups.push({ types: clause.types, clauses: [] });
    // Data clauses hold for every device, wherever they stand.
    else if ('items' in clause) defaults.push(clause);
    else (groups.at(-1)?.clauses ?? defaults).push(clause);
  }
  const group =
    groups.find(({ types }) => types.some((type) => deviceTypes.includes(type))) ??
    groups.find(({ types }) => types.includes('*'));
  const specific = group?.clauses ?? [];
  const replaced = ({ name }: Clause): boolean =>
    specific.some((other) => other.name === name || excludes(name, other.name));
  return [...defaults.filter((clause) => !replaced(clause)), ...specific];
}

function excludes(a: ClauseName, b: ClauseName): boolean {
  return a !== b && EXCLUSIVE.some((set) => set.includes(a) && set.includes(b));
}

function checkCombination(name: DirectiveName, clauses: readonly Clause[], span: Span): void {
  clauses.forEach((clause, index) => {
    const rival = clauses
      .slice(0, index)
      .find((other) =>
        other.name === clause.name
          ? UNIQUE.includes(other.name)
          : excludes(other.name, clause.name),
      );
    if (!rival) return;
    const problem = rival.name === clause.name ? 'stands twice' : `contradicts \`${rival.name}\``;
    const message = `\`${clause.name}\` ${problem}`;
    throw codes.refusal('conflicting-clauses', clause.span, message, 'remove one of the two');
  });
  const needed = NEEDS_ONE_OF[name];
  if (needed && !clauses.some((clause) => needed.includes(clause.name))) {
    const help = `add one of: ${needed.join(', ')}`;
    throw codes.refusal('conflicting-clauses', span, `\`${name}\` has nothing to do`, help);
  }
}

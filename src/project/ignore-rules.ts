/** `.gitignore` files and `--exclude` patterns. */

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { ancestors, relativePath } from './paths.js';
import { readText } from './text-file.js';
import { causeOf, UsageError } from './usage-error.js';

interface RuleSet {
  readonly directory: string;
  readonly patterns: Ignore;
}

/** Outermost first. */
export type IgnoreRules = readonly RuleSet[];

export function rulesFrom(directory: string, patterns: readonly string[]): IgnoreRules {
  if (patterns.length === 0) return [];
  const options = { ignorecase: false, allowRelativePaths: true };
  return [{ directory, patterns: ignore(options).add(patterns) }];
}

export function gitignoreIn(directory: string): IgnoreRules {
  const path = join(directory, '.gitignore');
  if (!existsSync(path)) return [];
  try {
    return rulesFrom(directory, readText(readFileSync(path)).text.split('\n'));
  } catch (error) {
    throw new UsageError(
      `cannot read ${path}: ${causeOf(error)}`,
      'mend it, or pass --no-gitignore',
    );
  }
}

/** The innermost rule set that speaks of the path decides. */
export function isIgnored(rules: IgnoreRules, path: string, isDirectory: boolean): boolean {
  for (const { directory, patterns } of rules.toReversed()) {
    const verdict = patterns.test(relativePath(directory, path) + (isDirectory ? '/' : ''));
    if (verdict.ignored || verdict.unignored) return verdict.ignored;
  }
  return false;
}

/** The rules of the enclosing repository above `directory`. Naming an ignored directory overrides them. */
export function gitignoresAbove(directory: string): IgnoreRules {
  const chain = ancestors(directory);
  const top = chain.findIndex((candidate) => existsSync(join(candidate, '.git')));
  const rules = chain
    .slice(1, top + 1)
    .toReversed()
    .flatMap(gitignoreIn);
  return isIgnored(rules, directory, true) ? [] : rules;
}

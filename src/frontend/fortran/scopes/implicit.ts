/** Names without a declaration: implicit typing, and the cases in which it would be a guess. */

import type { Span } from '../../../ir/source.js';
import { INT, type Type } from '../../../ir/types.js';
import { REAL } from '../expressions/build.js';
import type { ProgramUnit } from '../structure.js';
import type { FortranVariable } from './entities.js';
import { mayGive } from './known-modules.js';
import type { Scope } from './scope.js';
import { resolveType } from './type-spec.js';

/** Undefined under `implicit none`. */
export function implicitType(name: string, scope: Scope): Type | undefined {
  const letter = name.charAt(0);
  for (const each of scope.chain) {
    const rule = each.implicit.get(letter);
    if (rule) return rule === 'none' ? undefined : resolveType(rule, each);
    if (each.unit?.isInterface) break;
  }
  return letter >= 'i' && letter <= 'n' ? INT : REAL;
}

/** What may declare `name` and was not read. */
function unreadSource(name: string, scope: Scope, seen: Set<Scope>): string | undefined {
  if (seen.has(scope)) return undefined;
  seen.add(scope);
  const doubt = scope.doubts.find((each) => each.mayDeclare(name));
  if (doubt) return doubt.source;
  for (const source of scope.sourcesOf(name)) {
    const module = scope.context.module(source.module);
    if (!module && mayGive(source.module, source.name)) {
      return `module \`${source.module}\`, whose source was not found`;
    }
    const found = module?.isPublic(source.name) && unreadSource(source.name, module, seen);
    if (found) return found;
  }
  return scope.host && unreadSource(name, scope.host, seen);
}

/** Why a name that no scope has cannot be typed implicitly, if so. */
export function whyUndeclared(name: string, scope: Scope): string | undefined {
  const source = unreadSource(name, scope, new Set());
  if (source) return `\`${name}\` has no declaration that was read; it may come from ${source}`;
  return implicitType(name, scope) ? undefined : `\`${name}\` is not declared`;
}

function usesName({ statements }: ProgramUnit, name: string): boolean {
  return statements.some(
    (statement) =>
      statement.lower.includes(name) && statement.tokens.some(({ text }) => text === name),
  );
}

/** Declares the variable in its procedure, or in that one's host if the host uses the name too. */
export function declareImplicitly(name: string, at: Span, scope: Scope): FortranVariable {
  const [own = scope, host] = scope.chain.filter(({ unit }) => unit);
  const inHost = host?.unit && !host.unit.kind.endsWith('module') && usesName(host.unit, name);
  const home = inHost ? host : own;
  const type = implicitType(name, home) ?? INT;
  const variable = { name, type, storage: 'local', declaredAt: at } as const;
  home.define(name, { kind: 'variable', variable });
  return variable;
}

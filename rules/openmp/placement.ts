/** Where a directive stands, as far as that limits what can take its place. */

import { pathTo } from '../../src/analysis/liveness.js';
import { BRACES, nestFrames, NO_FRAME, type Frame } from '../../src/emit/openmp/editor.js';
import { onlyIf, type Line } from '../../src/emit/openmp/lines.js';
import type { Token } from '../../src/frontend/c/preprocessor/token.js';
import { spellFolded } from '../../src/frontend/c/spelling.js';
import { TokenSpan } from '../../src/frontend/c/token-list.js';
import type { Construct, Standalone, Stmt } from '../../src/ir/code.js';
import { clauseOf, type Directive } from '../../src/ir/directive.js';
import { contains } from '../../src/ir/source.js';
import type { Procedure } from '../../src/ir/unit.js';
import { statementsIn } from '../../src/ir/walk.js';
import type { Site } from '../../src/rewrite/rule.js';
import { codes } from './codes.js';
import type { Context } from './context.js';

/** When the directive acts on the device, if it does not always: by its `if` and `self` clauses. */
export function conditionOf(
  directive: Directive,
  { syntax, isFortran }: Context,
): string | undefined {
  const given = clauseOf(directive, 'if')?.value?.text;
  const self = clauseOf(directive, 'self');
  if (!self) return given;
  const onDevice = self.value ? syntax.not(self.value.text) : isFortran ? '.false.' : '0';
  return given === undefined ? onDevice : syntax.and(given, onDevice);
}

/** `lines` under a condition: as an `if` clause of a lone directive that takes one, or in an `if` statement. */
export function conditionally(condition: string | undefined, lines: readonly Line[]): Line[] {
  const [only, ...rest] = lines;
  if (
    condition === undefined ||
    only?.kind !== 'directive' ||
    rest.length > 0 ||
    !only.name.startsWith('target')
  ) {
    return onlyIf(condition, lines);
  }
  return [{ ...only, clauses: [...only.clauses, { name: 'if', arguments: [condition] }] }];
}

/** Whether statements can be added beside `stmt`: it is not the lone body of another. */
export function standsInBlock(stmt: Stmt, procedure: Procedure): boolean {
  const parent = pathTo(procedure.body, stmt)?.at(-2);
  return parent === undefined || parent.kind === 'block' || parent.kind === 'switch';
}

/** `frame` for a construct, with `statements` around it, in braces where only one statement may stand. */
export function withStatements(
  statements: Frame,
  frame: Frame,
  stmt: Construct,
  procedure: Procedure,
): Frame {
  if (statements.before.length + statements.after.length === 0) return frame;
  return nestFrames(
    standsInBlock(stmt, procedure) ? NO_FRAME : BRACES,
    nestFrames(statements, frame),
  );
}

/**
 * A macro may make a directive and then code, such as a loop's header. That code is written out after
 * the new directive. Any other mixture is refused, since one text cannot take several translations.
 */
export function checkOwnText(
  stmt: Construct | Standalone,
  { procedure }: Pick<Site, 'procedure'>,
  { editor }: Context,
): void {
  const { span } = stmt.directive;
  const whole = procedure?.span instanceof TokenSpan ? procedure.span : undefined;
  if (!procedure || !whole || span.file.text[span.start] === '#') return;
  const { tokens } = whole.list;
  const code = tokens.slice(whole.from, whole.to).filter((token) => contains(span, token.span));
  if (code.length === 0) return;
  const body = stmt.kind === 'construct' ? stmt.body.span : undefined;
  const directives = statementsIn(procedure.body).filter(
    (each) => 'directive' in each && contains(span, each.directive.span),
  );
  const endsWithin = (next: Token | undefined) => next !== undefined && contains(span, next.span);
  if (
    body instanceof TokenSpan &&
    tokens[body.from] === code[0] &&
    !endsWithin(tokens[body.to]) &&
    directives.length === 1
  ) {
    editor.keepCode(span, spellFolded(code));
    return;
  }
  const message = 'this macro makes a directive together with other directives or statements';
  throw codes.refusal(
    'directive-in-macro',
    span,
    message,
    'give the directive a macro or a line of its own',
  );
}

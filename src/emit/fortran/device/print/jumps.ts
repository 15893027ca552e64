/** Which `exit` and `cycle` statements C++ can spell as `break` and `continue`, and labels for the rest. */

import type { Jump, Stmt, Switch } from '../../../../ir/code.js';
import type { Span } from '../../../../ir/source.js';
import { childrenOf } from '../../../../ir/walk.js';

/** It can be a C++ `switch`; any other `select case` is a chain of `if`. */
export function isPlainSwitch({ subject, cases }: Switch): boolean {
  return (
    subject.type.kind === 'integer' &&
    cases.every(({ values }) =>
      values.every(({ kind }) => kind === 'literal' || kind === 'variable' || kind === 'unary'),
    )
  );
}

interface Enclosing {
  readonly loop?: Span;
  /** What `break` leaves. */
  readonly breakable?: Span;
}

export class Jumps {
  private readonly labels = new Map<Span, { next?: string; done?: string }>();
  private readonly texts = new Map<Jump, string>();
  private readonly named = new Set<string>();

  constructor(code: Stmt) {
    this.visit(code, {});
  }

  /** Of a loop, or of any other construct that an `exit` names. */
  labelsOf({ span }: Stmt): { readonly next?: string; readonly done?: string } {
    return this.labels.get(span) ?? {};
  }

  /** The label of that name, unless no `goto` leads there. */
  label(name: string): string | undefined {
    return this.named.has(name) ? `label_${name}` : undefined;
  }

  /** For `exit`, `cycle` and `goto`. */
  text(jump: Jump): string {
    return this.texts.get(jump) ?? `${jump.how};`;
  }

  private visit(stmt: Stmt, { loop, breakable }: Enclosing): void {
    if (stmt.kind === 'jump') return this.note(stmt, stmt.how === 'break' ? breakable : loop);
    let inner: Enclosing = { loop, breakable };
    if (stmt.kind === 'counted' || stmt.kind === 'loop')
      inner = { loop: stmt.span, breakable: stmt.span };
    if (stmt.kind === 'switch' && isPlainSwitch(stmt)) inner = { loop, breakable: stmt.span };
    for (const child of childrenOf(stmt)) this.visit(child, inner);
  }

  private note(jump: Jump, nearest: Span | undefined): void {
    const { how, label, target } = jump;
    if (how === 'goto' && label !== undefined) {
      this.named.add(label);
      this.texts.set(jump, `goto label_${label};`);
    }
    if ((how !== 'break' && how !== 'continue') || !target || target === nearest) return;
    const labels = this.labels.get(target) ?? {};
    this.labels.set(target, labels);
    const which = how === 'break' ? 'done' : 'next';
    labels[which] ??= `${which}_${String([...this.labels.keys()].indexOf(target) + 1)}`;
    this.texts.set(jump, `goto ${labels[which]};`);
  }
}

/** Host code in Fortran: each directive stays as a comment, followed by the calls that do its work. */

import { styleOf, type Style } from '../../../frontend/fortran/layout.js';
import { fortranProcedure } from '../../../frontend/fortran/procedure.js';
import type { Construct, Standalone, Stmt } from '../../../ir/code.js';
import { lineStart, pointAt, type Edit, type Span } from '../../../ir/source.js';
import type { Procedure, Unit } from '../../../ir/unit.js';
import type { HostOp, HostSyntax, HostSyntaxFactory } from '../../host-syntax.js';
import { attachCalls } from './attach.js';
import { Calls } from './calls.js';
import { codes } from './codes.js';
import { alignedControlLines } from './control-lines.js';
import { declareLocally, followDeclared, releaseDeadLocals, type Declared } from './declare.js';
import { useDevice } from './host-data.js';
import { layOut } from './lines.js';
import { mentionEdits } from './mentions.js';
import { Needs } from './needs.js';
import { Operands } from './operands.js';
import { accessorEdits } from './private-variables.js';
import { replaceConstruct } from './replace.js';
import { beforeJump, commentOut, indentFor, toLineEnd } from './text-edits.js';

class FortranHost implements HostSyntax {
  private readonly style: Style;
  private readonly needs = new Map<Procedure, Needs>();

  constructor(private readonly unit: Unit) {
    this.style = styleOf(unit);
  }

  replace(
    stmt: Construct | Standalone,
    procedure: Procedure | undefined,
    ops: readonly HostOp[],
  ): Edit[] {
    if (!procedure) return [commentOut(stmt.span)];
    const code = this.code(procedure, stmt.directive.span, ops);
    const edits =
      stmt.kind === 'construct'
        ? replaceConstruct(stmt, code, this.style)
        : [this.under(stmt.span, code)];
    return [...this.needsOf(procedure).take(), ...edits];
  }

  surround(
    construct: Construct,
    procedure: Procedure,
    before: readonly HostOp[],
    after: readonly HostOp[],
  ): Edit[] {
    const { span } = construct.directive;
    return this.around(
      construct,
      procedure,
      this.code(procedure, span, before),
      this.code(procedure, span, after),
    );
  }

  beforeJump(jump: Stmt, procedure: Procedure, ops: readonly HostOp[]): Edit[] {
    const edits = beforeJump(jump, procedure, this.code(procedure, jump.span, ops), this.style);
    return [...this.needsOf(procedure).take(), ...edits];
  }

  useDevice(
    ...[construct, procedure, items, options]: Parameters<HostSyntax['useDevice']>
  ): Edit[] {
    const operands = new Operands(this.needsOf(procedure), construct.directive.span);
    const { before, after, edits } = useDevice(construct, items, options, operands);
    return [...this.around(construct, procedure, before, after), ...edits];
  }

  declare(stmt: Standalone, procedure: Procedure | undefined, items: readonly Declared[]): Edit[] {
    if (!procedure) return [commentOut(stmt.span)];
    const needs = this.needsOf(procedure);
    const edits = declareLocally(stmt, needs, items, this.style);
    return [...needs.take(), commentOut(stmt.span), ...edits];
  }

  /** `#error` would do only in a file that is preprocessed; no compiler accepts this statement. */
  stopCompiler({ directive: { span } }: Construct | Standalone, message: string): Edit[] {
    const text = `! ${message.replace(/\s+/g, ' ')}\nacc2cuda error: this directive is not translated`;
    return [
      {
        span: pointAt(span.file, lineStart(span.file, span.start)),
        text: `${layOut(text, indentFor(span, this.style), this.style)}\n`,
      },
    ];
  }

  finish(): Edit[] {
    const { unit, style } = this;
    const mayUseDeclared = /allocate|acc_|^\s*enter/;
    const followers = unit.procedures.filter((procedure) =>
      fortranProcedure(procedure).programUnit.statements.some(({ lower }) =>
        mayUseDeclared.test(lower),
      ),
    );
    const followed = followers.flatMap((procedure) => {
      const needs = this.needsOf(procedure);
      const edits = [
        ...followDeclared(needs, style),
        ...attachCalls(needs, style),
        ...releaseDeadLocals(needs, style),
      ];
      return [...needs.take(), ...edits];
    });
    return [
      ...mentionEdits(unit, style),
      ...followed,
      ...accessorEdits(unit, style),
      ...alignedControlLines(unit, style),
    ];
  }

  private needsOf(procedure: Procedure): Needs {
    const needs = this.needs.get(procedure) ?? new Needs(procedure, this.style);
    this.needs.set(procedure, needs);
    return needs;
  }

  private code(procedure: Procedure, at: Span, ops: readonly HostOp[]): string {
    const prefixes = fortranProcedure(procedure).programUnit.header?.prefixes ?? [];
    if (
      ops.length > 0 &&
      !prefixes.includes('impure') &&
      prefixes.some((prefix) => prefix === 'pure' || prefix === 'elemental')
    ) {
      const message = `\`${procedure.name}\` is pure, so it cannot launch kernels or move data`;
      throw codes.refusal(
        'no-place-for-calls',
        at,
        message,
        'remove `pure`, or declare it `impure elemental`',
      );
    }
    return new Calls(new Operands(this.needsOf(procedure), at)).write(ops).toString();
  }

  private under(directive: Span, code: string, indent = indentFor(directive, this.style)): Edit {
    return commentOut(directive, layOut(code, indent, this.style));
  }

  private around(
    { directive, endDirective, span }: Construct,
    procedure: Procedure,
    before: string,
    after: string,
  ): Edit[] {
    const indent = indentFor(directive.span, this.style);
    const edits = [...this.needsOf(procedure).take(), this.under(directive.span, before, indent)];
    if (endDirective) return [...edits, this.under(endDirective, after, indent)];
    if (after === '') return edits;
    return [
      ...edits,
      {
        span: pointAt(span.file, toLineEnd(span).end),
        text: `\n${layOut(after, indent, this.style)}`,
      },
    ];
  }
}

export const fortranHostSyntax: HostSyntaxFactory = (unit) => new FortranHost(unit);

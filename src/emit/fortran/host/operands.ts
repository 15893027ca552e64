/** Variables and sections as arguments of the runtime's calls. */

import { fieldOf, isPolymorphicObject } from '../../../frontend/fortran/expressions/designators.js';
import { attributesOf, rankOf } from '../../../frontend/fortran/forms.js';
import { printExpression, withoutParents } from '../../../frontend/fortran/host-text.js';
import { derivedTypeOf } from '../../../frontend/fortran/scopes/entities.js';
import { isWrittenItem } from '../../../frontend/fortran/statements/directives.js';
import type { Expr } from '../../../ir/code.js';
import type { Item } from '../../../ir/directive.js';
import type { Span } from '../../../ir/source.js';
import { rootOf } from '../../../ir/walk.js';
import { codes } from './codes.js';
import { quoted } from './lines.js';
import type { Needs } from './needs.js';

/** Such an object cannot be the actual argument of a `type(*)`. */
export function isBound(expr: Expr): boolean {
  return isPolymorphicObject(expr) || derivedTypeOf(expr.type)?.hasProcedures === true;
}

/** The array of which `expr` is a section or an element, or else `expr`. */
export function wholeOf(expr: Expr): Expr {
  return expr.kind === 'element' ? expr.base : expr;
}

function mayBeStrided(expr: Expr): boolean {
  const { type } = expr;
  if (type.kind !== 'array') return false;
  if (expr.kind === 'element' || (expr.kind === 'member' && expr.base.type.kind === 'array'))
    return true;
  return (type.shape === 'assumed' || type.shape === 'pointer') && !type.contiguous;
}

export class Operands {
  constructor(
    readonly needs: Needs,
    /** The directive, for refusals. */
    readonly at: Span,
  ) {}

  text(expr: Expr): string {
    return printExpression(expr, (variable) => this.needs.nameOf(variable, this.at));
  }

  /** As the actual argument of a `type(*)`. */
  data(expr: Expr, text = this.text(expr)): string {
    if (!isBound(expr)) return text;
    if (!mayBeStrided(expr)) return `acc2cuda_bytes(${text})`;
    if (rootOf(expr)?.optional) {
      const message = `\`${text}\` is an optional array of objects with bindings, which may have gaps`;
      throw codes.refusal('no-place-for-calls', this.at, message, 'declare it `contiguous`');
    }
    if (expr.kind !== 'variable') return `acc2cuda_bytes(${text}, is_contiguous(${text}))`;
    const last = Array.from(
      { length: rankOf(expr.type) },
      (_, index) => `ubound(${text}, ${String(index + 1)})`,
    );
    return `acc2cuda_bytes(${text}, last=${text}(${last.join(', ')}))`;
  }

  /** What the user wrote keeps its macros. */
  item(item: Item): string {
    const isAsWritten =
      isWrittenItem(item) ||
      (item.expr.kind === 'element' &&
        item.expr.base.kind === 'variable' &&
        item.expr.base.variable.designator !== undefined);
    return this.data(item.expr, isAsWritten ? item.text : undefined);
  }

  /** For messages. */
  name(expr: Expr): string {
    return quoted(this.text(wholeOf(expr)));
  }

  /**
   * The arguments that let the runtime attach a component, and find a section by its array.
   * `hasSibling` says that the construct has another section of that array.
   */
  relatives({ expr }: Item, hasSibling: boolean): string[] {
    const whole = wholeOf(expr);
    const field = fieldOf(whole);
    const { allocatable, pointer } = field ? attributesOf(field) : {};
    const parent =
      whole.kind === 'member' && (allocatable ?? false) !== (pointer ?? false)
        ? withoutParents(whole.base)
        : undefined;
    const { type } = whole;
    const needsWhole =
      parent !== undefined || hasSibling || (type.kind === 'array' && type.shape === 'open');
    return [
      ...(whole !== expr && needsWhole && rootOf(whole) ? [`whole=${this.data(whole)}`] : []),
      ...(parent ? [`parent=${this.data(parent)}`] : []),
    ];
  }
}

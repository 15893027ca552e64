/** The patches that keep C's meaning in a C++ kernel. */

import {
  isArithmetic,
  pointerTo,
  targetOf,
  typeKey,
  type CType,
} from '../../../frontend/c/c-types.js';
import { libraryFunction } from '../../../frontend/c/library.js';
import type { COther } from '../../../frontend/c/nodes.js';
import type { TokenSpan } from '../../../frontend/c/token-list.js';
import type { Assign, Call, Cast, Declaration, Expr } from '../../../ir/code.js';
import { present } from '../../../ir/walk.js';
import { RunTimeRows } from './arrays.js';
import { needsPositions, partType, positionalList } from './c-lists.js';
import { codes } from './codes.js';
import { isPrimary } from './made.js';
import { statementTokens, tokensOf, type Patches } from './patches.js';
import type { Printer } from './printer.js';
import { lengthOf, runTimeDimensions } from './shapes.js';

/** Whether C converts `value` to `to` silently where C++ does not. */
function needsCast(value: Expr, to: CType): boolean {
  const from: CType = value.type;
  if (to.isEnum) return value.kind !== 'variable' || value.variable.constant === undefined;
  if (from.kind === 'complex') return to.kind !== 'complex' && isArithmetic(to);
  const [source, target] = [targetOf(from), targetOf(to)];
  if (to.kind !== 'pointer' || !source || !target) return false;
  if (value.kind === 'literal' && value.text === 'NULL') return false;
  const dropsConst = source.isConst === true && !target.isConst;
  return dropsConst || (target.kind !== 'void' && typeKey(source) !== typeKey(target));
}

function narrows(value: Expr, to: CType): boolean {
  const from: CType = value.type;
  if (!isArithmetic(from) || !isArithmetic(to) || typeKey(from) === typeKey(to)) return false;
  return value.kind !== 'literal' || (from.kind === 'real' && to.kind !== 'real');
}

function scalarIn(type: CType | undefined): CType | undefined {
  return type?.kind === 'array' ? scalarIn(type.element) : type;
}

export class CMeaning {
  constructor(
    private readonly printer: Printer,
    private readonly patches: Patches,
  ) {}

  private cast(value: Expr, type: string): void {
    const tokens = tokensOf(value);
    const isBare = isPrimary(value) && tokens?.list.token(tokens.from).written;
    if (tokens) this.patches.wrap(tokens, isBare ? `(${type})` : `(${type})(`, isBare ? '' : ')');
  }

  /** `value` is assigned, passed or returned as `to`. */
  convert(value: Expr, to: CType): void {
    const tokens = tokensOf(value);
    if (to.kind === 'pointer' && runTimeDimensions(to).length > 0) {
      if (tokens && value.kind !== 'cast') this.patches.wrap(tokens, ...this.viewOver(to));
    } else if (needsCast(value, to)) this.cast(value, this.printer.site.types.name(to));
  }

  /** The text around a pointer that makes it a view of type `type`. */
  private viewOver(type: CType): [string, string] {
    const rows = new RunTimeRows(this.printer.site.types, type);
    const extents = present(rows.dimensions.map(lengthOf)).map((length) =>
      this.printer.expression(length),
    );
    return [`${rows.viewType}((${rows.pointer()})(`, `), ${extents.join(', ')})`];
  }

  /** Gives false if it has replaced the whole declaration. */
  declaration(stmt: Declaration, isJumpedOver: boolean): boolean {
    const { printer, patches } = this;
    const tokens = statementTokens(stmt);
    const hasView = stmt.declared.some(
      ({ variable }) =>
        variable.type.kind === 'pointer' && runTimeDimensions(variable.type).length > 0,
    );
    const splits =
      isJumpedOver &&
      stmt.declared.every(
        ({ variable, initial }) => variable.storage === 'local' && initial?.kind !== 'other',
      );
    if (tokens && (hasView || (splits && stmt.declared.some(({ initial }) => initial)))) {
      const lines = stmt.declared.map(({ variable, initial }) => {
        const name = printer.site.nameOf(variable);
        const isView = runTimeDimensions(variable.type).length > 0;
        const head = isView
          ? `${new RunTimeRows(printer.site.types, variable.type).viewType} ${name}`
          : printer.site.types.declare(variable.type, name);
        if (!initial) return `${head};`;
        return `${head}${splits ? `; ${name}` : ''} = ${printer.expression(initial, variable.type)};`;
      });
      patches.replace(tokens, lines.join('\n'));
      return false;
    }
    for (const { variable, initial } of stmt.declared)
      if (initial) this.convert(initial, variable.type);
    return true;
  }

  /** Gives false if it has replaced the whole expression. */
  expression(expr: Expr, tokens: TokenSpan): boolean {
    if (expr.kind === 'assign') this.assignment(expr);
    else if (expr.kind === 'call') this.call(expr);
    else if (expr.kind === 'cast') return this.castToView(expr, tokens);
    else if (expr.kind === 'other') return this.other(expr, tokens);
    else if (expr.kind === 'unary' && expr.operator === '&') this.addressOfLiteral(expr.operand);
    return true;
  }

  private assignment({ operator, target, value }: Assign): void {
    const type: CType = target.type;
    const tokens = tokensOf(target);
    if (!operator) this.convert(value, type);
    else if (type.isEnum && tokens) this.patches.wrap(tokens, 'reinterpret_cast<int &>(', ')');
    else if (value.type.kind === 'complex' && type.kind !== 'complex' && /[-+]/.test(operator))
      this.convert(value, type);
  }

  private call(call: Call): void {
    const values = present(call.arguments);
    for (const value of values) this.temporaryArray(value);
    const parameters = this.printer.site.calleeOf(call)?.parameters;
    if (!parameters) {
      this.mathArguments(call.name, values);
      return;
    }
    values.forEach((value, index) => {
      const declared = parameters[index]?.type;
      const target = declared && targetOf(declared);
      if (!declared) return;
      if (runTimeDimensions(declared).length > 0)
        this.cast(value, new RunTimeRows(this.printer.site.types, declared).pointer());
      else this.convert(value, target ? pointerTo(target) : declared);
    });
  }

  /** `sqrt(float)` computes in double, and `abs(double)` in int: C has no overloads. */
  private mathArguments(name: string, values: readonly Expr[]): void {
    const { takes, converted } = libraryFunction(name, false) ?? {};
    const isGeneric = this.printer.site.unit.source.includes.some(
      ({ name }) => name === 'tgmath.h',
    );
    if (!takes || isGeneric || (takes.kind === 'real' && takes.bytes !== 8)) return;
    const taken = values.slice(0, converted);
    for (const value of taken) {
      const isWholeNumber =
        value.kind === 'literal' &&
        value.type.kind === 'integer' &&
        taken.length > 1 &&
        value !== taken[0];
      if (typeKey(value.type) !== typeKey(takes) && !isWholeNumber)
        this.cast(value, this.printer.site.types.name(takes));
    }
  }

  private castToView({ type, operand }: Cast, tokens: TokenSpan): boolean {
    if (runTimeDimensions(type).length === 0) return true;
    const [prefix, suffix] = this.viewOver(type);
    this.patches.replace(tokens, prefix + this.printer.expression(operand) + suffix);
    return false;
  }

  /** C++ takes no address of a temporary without a reference in between. It lasts to the end of the call. */
  private temporaryArray(value: Expr): void {
    const tokens = tokensOf(value);
    if (
      !tokens ||
      value.kind !== 'other' ||
      value.form !== 'compound-literal' ||
      value.type.kind !== 'array'
    )
      return;
    const { types } = this.printer.site;
    const cast = { from: tokens.from, to: tokens.list.after(tokens.from) };
    this.patches.wrap(tokens, `(${types.name(pointerTo(value.type.element))})`, '.begin()');
    this.patches.replace(cast, `std::initializer_list<${types.name(value.type.element)}>`);
  }

  private addressOfLiteral(operand: Expr): void {
    const tokens = tokensOf(operand);
    if (!tokens || operand.kind !== 'other' || operand.form !== 'compound-literal') return;
    const name = this.printer.site.types.name(operand.type);
    this.patches.wrap(tokens, `const_cast<${name} &>(static_cast<const ${name} &>(`, '))');
  }

  private other(expr: COther, tokens: TokenSpan): boolean {
    const { printer, patches } = this;
    const [selected] = expr.operands;
    if (expr.form === 'generic' && selected) {
      patches.replace(tokens, `(${printer.expression(selected)})`);
      return false;
    }
    if (!expr.items) return true;
    const isLiteral = expr.form === 'compound-literal';
    if (isLiteral && expr.type.kind === 'array' && !patches.replaced.has(tokens.from)) {
      throw codes.refusal(
        'unsupported-c',
        expr.span,
        'C++ keeps an array literal only for the length of a call',
        'declare an array with these values',
      );
    }
    if (needsPositions(expr)) {
      const text = positionalList(expr, ({ value }, part) => {
        const cast = part && narrows(value, part) ? printer.site.types.name(part) : undefined;
        return cast === undefined
          ? printer.expression(value, part)
          : `(${cast})(${printer.expression(value)})`;
      });
      patches.replace(
        { from: isLiteral ? tokens.list.after(tokens.from) : tokens.from, to: tokens.to },
        text,
      );
      return false;
    }
    expr.items.forEach(({ value, designators }, index) => {
      const part = designators.length > 0 ? undefined : scalarIn(partType(expr.type, index));
      if (!part || (value.kind === 'other' && value.form === 'list')) return;
      if (narrows(value, part)) this.cast(value, printer.site.types.name(part));
      else if (value.type.kind !== 'pointer' || part.kind === 'pointer') this.convert(value, part);
    });
    return true;
  }
}

/** Spells types and declarators: by the user's own names where they serve, and else by structure. */

import { partOf, recordOf, type CType, type Written } from '../../../frontend/c/c-types.js';
import type { Entity } from '../../../frontend/c/scope.js';
import type { Expr } from '../../../ir/code.js';
import type { Span } from '../../../ir/source.js';
import { codes } from './codes.js';
import type { Environment } from './environment.js';
import { complexOf, LONG_DOUBLE } from './respell.js';
import { hasStandIn, isCompileTime, lengthOf } from './shapes.js';

const INTEGERS: Readonly<Record<number, string>> = {
  1: 'char',
  2: 'short',
  4: 'int',
  8: 'long long',
  16: '__int128',
};

/** The name of an arithmetic type or `void`, as both C and C++ spell it. */
export function builtinName(type: CType): string | undefined {
  switch (type.kind) {
    case 'void':
      return 'void';
    case 'integer':
      if (type.unsigned && type.bytes === 8) return 'size_t';
      return `${type.unsigned ? 'unsigned ' : ''}${INTEGERS[type.bytes] ?? 'int'}`;
    case 'real':
      return type.bytes === 4 ? 'float' : type.bytes === 8 ? 'double' : 'long double';
    case 'complex':
      return `${builtinName(partOf(type)) ?? 'double'} _Complex`;
    default:
      return undefined;
  }
}

export function entitiesIn({ list, positions }: Written): Entity[] {
  return positions.flatMap((at) => list.entities.get(at) ?? []);
}

/** The spelling carries a qualifier or a reference that the caller may want to leave off. */
export function hidesQualifier({ meaning }: CType): boolean {
  return meaning?.isConst === true || meaning?.isReference === true;
}

/** The tokens of a spelling; a `>>` that also closes an outer list counts as one `>`. */
function balanced(spelling: string): string {
  const excess = spelling.split('>').length - spelling.split('<').length;
  return excess > 0 && spelling.endsWith('>>') ? spelling.slice(0, -1) : spelling;
}

export interface Speller {
  leaf(type: CType): string;
  length(length: Expr): string;
}

/** Declares `name`, which may be empty, as `type`. Its own `const` is left off unless `keepsConst`. */
export function declarator(
  speller: Speller,
  type: CType,
  name: string,
  keepsConst = false,
): string {
  const qualifier = type.isConst && keepsConst ? 'const ' : '';
  if (type.kind === 'pointer') {
    const inner = `*${qualifier}${name}`.trimEnd();
    return declarator(speller, type.to, type.to.kind === 'array' ? `(${inner})` : inner, true);
  }
  if (type.kind === 'array') {
    const length = lengthOf(type);
    return declarator(
      speller,
      type.element,
      `${name}[${length ? speller.length(length) : ''}]`,
      keepsConst,
    );
  }
  const volatile = type.isVolatile && keepsConst ? 'volatile ' : '';
  return `${qualifier}${volatile}${speller.leaf(type)}${name === '' || name.startsWith('[') ? '' : ' '}${name}`;
}

export interface TypeSite {
  readonly cpp: boolean;
  readonly environment: Environment;
  /** Where to report a type that has no name. */
  readonly origin: Span;
  respell(written: Written): string;
  extent(length: Expr): string;
}

export class TypePrinter implements Speller {
  constructor(
    private readonly site: TypeSite,
    /** In C++: spell `std::complex` and `long double` as the host has them. */
    private readonly forHost = false,
  ) {}

  get host(): TypePrinter {
    return new TypePrinter(this.site, true);
  }

  /** Without its own `const`. */
  name(type: CType): string {
    return this.declare(type, '');
  }

  declare(type: CType, name: string, keepsConst = false): string {
    return declarator(this, type, name, keepsConst);
  }

  length(length: Expr): string {
    if (isCompileTime(length)) return this.site.extent(length);
    const message = 'a kernel cannot hold this array, whose extent is known only at run time';
    throw codes.refusal(
      'unsupported-c',
      length.span,
      message,
      'use a pointer to its elements, and compute the index',
    );
  }

  leaf(type: CType): string {
    const { cpp, environment } = this.site;
    const { written, meaning } = type;
    if (type.kind === 'unknown' || type.kind === 'function') throw this.unusable(type);
    if (hasStandIn(type) && !this.forHost && (cpp || !meaning)) return this.standIn(type);
    if (
      written &&
      !hidesQualifier(type) &&
      entitiesIn(written).every((entity) => environment.canName(entity))
    ) {
      for (const entity of entitiesIn(written)) environment.note(entity, true);
      return balanced(this.forHost ? (type.spelling ?? '') : this.site.respell(written));
    }
    if (meaning && !type.parameter && (meaning.written ?? builtinName(meaning)))
      return this.leaf(meaning);
    if (type.library === 'complex') return `std::complex<${this.leaf(partOf(type))}>`;
    const builtin = type.kind === 'logical' ? 'bool' : builtinName(type);
    const name =
      builtin === undefined || type.identity ? (environment.nameFor(type) ?? builtin) : builtin;
    if (name === undefined) throw this.unusable(type);
    return name;
  }

  private standIn(type: CType): string {
    return type.kind === 'complex' ? complexOf(this.leaf(partOf(type))) : LONG_DOUBLE;
  }

  private unusable(type: CType): Error {
    const { written, spelling, meaning } = type;
    if (meaning?.kind === 'unknown') return this.unusable(meaning);
    const first = written?.positions[0];
    const at =
      first === undefined
        ? (recordOf(type)?.declaredAt ?? this.site.origin)
        : written?.list.span(first, first + 1);
    const span = at ?? this.site.origin;
    if (type.kind === 'function') {
      return codes.refusal(
        'unsupported-c',
        span,
        'a kernel cannot take a pointer to a host function',
        'call the function by its name',
      );
    }
    if (type.kind === 'unknown') {
      const message =
        spelling === undefined
          ? 'the type of a value in this code is not known'
          : `the type \`${spelling}\` is not declared`;
      return codes.refusal(
        'unknown-type',
        span,
        message,
        'pass the directory of its header with -I, or its macro with -D',
      );
    }
    return codes.refusal(
      'unnamed-type',
      span,
      'a kernel must name the type of a value here, and it has no name',
      'write the type in place of `auto`',
    );
  }
}

/** Scopes, and the entities that names stand for. */

import type { Span } from '../../ir/source.js';
import type { Field, RecordDefinition, Variable } from '../../ir/types.js';
import type { CType } from './c-types.js';
import type { CProcedure } from './procedures.js';
import type { TokenRange } from './token-list.js';

interface EntityBase {
  readonly name: string;
  /** Where it is declared. */
  readonly scope: Scope;
  /** Of its name in the unit's tokens. */
  readonly position: number;
  readonly isTemplate?: boolean;
  /** Its place in a template's head, if it is a parameter of one. */
  readonly parameterIndex?: number;
  /** The `typedef`, `struct` or `enum` that declares it, without a `;`. */
  readonly declaration?: TokenRange;
}

export interface VariableEntity extends EntityBase {
  readonly kind: 'variable';
  readonly variable: Variable;
  /** The lambda that it is initialised with. */
  lambda?: CProcedure;
}

export interface TypeEntity extends EntityBase {
  readonly kind: 'type';
  readonly type: CType;
  /** Of a class or alias template. */
  readonly parameters?: readonly Entity[];
}

export interface FunctionEntity extends EntityBase {
  readonly kind: 'function';
  readonly overloads: Overload[];
  isTemplate?: boolean;
}

export interface NamespaceEntity extends EntityBase {
  readonly kind: 'namespace';
  readonly members: Scope;
}

export type Entity = VariableEntity | TypeEntity | FunctionEntity | NamespaceEntity;

export interface Signature {
  readonly parameters: readonly Variable[];
  /** How many of them have no default. */
  readonly required: number;
  readonly variadic: boolean;
  /** The default of each parameter that has one. */
  readonly defaults: readonly (TokenRange | undefined)[];
  readonly isConst: boolean;
  /** Holds the parameters. */
  readonly scope: Scope;
  /** Inside the parentheses. */
  readonly range: TokenRange;
}

/** One function, however often it is declared. */
export interface Overload {
  readonly name: string;
  /** The namespaces and classes around it: `ns::Class::`. */
  readonly prefix: string;
  readonly signature: Signature;
  readonly returns: CType;
  /** The class of which it is a method that takes an object. */
  readonly record: CRecord | undefined;
  readonly isVirtual: boolean;
  readonly isStatic: boolean;
  /** For each declaration, the position at which an attribute can be inserted. */
  readonly heads: number[];
  /** `= default` or `= delete`. */
  isDefaulted?: boolean;
  definition?: CProcedure;
}

export type ScopeKind = 'file' | 'namespace' | 'class' | 'template' | 'block';

export class Scope {
  /** Also searched: base classes and `using namespace`. */
  readonly imports: Scope[] = [];
  /** The `using` declarations and directives of a block, without their `;`. */
  readonly usings: TokenRange[] = [];
  /** Between the angle brackets of the last head that declared this template scope's parameters. */
  templateHead: TokenRange | undefined = undefined;
  /** Tags stand under `struct name`. */
  private readonly entities = new Map<string, Entity>();

  constructor(
    readonly kind: ScopeKind,
    public parent?: Scope,
    /** Of a namespace or a class. */
    readonly name = '',
  ) {}

  declare<T extends Entity>(entity: T, name = entity.name): T {
    this.entities.set(name, entity);
    return entity;
  }

  own(name: string): Entity | undefined {
    return this.entities.get(name);
  }

  ownEntities(): Entity[] {
    return [...this.entities.values()];
  }

  /** As after `::`. */
  member(name: string, seen?: Set<Scope>): Entity | undefined {
    const own = this.entities.get(name);
    if (own || this.imports.length === 0) return own;
    const visited = (seen ?? new Set<Scope>()).add(this);
    for (const scope of this.imports) {
      const found = visited.has(scope) ? undefined : scope.member(name, visited);
      if (found) return found;
    }
    return undefined;
  }

  lookup(name: string): Entity | undefined {
    return this.member(name) ?? this.parent?.lookup(name);
  }

  /** The nearest scope, this one included, of one of these kinds; or the file's. */
  nearest(...kinds: ScopeKind[]): Scope {
    return kinds.includes(this.kind) || !this.parent ? this : this.parent.nearest(...kinds);
  }

  /** `ns::Class::`, or nothing at file scope. */
  get prefix(): string {
    return (this.parent?.prefix ?? '') + (this.name === '' ? '' : `${this.name}::`);
  }
}

/** A struct, class or union. Its fields grow as its body is read. */
export class CRecord implements RecordDefinition {
  readonly fields: Field[] = [];
  readonly members: Scope;
  /** From its keyword to its closing brace, once it is defined. */
  range: TokenRange | undefined = undefined;
  /** Of a class template. */
  parameters: readonly Entity[] = [];
  /** Its declarations after `private:` or `protected:`. */
  readonly hiddenRanges: TokenRange[] = [];
  /** It is itself among those of another class. */
  hidden = false;
  /** `this`, as the regions in its methods see it. */
  thisVariable: Variable | undefined = undefined;

  constructor(
    public name: string,
    readonly isUnion: boolean,
    public declaredAt: Span,
    readonly scope: Scope,
  ) {
    this.members = new Scope('class', scope, name);
  }

  /** Whether the declaration at `position` is private or protected. */
  hides(position: number | undefined): boolean {
    return (
      position !== undefined &&
      this.hiddenRanges.some(({ from, to }) => from <= position && position < to)
    );
  }

  overloadsOf(name: string): readonly Overload[] {
    const entity = this.members.member(name);
    return entity?.kind === 'function' ? entity.overloads : [];
  }
}

/** Constructors and the destructor stand in their class under these names. */
export const CONSTRUCTOR = '(constructor)';
export const DESTRUCTOR = '(destructor)';

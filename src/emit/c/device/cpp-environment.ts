/**
 * The environment of C++ device code, which stands before the declaration that held it. A type that
 * has no name there becomes a template parameter, which the host fills in: the C++ compiler then
 * works out every type, and the translator need not.
 */

import { recordOf, type CType } from '../../../frontend/c/c-types.js';
import type { Outermost } from '../../../frontend/c/context.js';
import type { CRecord, Entity, Scope, VariableEntity } from '../../../frontend/c/scope.js';
import type { TokenList, TokenRange } from '../../../frontend/c/token-list.js';
import type { Expr } from '../../../ir/code.js';
import { hostName, type Variable } from '../../../ir/types.js';
import { codes } from './codes.js';
import type { Environment, PrintTokens, TemplateParameter } from './environment.js';
import { movableDeclaration, type LocalClass } from './local-classes.js';
import { depthOf, leafOf } from './shapes.js';

export interface CppSite {
  readonly list: TokenList;
  /** The device code itself. */
  readonly own: TokenRange;
  /** The scope in which it was written. */
  readonly scope: Scope;
  readonly outermost: Outermost;
  /** The variables from outside that it uses. */
  readonly variables: readonly Variable[];
  readonly printTokens: PrintTokens;
  /** `constexpr T name = value;` */
  printConstant(variable: Variable, value: Expr): string;
}

function identityOf(type: CType): object | undefined {
  return type.identity ?? recordOf(type);
}

export class CppEnvironment implements Environment {
  /** Those that must move out of their function. */
  readonly localClasses = new Map<CRecord, LocalClass>();
  private readonly parameters = new Map<string, TemplateParameter>();
  private readonly imported = new Set<Entity>();

  constructor(private readonly site: CppSite) {}

  private isVisible({ name, position, scope }: Entity): boolean {
    const { outermost, own } = this.site;
    if (own.from <= position && position < own.to) return true;
    return position < outermost.position && outermost.scope.lookup(name)?.scope === scope;
  }

  /** Whether the name means the same where the code was written. A template's definitions each declare its parameters anew. */
  private isInScope(entity: Entity): boolean {
    const found = this.site.scope.lookup(entity.name);
    if (found?.scope === entity.scope) return true;
    if (entity.parameterIndex === undefined || found?.parameterIndex !== entity.parameterIndex)
      return false;
    const owner = this.site.variables.some(({ storage }) => storage === 'member');
    return owner && found.kind === entity.kind;
  }

  canName(entity: Entity): boolean {
    if (entity.kind === 'variable')
      return (
        entity.variable.constant !== undefined &&
        (this.isInScope(entity) || entity.scope.kind !== 'template')
      );
    return this.isVisible(entity) || (this.isInScope(entity) && !entity.isTemplate);
  }

  note(entity: Entity, inType: boolean): void {
    if (this.isVisible(entity)) return;
    const { name, scope } = entity;
    if (entity.kind === 'type') this.noteType(entity);
    else if (entity.kind !== 'variable') {
      if (scope.kind === 'namespace' && entity.position < this.site.outermost.position)
        this.imported.add(entity);
    } else if (entity.variable.constant) {
      const { type } = entity.variable;
      const isComputed = entity.parameterIndex !== undefined || entity.declaration !== undefined;
      // Only whole numbers can be template arguments; any other constant is declared again.
      const isImported =
        type.kind === 'real' ||
        (!inType && (scope.kind === 'namespace' || type.kind === 'deduced'));
      if (isImported && !isComputed) this.imported.add(entity);
      else {
        const argument = this.isInScope(entity) ? name : scope.prefix + name;
        this.parameters.set(name, { name, declaration: `auto ${name}`, argument, source: entity });
      }
    }
  }

  private noteType(entity: Entity & { kind: 'type' }): void {
    const { name, type, isTemplate, scope } = entity;
    if (
      isTemplate &&
      scope.kind === 'namespace' &&
      entity.position < this.site.outermost.position
    ) {
      this.imported.add(entity);
      return;
    }
    this.requireLaunchable(type);
    const { list } = this.site;
    const isPack = list.text(entity.position - 1) === '...';
    const takesArguments = isTemplate && this.isUsedAsTemplate(name);
    const declaration = `${takesArguments ? 'template <class...> ' : ''}class${isPack ? '...' : ''} ${name}`;
    this.parameters.set(name, {
      name: isPack ? `${name}...` : name,
      declaration,
      argument: isPack ? `${name}...` : name,
      source: entity,
    });
  }

  private isUsedAsTemplate(name: string): boolean {
    const { list, own } = this.site;
    for (let at = own.from; at < own.to; at++) {
      if (list.text(at) === name && list.text(at + 1) === '<') return true;
    }
    return false;
  }

  /** CUDA allows no local or private class among the template arguments of a kernel. */
  private requireLaunchable(type: CType): void {
    const record = recordOf(leafOf(type));
    if (!record || (record.scope.nearest('block').kind !== 'block' && !record.hidden)) return;
    const { list, outermost, own } = this.site;
    if (record.range && own.from <= record.range.from && record.range.to <= own.to) return;
    const range = record.hidden ? undefined : movableDeclaration(list, record, outermost);
    if (range) {
      this.localClasses.set(record, { record, range, outermost });
      return;
    }
    const [problem, help] = record.hidden
      ? ['is private or protected', 'make it public']
      : ['is local to a function', 'define it before the function'];
    throw codes.refusal(
      'unnamed-type',
      record.declaredAt,
      `a kernel cannot take \`${record.name}\`, which ${problem}`,
      help,
    );
  }

  nameFor(type: CType): string | undefined {
    const record = recordOf(type);
    const entity = record?.scope.own(record.name);
    if (entity && !entity.isTemplate && this.canName(entity)) {
      this.note(entity, true);
      return entity.name;
    }
    const identity = identityOf(type);
    const known = [...this.parameters.values()].find(
      ({ source }) => identity && !('scope' in source) && identityOf(source) === identity,
    );
    if (known) return known.name;
    const variable =
      identity && this.site.variables.find((each) => identityOf(leafOf(each.type)) === identity);
    if (!variable) return undefined;
    this.requireLaunchable(type);
    return this.parameterFor(variable, type);
  }

  /** A parameter for `source`, which is the type of `variable` or of its elements. */
  private parameterFor(variable: Variable, source: CType): string {
    const subscripts = '[0]'.repeat(depthOf(variable.type));
    const name = `${variable.name}_${subscripts === '' ? 'type' : 'element'}`;
    const argument = `std::decay_t<decltype(${hostName(variable)}${subscripts})>`;
    this.parameters.set(name, { name, declaration: `class ${name}`, argument, source });
    return name;
  }

  declarations(): { shared: []; local: [] } {
    return { shared: [], local: [] };
  }

  prologue(): string[] {
    const lines = new Map<Entity, string>();
    const usings = this.usings();
    // Printing one constant may add others that it needs.
    for (const entity of this.imported) {
      if (this.parameters.has(entity.name)) continue;
      const isConstant = entity.kind === 'variable' && entity.scope.kind !== 'namespace';
      lines.set(
        entity,
        isConstant ? this.constant(entity) : `using ${entity.scope.prefix}${entity.name};`,
      );
    }
    const ordered = [...lines]
      .filter(([{ name }]) => !this.parameters.has(name))
      .sort(([a], [b]) => a.position - b.position);
    return [...usings, ...ordered.map(([, line]) => line)];
  }

  private constant({ variable }: VariableEntity): string {
    return variable.constant ? this.site.printConstant(variable, variable.constant) : '';
  }

  /** The `using std::...` lines of the enclosing blocks. What the user's own bring in is imported by name. */
  private usings(): string[] {
    const { list, own, printTokens } = this.site;
    const ranges: TokenRange[] = [];
    for (let scope: Scope | undefined = this.site.scope; scope; scope = scope.parent)
      ranges.unshift(...scope.usings);
    return ranges
      .filter(({ from, to }) => to < own.from && list.find('std', from, to) < to)
      .map((range) => `${printTokens({ list, ...range })};`);
  }

  templateParameters(): TemplateParameter[] {
    this.prologue();
    const isPack = ({ name }: TemplateParameter): number => Number(name.endsWith('...'));
    return [...this.parameters.values()].sort((a, b) => isPack(a) - isPack(b));
  }
}

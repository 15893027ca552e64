/** What a kernel takes from its launcher, and the lines on each side that go with it. */

import { isReadOnly, isToScalar, mayWrite, type Access } from '../../analysis/accesses.js';
import type { Variable } from '../../ir/types.js';
import type { DeviceFunction } from './device-function.js';

export class Parameters {
  readonly declarations: string[] = [];
  readonly arguments: string[] = [];
  /** Lines that open the kernel. */
  readonly setup: string[] = [];
  /** Launcher lines before the launch, once the shape is known, and after it. */
  readonly before: string[] = [];
  readonly after: string[] = [];
  /** The launcher's variables that the lines above name. */
  readonly scalars: Variable[] = [];
  private readonly arrays: Variable[] = [];

  constructor(
    private readonly fn: DeviceFunction,
    private readonly stream: string,
  ) {}

  add(declaration: string, argument: string): void {
    this.declarations.push(declaration);
    this.arguments.push(argument);
  }

  /** A scalar or a record, by value. The kernel may know it under another name. */
  value(variable: Variable, name = this.fn.name(variable)): void {
    this.add(this.declaration(variable, name), this.fn.name(variable));
    this.scalars.push(variable);
  }

  /** An array or a pointer. */
  array(variable: Variable, accesses: readonly Access[], restrict: boolean): void {
    const name = this.fn.name(variable);
    const array = this.fn.scope.array(variable, {
      readOnly: isReadOnly(variable, accesses),
      restrict,
    });
    const code = array.kernelCode?.(name, this.arrays) ?? {
      parameters: [array.declare(name)],
      arguments: [name],
      setup: [],
    };
    this.arrays.push(variable);
    this.scalars.push(variable);
    this.declarations.push(...code.parameters);
    this.arguments.push(...code.arguments);
    this.setup.push(...code.setup);
  }

  /** An array under another name, for private copies to take their shape from. */
  shape(variable: Variable, name: string): void {
    const array = this.fn.scope.array(variable, { readOnly: false, restrict: false });
    const code = array.kernelCode?.(name, []);
    this.declarations.push(...(code?.parameters ?? [array.declare(name)]));
    this.arguments.push(
      ...(array.kernelCode?.(this.fn.name(variable), []).arguments ?? [this.fn.name(variable)]),
    );
    this.setup.push(...(code?.setup ?? []));
  }

  /** A scalar or a record on the device, at the launcher's `address`. */
  reference(variable: Variable, address: string): void {
    const [name, pointer] = [this.fn.name(variable), this.fn.companion(variable, 'ptr')];
    this.add(this.declaration(variable, `*${pointer}`), address);
    this.setup.push(`auto &${name} = *${pointer};`);
  }

  /** A scalar on the device that the kernel only reads, and so reads once. */
  loaded(variable: Variable): void {
    const pointer = this.fn.companion(variable, 'ptr');
    this.add(`const ${this.declaration(variable, `*${pointer}`)}`, pointer);
    this.setup.push(`const ${this.declaration(variable, this.fn.name(variable))} = *${pointer};`);
  }

  /** A value of the launcher's that the kernel changes, by way of device memory. */
  cell(variable: Variable, fetch: boolean): void {
    const [name, cell] = [this.fn.name(variable), this.fn.companion(variable, 'cell')];
    const type =
      variable.type.kind === 'pointer'
        ? `decltype(${name})`
        : this.fn.scope.typeName(variable.type);
    this.before.push(`const acc2cuda::scratch<${type}> ${cell}(&${name}, 1, ${this.stream});`);
    this.reference(variable, `${cell}.data`);
    this.scalars.push(variable);
    if (fetch) this.after.push(`${cell}.fetch(${name});`);
  }

  private declaration(variable: Variable, declarator: string): string {
    const { scope } = this.fn;
    if (variable.type.kind === 'pointer')
      return scope.array(variable, { readOnly: false, restrict: false }).declare(declarator);
    return `${scope.typeName(variable.type)} ${declarator}`;
  }
}

/**
 * Whether `__restrict__` is true of a variable in a kernel: nothing else leads to its data where
 * either writes. It is left off data that threads pass to each other, across a barrier or an atomic.
 */
export function isRestricted(
  variable: Variable,
  accesses: readonly Access[],
  mayOverlap: (a: Access, b: Access) => boolean,
  synchronises: boolean,
): boolean {
  const data = accesses.filter((access) => !isToScalar(access) && access.untouched !== 'shape');
  const own = data.filter((access) => access.variable === variable);
  if (
    own.length === 0 ||
    accesses.some((access) => access.variable === variable && isToScalar(access) && access.writes)
  )
    return false;
  if (own.some(mayWrite) && (synchronises || own.some(({ atomic }) => atomic))) return false;
  return own.every((a) =>
    data.every(
      (b) => b.variable === variable || !(mayWrite(a) || mayWrite(b)) || !mayOverlap(a, b),
    ),
  );
}

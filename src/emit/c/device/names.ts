/** The names of variables in device code. */

import type { Variable } from '../../../ir/types.js';
import type { Respeller } from './respell.js';

/**
 * A variable that the code names directly keeps its name. Any other, such as `this->n`, `ns::n` or a
 * global that only a called routine uses, takes underscores until its name is free.
 */
export class Names {
  private readonly names = new Map<Variable, string>();
  private readonly taken = new Set<string>();

  constructor(
    private readonly respeller: Respeller,
    named: readonly Variable[],
  ) {
    const locals = new Set(
      named
        .filter(({ storage }) => storage === 'local' || storage === 'parameter')
        .map(({ name }) => name),
    );
    for (const variable of named) {
      const mayBeHidden =
        variable.designator !== undefined ||
        (variable.storage === 'global' && locals.has(variable.name));
      if (variable.constant || !mayBeHidden) this.give(variable, respeller.name(variable.name));
    }
  }

  of(variable: Variable): string {
    const known = this.names.get(variable);
    if (known !== undefined) return known;
    let name = this.respeller.name(variable.name);
    if (variable.constant) return name;
    while (this.taken.has(name)) name += '_';
    return this.give(variable, name);
  }

  private give(variable: Variable, name: string): string {
    this.names.set(variable, name);
    this.taken.add(name);
    return name;
  }
}

/** What device code needs from the scopes around it, which it leaves when it becomes a function of its own. */

import type { CType } from '../../../frontend/c/c-types.js';
import type { Entity } from '../../../frontend/c/scope.js';
import type { Excerpt } from './text.js';

export interface TemplateParameter {
  readonly name: string;
  /** `class T`, `auto N`. */
  readonly declaration: string;
  /** Its value, as the function that holds the code spells it. */
  readonly argument: string;
  /** What it stands for: something that has a name there, or the type of a variable. */
  readonly source: Entity | CType;
}

export interface Environment {
  /** Device code names `entity`; `inType` if it may be in the type of a parameter. */
  note(entity: Entity, inType: boolean): void;
  /** Whether the name of `entity` can be made to mean the same in device code. */
  canName(entity: Entity): boolean;
  /** A name for a record or a deduced type whose own spelling does not serve. */
  nameFor(type: CType): string | undefined;
  /** Types to declare before the device functions: `shared` with other code, and `local` to this. */
  declarations(): { readonly shared: readonly string[]; readonly local: readonly string[] };
  prologue(): readonly string[];
  templateParameters(): readonly TemplateParameter[];
}

/** Prints tokens, and notes what they name. */
export type PrintTokens = (excerpt: Excerpt) => string;

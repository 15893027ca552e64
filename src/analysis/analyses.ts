/** The analyses of one unit, which share their caches. */

import type { Program, Unit } from '../ir/unit.js';
import { Aliasing } from './aliasing.js';
import { CallResolver } from './calls.js';
import { Effects } from './effects.js';
import { Liveness } from './liveness.js';

export interface Analyses {
  readonly unit: Unit;
  readonly program: Program;
  readonly calls: CallResolver;
  readonly effects: Effects;
  readonly liveness: Liveness;
  readonly aliasing: Aliasing;
}

export function analysesOf(unit: Unit, program: Program): Analyses {
  const calls = new CallResolver(unit, program);
  const effects = new Effects(unit, calls);
  const aliasing = new Aliasing(unit, program, calls, effects);
  return { unit, program, calls, effects, aliasing, liveness: new Liveness(effects) };
}

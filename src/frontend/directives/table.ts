/** The directives and clauses of OpenACC 3.3, and the other spellings that real code uses. */

import type { ClauseName, DirectiveName, ReductionOperator } from '../../ir/directive.js';

// prettier-ignore
const DATA: ClauseName[] = [
  'copy', 'copyin', 'copyout', 'create', 'no_create', 'present', 'deviceptr', 'attach', 'default',
];
const QUEUES: ClauseName[] = ['async', 'wait'];
const SHAPE: ClauseName[] = ['num_gangs', 'num_workers', 'vector_length'];
const LEVELS: ClauseName[] = ['gang', 'worker', 'vector', 'seq'];
const COMPUTE: ClauseName[] = [...DATA, ...QUEUES, 'if', 'self', 'device_type'];
const SERIAL: ClauseName[] = [...COMPUTE, 'private', 'firstprivate', 'reduction'];
// prettier-ignore
const LOOP: ClauseName[] = [
  ...LEVELS, 'auto', 'independent', 'collapse', 'tile', 'private', 'reduction', 'device_type',
];
const DEVICE: ClauseName[] = ['device_type', 'device_num', 'if'];

/** The clauses that each directive takes. */
// prettier-ignore
export const DIRECTIVES: Readonly<Record<DirectiveName, readonly ClauseName[]>> = {
  parallel: [...SERIAL, ...SHAPE],
  serial: SERIAL,
  kernels: [...COMPUTE, ...SHAPE],
  'parallel loop': [...new Set([...SERIAL, ...SHAPE, ...LOOP])],
  'serial loop': [...new Set([...SERIAL, ...LOOP])],
  'kernels loop': [...new Set([...COMPUTE, ...SHAPE, ...LOOP])],
  loop: LOOP,
  data: [...DATA, ...QUEUES, 'if', 'device_type'],
  'enter data': ['copyin', 'create', 'attach', ...QUEUES, 'if'],
  'exit data': ['copyout', 'delete', 'detach', 'finalize', ...QUEUES, 'if'],
  host_data: ['use_device', 'if', 'if_present'],
  update: ['host', 'device', 'if_present', ...QUEUES, 'if', 'device_type'],
  wait: ['async', 'if'],
  cache: [],
  atomic: ['read', 'write', 'update', 'capture', 'if'],
  declare: ['copy', 'copyin', 'copyout', 'create', 'present', 'deviceptr', 'device_resident', 'link'],
  routine: [...LEVELS, 'bind', 'nohost', 'device_type'],
  init: DEVICE,
  shutdown: DEVICE,
  set: [...DEVICE, 'default_async'],
};

/** Directives that mean nothing without one of these clauses. */
export const NEEDS_ONE_OF: Partial<Record<DirectiveName, readonly ClauseName[]>> = {
  'enter data': ['copyin', 'create', 'attach'],
  'exit data': ['copyout', 'delete', 'detach'],
  host_data: ['use_device'],
  update: ['host', 'device'],
  declare: DIRECTIVES.declare,
  set: ['device_type', 'device_num', 'default_async'],
};

/** Clauses that cannot stand together. */
export const EXCLUSIVE: readonly (readonly ClauseName[])[] = [
  ['seq', 'auto', 'independent'],
  ['seq', 'gang'],
  ['seq', 'worker'],
  ['seq', 'vector'],
  ['read', 'write', 'update', 'capture'],
];

/** Clauses that a directive takes at most once. */
// prettier-ignore
export const UNIQUE: readonly ClauseName[] = [
  ...SHAPE, 'if', 'self', 'async', 'default', 'collapse', 'tile', 'bind', 'device_num', 'default_async',
];

export const CLAUSE_ALIASES: ReadonlyMap<string, ClauseName> = new Map([
  ...(['copy', 'copyin', 'copyout', 'create'] as const).flatMap((name) => [
    [`p${name}`, name] as const,
    [`present_or_${name}`, name] as const,
  ]),
  ['dtype', 'device_type'],
]);

/** A reduction by `-` adds its partial results. */
// prettier-ignore
export const REDUCTION_OPERATORS: ReadonlyMap<string, ReductionOperator> = new Map([
  ['+', '+'], ['-', '+'], ['*', '*'], ['max', 'max'], ['min', 'min'],
  ['&', '&'], ['|', '|'], ['^', '^'], ['&&', '&&'], ['||', '||'],
  ['iand', '&'], ['ior', '|'], ['ieor', '^'],
  ['.and.', '&&'], ['.or.', '||'], ['.eqv.', 'eqv'], ['.neqv.', 'neqv'],
]);

/** Vendor directives and clauses, with what to write instead. */
export const VENDOR_WORDS: ReadonlyMap<string, string> = new Map([
  ['region', 'write `kernels`, which replaced this PGI directive'],
  ['do', 'write `loop`, which replaced this PGI directive'],
  ['for', 'write `loop`, which replaced this PGI directive'],
  ['mirror', 'write `declare create`'],
  ['reflected', 'write `declare present`'],
  ['local', 'write `create`'],
  ['compare', "remove it: `acc2cuda verify --compare-data` does the work of NVIDIA's PCAST"],
  ['shape', 'name each pointer member in a data clause of its own'],
  ['policy', 'name each pointer member in a data clause of its own'],
  ['shortloop', 'remove it: it only tunes one compiler'],
  ['unroll', 'remove it, and put `#pragma unroll` in the kernel'],
]);

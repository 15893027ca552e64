/** `init`, `shutdown` and `set` become calls: OpenMP's own where it has one, and otherwise the shim's. */

import { call, onlyIf, type Line } from '../../src/emit/openmp/lines.js';
import { clauseOf, type Directive } from '../../src/ir/directive.js';
import type { Rule } from '../../src/rewrite/rule.js';
import { namesExistingDevice } from './api/calls.js';
import type { Context } from './context.js';
import { conditionOf } from './placement.js';

const DEVICE_TYPES = new Set(['default', 'host', 'multicore', 'nvidia', 'radeon']);

function typesOf(directive: Directive): string[] {
  const types = clauseOf(directive, 'device_type')?.types ?? [];
  return types.map((type) => `a2c_device_${DEVICE_TYPES.has(type) ? type : 'not_host'}`);
}

function setLines(directive: Directive): Line[] {
  const queue = clauseOf(directive, 'default_async')?.value?.text;
  const number = clauseOf(directive, 'device_num')?.value?.text;
  const [type] = typesOf(directive);
  const lines = queue === undefined ? [] : [call('a2c_set_default_async', queue)];
  if (number === undefined) return type ? [...lines, call('a2c_set_device_type', type)] : lines;
  const isPlain =
    !/host$|multicore/.test(type?.replace('not_host', '') ?? '') && namesExistingDevice(number);
  return [
    ...lines,
    isPlain
      ? call('omp_set_default_device', number)
      : call('a2c_set_device_num', number, type ?? 'a2c_device_default'),
  ];
}

function lifeLines(directive: Directive): Line[] {
  const number = clauseOf(directive, 'device_num')?.value?.text;
  const types = typesOf(directive);
  return (types.length > 0 ? types : ['a2c_device_default']).map((type) =>
    number === undefined
      ? call(`a2c_${directive.name}`, type)
      : call(`a2c_${directive.name}_device`, number, type),
  );
}

export const devicesRule: Rule<Context> = {
  directives: ['init', 'shutdown', 'set'],
  becomes: '`omp_set_default_device`, or a call of the shim',
  apply({ directive }, context) {
    const lines = directive.name === 'set' ? setLines(directive) : lifeLines(directive);
    const isNeeded = context.style.offloads || clauseOf(directive, 'default_async') !== undefined;
    const all = onlyIf(conditionOf(directive, context), isNeeded ? lines : []);
    return { edits: [context.editor.replace(directive.span, all)] };
  },
};

import type { HostOp } from '../../src/emit/host-syntax.js';
import { clauseOf, type Directive } from '../../src/ir/directive.js';
import { guarded } from './clauses.js';
import { codes } from './codes.js';
import type { Rule } from '../../src/rewrite/rule.js';
import type { CudaContext } from './context.js';

// prettier-ignore
const DEVICE_TYPES: Partial<Record<string, string>> = {
  '*': 'default', default: 'default', nvidia: 'nvidia', radeon: 'radeon', not_host: 'not_host',
  host: 'host', multicore: 'multicore',
};

/** `init`, `shutdown` and `set`: the API routines that OpenACC defines them by. */
export const deviceControl: Rule<CudaContext> = {
  directives: ['init', 'shutdown', 'set'],
  becomes: 'The matching `acc_*` routines of the shipped runtime.',
  apply: ({ stmt, directive, procedure }, { host }) => ({
    edits: host.replace(stmt, procedure, guarded(directive, callsFor(directive))),
  }),
};

function api(name: string, ...values: string[]): HostOp {
  return { kind: 'api', name, arguments: values };
}

function callsFor(directive: Directive): HostOp[] {
  const number = clauseOf(directive, 'device_num')?.value?.text;
  const named = typesOf(directive);
  const types = named ?? ['acc_get_device_type()'];
  if (directive.name !== 'set') {
    return types.map((type) =>
      number === undefined
        ? api(`acc_${directive.name}`, type)
        : api(`acc_${directive.name}_device`, number, type),
    );
  }
  const queue = clauseOf(directive, 'default_async')?.value?.text;
  const selections =
    number === undefined
      ? (named ?? []).map((type) => api('acc_set_device_type', type))
      : types.map((type) => api('acc_set_device_num', number, type));
  return [...selections, ...(queue === undefined ? [] : [api('acc_set_default_async', queue)])];
}

function typesOf(directive: Directive): string[] | undefined {
  const clause = clauseOf(directive, 'device_type');
  return clause?.types.map((type) => {
    const known = DEVICE_TYPES[type];
    if (known) return `acc_device_${known}`;
    throw codes.refusal(
      'device-type',
      clause.span,
      `\`${type}\` is not a known kind of device`,
      'write `nvidia`, `radeon` or `default`',
    );
  });
}

/** List-directed `print` and `stop`, through `printf`, in gfortran's field widths. */

import type { Expr, Jump } from '../../../../ir/code.js';
import { quoted } from '../../../writer.js';
import { codes } from '../codes.js';
import { bytesOf, partType, type Expressions } from './expressions.js';
import { applied, atLeast, PRECEDENCE, selected } from './text.js';

/** CUDA's printf takes no more after its format. */
const MAX_ARGUMENTS = 32;

interface Field {
  readonly format: string;
  readonly values: readonly string[];
}

const INTEGER_FORMATS: Readonly<Record<number, string>> = {
  1: '%4d',
  2: '%6d',
  4: '%11d',
  8: '%20ld',
};

function fieldFor(item: Expr, out: Expressions): Field {
  const { type } = item;
  if (type.kind === 'character' && item.kind === 'literal')
    return { format: item.text.replaceAll('%', '%%'), values: [] };
  const value = out.print(item);
  const digits = bytesOf(partType(type)) === 4 ? 9 : 17;
  switch (type.kind) {
    case 'integer':
      return {
        format: INTEGER_FORMATS[type.bytes] ?? '%d',
        values: [out.converted(item, type).text],
      };
    case 'real':
      return { format: `%#${String(digits + 7)}.${String(digits)}G`, values: [value.text] };
    case 'complex':
      return {
        format: `(%#.${String(digits)}G,%#.${String(digits)}G)`,
        values: ['re', 'im'].map((part) => selected(value, part).text),
      };
    case 'logical':
      return { format: '%c', values: [`${atLeast(PRECEDENCE.or, value)} ? 'T' : 'F'`] };
    case 'character':
      return {
        format: '%c'.repeat(type.bytes),
        values: Array.from(
          { length: type.bytes },
          (_, at) => selected(value, `code(${String(at)})`).text,
        ),
      };
    default:
      throw codes.refusal(
        'fortran-device-statement',
        item.span,
        'a kernel cannot print a whole derived type',
        'print its components',
      );
  }
}

/** One call where it fits, so that the lines of different threads do not mix. */
function printfCalls(fields: readonly Field[], end: string): string[] {
  const calls: { format: string; values: string[] }[] = [];
  let current = { format: '', values: [] as string[] };
  for (const { format, values } of fields) {
    if (current.values.length > 0 && current.values.length + values.length > MAX_ARGUMENTS) {
      calls.push(current);
      current = { format: '', values: [] };
    }
    current.format += format;
    current.values.push(...values);
  }
  calls.push({ ...current, format: current.format + end });
  return calls.map(({ format, values }) => `printf(${[quoted(format), ...values].join(', ')});`);
}

export function printStatement(
  items: readonly Expr[],
  endsLine: boolean,
  out: Expressions,
): string[] {
  const fields = items.map((item, index) => {
    const field = fieldFor(item, out);
    const joined = item.type.kind === 'character' && items[index - 1]?.type.kind === 'character';
    return { ...field, format: (joined ? '' : ' ') + field.format };
  });
  return printfCalls(fields, endsLine ? '\n' : '');
}

export function stopStatement({ value }: Jump, out: Expressions): string[] {
  const code =
    value?.type.kind === 'integer'
      ? { format: '%d', values: [applied('int', out.print(value)).text] }
      : value && fieldFor(value, out);
  const fields = [{ format: code ? 'STOP ' : 'STOP', values: [] }, ...(code ? [code] : [])];
  return [...printfCalls(fields, '\n'), 'stop();'];
}

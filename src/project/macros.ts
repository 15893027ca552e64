/** `-D` and `-U` arguments. */

import type { ReadOptions } from '../ir/unit.js';
import { UsageError } from './usage-error.js';

export type Macro = ReadOptions['macros'][number];

const MACRO_NAME = /^[A-Za-z_$][\w$]*(?:\([\w\s,.$]*\))?$/;

function checkedName(name: string, flag: string, text: string): string {
  if (MACRO_NAME.test(name) && !/[\r\n]/.test(text)) return name;
  throw new UsageError(
    `${flag} ${JSON.stringify(text)} does not name a macro`,
    `write ${flag} NAME${flag === '-D' ? ' or -D NAME=VALUE' : ''}, on one line`,
  );
}

export function defined(text: string): Macro {
  const equals = text.indexOf('=');
  const name = checkedName(equals < 0 ? text : text.slice(0, equals), '-D', text);
  return { name, value: equals < 0 ? '1' : text.slice(equals + 1) };
}

export function undefinedMacro(text: string): Macro {
  return { name: checkedName(text, '-U', text) };
}

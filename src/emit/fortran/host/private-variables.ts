/**
 * A device routine gets its module's variables from the region that calls it, which cannot name those
 * that are private. So a module gains a function that points to each one that it declares on the device
 * and that its routines use.
 */

import { scalarOf } from '../../../frontend/fortran/expressions/build.js';
import { attributesOf } from '../../../frontend/fortran/forms.js';
import { unitAround, type Style } from '../../../frontend/fortran/layout.js';
import { homeOf } from '../../../frontend/fortran/scopes/entities.js';
import { lineEnd, pointAt, type Edit } from '../../../ir/source.js';
import type { Variable } from '../../../ir/types.js';
import type { Unit } from '../../../ir/unit.js';
import { Writer } from '../../writer.js';
import { insertAt } from './places.js';
import { pointerAssociation, pointerDeclaration } from './pointers.js';
import { declaredAs } from './spelling.js';

/** The function's name, if the variable has one. */
export function accessorOf(variable: Variable): string | undefined {
  const home = homeOf(variable);
  const { declared, pointer } = attributesOf(variable);
  const element = scalarOf(variable.type);
  if (home?.kind !== 'module' || !home.isPrivate || !declared || pointer) return undefined;
  const { kind, contained = [] } = home.scope.unit ?? {};
  const isUsed = contained.some(
    ({ statements }) =>
      statements.some(
        ({ keyword, restText }) => keyword === 'acc' && restText.startsWith('routine'),
      ) && statements.some(({ tokens }) => tokens.some(({ text }) => text === variable.name)),
  );
  const name = `acc2cuda_${home.module}_${variable.name}`;
  const isSpelled =
    element.kind !== 'record' && declaredAs(element) !== undefined && name.length <= 63;
  return kind === 'module' && isUsed && isSpelled ? name : undefined;
}

function accessorText(variable: Variable, name: string): string {
  const { name: text, type } = variable;
  const out = new Writer();
  out.line(`! For regions outside this module whose routines use ${text}.`);
  out.line(`function ${name}() result(acc2cuda_pointer)`).indented(() => {
    out.line('use acc2cuda').line(pointerDeclaration(type, 'acc2cuda_pointer') ?? '');
    if (attributesOf(variable).allocatable) {
      out.line('nullify(acc2cuda_pointer)').line(`if (.not. allocated(${text})) return`);
    }
    out.each(pointerAssociation(type, text, 'acc2cuda_pointer', `acc2cuda_host_address(${text})`));
  });
  return out.line('end function').line('').toString();
}

export function accessorEdits(unit: Unit, style: Style): Edit[] {
  const modules = unit.directives.flatMap(({ directive, span }) =>
    directive.name === 'declare' ? (unitAround(unit, span) ?? []) : [],
  );
  return [...new Map(modules.map((module) => [module.scope, module.places]))].flatMap(
    ([scope, { specification, closing }]) => {
      const accessors = [...scope.onDevice.keys()].flatMap((declared) => {
        const entity = scope.own(declared);
        const name = entity?.kind === 'variable' ? accessorOf(entity.variable) : undefined;
        return entity?.kind === 'variable' && name
          ? [{ name, text: accessorText(entity.variable, name) }]
          : [];
      });
      if (accessors.length === 0 || !closing) return [];
      const { file, end } = closing.span;
      const contained = {
        ...specification,
        at: pointAt(file, lineEnd(file, end) + 1),
        startsLine: true,
      };
      return [
        insertAt(specification, `public :: ${accessors.map(({ name }) => name).join(', ')}`, style),
        insertAt(contained, accessors.map(({ text }) => text).join('\n'), style),
      ];
    },
  );
}

/** Readies printed kernels and routines for the placement. */

import { CProcedure } from '../../../frontend/c/procedures.js';
import type { CUnit } from '../../../frontend/c/unit.js';
import { pointAt, type Edit } from '../../../ir/source.js';
import { expressionsIn } from '../../../ir/walk.js';
import type { DevicePiece } from '../../device-syntax.js';
import type { Piece } from '../placement/index.js';
import { isSeenBy } from './borrowed-methods.js';
import { CppEnvironment } from './cpp-environment.js';
import { moveOut } from './local-classes.js';
import { CRoutineScope } from './routine-scope.js';
import { namespaceOf } from './routines.js';
import { CScope } from './scope.js';

/** C: the function's own types go before the piece. C++: it goes before the outermost declaration around it. */
export function arranged(pieces: readonly DevicePiece[], unit: CUnit): Piece[] {
  const own = pieces
    .map(({ procedure }) => procedure)
    .filter((each) => each instanceof CProcedure)
    .filter(({ span }) => isSeenBy(unit, span.file));
  const [first] = own.sort((a, b) => a.span.from - b.span.from);
  return pieces.map((piece) => arrangedPiece(piece, unit, first ? namespaceOf(first) : ''));
}

/** A routine from another file goes before the first of the file's own pieces, which is in the namespace `around`. */
function inNamespace(piece: DevicePiece, namespace: string, around: string): Piece {
  const rest = namespace.startsWith(around) ? namespace.slice(around.length, -2) : '';
  return rest === ''
    ? piece
    : { ...piece, text: `namespace ${rest} {\n${piece.text.trimEnd()}\n}` };
}

function arrangedPiece(piece: DevicePiece, unit: CUnit, around: string): Piece {
  const { scope, procedure } = piece;
  if (!(scope instanceof CScope) || !(procedure instanceof CProcedure)) return piece;
  const { cpp, list, outermost } = procedure.definition.context;
  if (cpp && isSeenBy(unit, procedure.span.file))
    return { ...piece, before: outermost && list.token(outermost.position).outerSpan };
  if (cpp) return inNamespace(piece, namespaceOf(procedure), around);
  const { shared, local } = scope.environment.declarations();
  const isWrapped = local.length > 0 && !(scope instanceof CRoutineScope);
  const launcher = /\blaunch_(\w+)\(/.exec(piece.text)?.[1] ?? procedure.name;
  const parts = isWrapped
    ? [
        ...shared,
        `namespace ${launcher}_types {`,
        ...local,
        piece.text.trimEnd(),
        `} // namespace ${launcher}_types`,
      ]
    : [...shared, ...local, piece.text];
  return { ...piece, text: parts.join('\n\n') };
}

const HEADERS: readonly (readonly [RegExp, string])[] = [
  [/\bacc2cuda::vla\b/, 'acc2cuda/vla.cuh'],
  [/\bacc2cuda::long_double\b/, 'acc2cuda/long_double.cuh'],
];

/** The runtime's headers that `texts` need, beyond those of every kernel. */
export function headersFor(
  pieces: readonly DevicePiece[],
  texts: readonly string[],
  cpp: boolean,
): string[] {
  const uses = (pattern: RegExp): boolean => texts.some((text) => pattern.test(text));
  const headers = HEADERS.filter(([pattern]) => uses(pattern)).map(([, header]) => header);
  const types = pieces.flatMap(({ scope }) =>
    scope instanceof CScope ? expressionsIn(scope.code.stmt).map(({ type }) => type) : [],
  );
  if (!uses(/\bacc2cuda::(complex|polar)\b/) && !types.some(({ kind }) => kind === 'complex'))
    return headers;
  const usesC =
    !cpp ||
    uses(/\b(c(real|imag|abs|arg|exp|log|sqrt|pow|sinh?|cosh?|tanh?|proj)[fl]?|conj[fl])\(/);
  return [
    ...headers,
    ...(usesC ? ['acc2cuda/c_complex.cuh'] : []),
    ...(cpp ? ['acc2cuda/std_complex.cuh'] : []),
  ];
}

/** C++: the edits that move the local classes which the pieces take. */
export function movedClasses(pieces: readonly DevicePiece[]): Edit[] {
  const moves = new Map<number, Edit[]>();
  for (const { scope, procedure } of pieces) {
    if (!(scope instanceof CScope) || !(scope.environment instanceof CppEnvironment)) continue;
    const { list } = scope.unit.reading;
    for (const local of scope.environment.localClasses.values()) {
      const { start } = local.record.declaredAt;
      const namespace = `${procedure.name.replace(/\W/g, '_')}_types${moves.size > 0 ? String(moves.size + 1) : ''}`;
      if (!moves.has(start)) moves.set(start, moveOut(list, local, namespace));
    }
  }
  return [...moves.values()].flat();
}

/** C++: a lambda or a `static` function may have no caller left, once device code calls its copy. */
export function unusedOriginals(pieces: readonly DevicePiece[], unit: CUnit): Edit[] {
  const copied = pieces.flatMap(({ scope }) =>
    scope instanceof CRoutineScope && scope.unit === unit ? [scope.code.procedure] : [],
  );
  return [...new Set(copied)].flatMap(({ definition, exported, owner, span }) => {
    const token = span.list.token(definition.captures ? definition.from - 2 : definition.from);
    if (exported || owner !== undefined || token.invocation || token.file !== unit.file) return [];
    return definition.captures
      ? [{ span: pointAt(token.file, token.end), text: ' [[maybe_unused]]' }]
      : [{ span: pointAt(token.file, token.start), text: '[[maybe_unused]] ' }];
  });
}

/** C and C++ host code in place of directives. */

import { declaredIn, leavingJumps } from '../../../analysis/liveness.js';
import type { Construct, Standalone, Stmt } from '../../../ir/code.js';
import {
  contains,
  indentOf,
  lineOf,
  lineStart,
  pointAt,
  siteOf,
  textOf,
} from '../../../ir/source.js';
import type { Edit, SourceFile, Span } from '../../../ir/source.js';
import { expressionsIn, rootOf, statementsIn } from '../../../ir/walk.js';
import type { Procedure, Unit } from '../../../ir/unit.js';
import type { Dialect } from '../../dialect.js';
import type { HostOp, HostSyntax, HostSyntaxFactory, Launcher } from '../../host-syntax.js';
import { quoted, wrapList, Writer } from '../../writer.js';
import { prototypeParameters } from '../device/host-interface.js';
import { codes } from './codes.js';
import { deviceAddresses } from './host-data.js';
import { pointerDeclaration, runtimeItem } from './items.js';
import * as layout from './layout.js';
import { flagsText, OperationPrinter } from './operations.js';

/** Tells the code after an `#endif` that the directive before it was on. */
const OFFLOADED = 'ACC2CUDA_OFFLOADED';
const END_WITH_BLOCK = 'ACC2CUDA_END_WITH_BLOCK;';

type Print = (out: Writer) => void;

interface Enclosure {
  readonly open: Print;
  readonly close: Print;
  /** What `open` declares must end with the construct. */
  readonly needsScope: boolean;
  /** The body declares nothing that hides a name from `close`. */
  readonly mayEnter: boolean;
}

function flatten(ops: readonly HostOp[]): HostOp[] {
  return ops.flatMap((op) => (op.kind === 'if' ? flatten([...op.then, ...op.otherwise]) : [op]));
}

/** The construct's statements without a margin, and with its directives as comments. */
function originalText({ body }: Construct): string {
  const { file, start, end } = body.span;
  let [text, at] = ['', start];
  for (const stmt of statementsIn(body)) {
    const span = 'directive' in stmt ? stmt.directive.span : undefined;
    if (!('directive' in stmt) || !span || span.start < at || !textOf(span).startsWith('#'))
      continue;
    text += `${file.text.slice(at, span.start)}${layout.commentOn(stmt.directive)}`;
    at = span.end;
  }
  const margin = layout.marginOf(body, undefined);
  return (text + file.text.slice(at, end)).replaceAll(`\n${margin}`, '\n');
}

class CHostSyntax implements HostSyntax {
  private readonly cpp: boolean;
  private readonly printer: OperationPrinter;
  private readonly runtimeUsers = new Set<SourceFile>();
  /** Statements that have moved one level in, because braces were put around them. */
  private readonly shifted = new Map<Stmt, string>();

  constructor(
    private readonly unit: Unit,
    private readonly dialect: Dialect,
  ) {
    this.cpp = unit.language === 'c++';
    this.printer = new OperationPrinter(dialect, this.cpp, originalText);
  }

  replace(
    stmt: Construct | Standalone,
    procedure: Procedure | undefined,
    ops: readonly HostOp[],
  ): Edit[] {
    layout.checkOwnText(stmt, procedure);
    const { directive, span } = stmt;
    const launchers = flatten(ops).flatMap((op) => (op.kind === 'launch' ? [op.launcher] : []));
    const externs = procedure
      ? launchers.flatMap((launcher) => this.externs(launcher, stmt, procedure))
      : [];

    const needsBraces =
      externs.length > 0 ||
      flatten(ops).some(({ kind }) => kind === 'allocate') ||
      !this.standsInBlock(stmt, procedure);
    const out = this.writer(stmt, procedure, ops).line(layout.commentOn(directive));
    const print = (): void => this.printer.print(ops, out.each(externs));
    if (needsBraces) out.braced('', print);
    else print();
    const prototypes =
      procedure && !this.cpp
        ? launchers.map((launcher) => this.prototype(launcher, stmt, procedure))
        : [];
    if (stmt.kind === 'directive' || layout.isBalanced(span))
      return [...prototypes, layout.linesAt(span, out.each(layout.keptLines(span)).toString())];

    // The directive is in an `#if` branch and its statement is not.
    const body = stmt.body.span;
    if (!layout.isBalanced(body))
      throw codes.refusal(
        'directive-in-macro',
        directive.span,
        'an `#if` group begins or ends inside this region, and goes on outside it',
        'make each branch hold whole statements',
      );
    if (layout.isUnderOpenAcc(directive.span)) {
      return [
        ...prototypes,
        layout.linesAt(directive.span, out.toString()),
        layout.linesAt(body, layout.keptLines(body).join('\n')),
      ];
    }
    const kept = `#ifndef ${OFFLOADED}\n${indentOf(body)}${originalText(stmt).replaceAll('\n', `\n${indentOf(body)}`)}\n#endif\n#undef ${OFFLOADED}\n`;
    return [
      ...prototypes,
      layout.linesAt(directive.span, out.line(`#define ${OFFLOADED}`).toString()),
      layout.linesAt(body, kept),
    ];
  }

  surround(
    construct: Construct,
    procedure: Procedure,
    before: readonly HostOp[],
    after: readonly HostOp[],
  ): Edit[] {
    const ops = [...before, ...after];
    if (ops.length === 0) return this.comment(construct, procedure);
    this.runtimeUsers.add(construct.span.file);
    // A jump or an exception may leave the region at any point.
    const isLeft =
      after.at(-1)?.kind === 'end' &&
      (leavingJumps(construct).length > 0 ||
        (this.cpp && construct.body.kind === 'block' && layout.isBalanced(construct.span)));
    const hidden = new Set([...declaredIn(construct.body)].map(({ name }) => name));
    const named = after.flatMap((op) =>
      'buffer' in op ? (op.buffer.item.text.match(/\w+/g) ?? []) : [],
    );
    const open: Print = (out) => {
      this.printer.print(before, out);
      if (isLeft) out.line(END_WITH_BLOCK);
    };
    const close: Print = (out) => this.printer.print(isLeft ? after.slice(0, -1) : after, out);
    const needsScope =
      isLeft ||
      (before.some(({ kind }) => kind === 'allocate') &&
        !layout.isOnlyConstruct(construct, procedure));
    return this.enclose(construct, procedure, {
      open,
      close,
      needsScope,
      mayEnter: !named.some((name) => hidden.has(name)),
    });
  }

  useDevice(
    ...[construct, procedure, items, options]: Parameters<HostSyntax['useDevice']>
  ): Edit[] {
    const { lines, edits } = deviceAddresses(construct, items, options, this.cpp);
    this.runtimeUsers.add(construct.span.file);
    if (lines.length === 0) return [...this.comment(construct, procedure), ...edits];
    return [
      ...this.enclose(construct, procedure, {
        open: (out) => void out.each(lines),
        close: () => undefined,
        needsScope: true,
        mayEnter: true,
      }),
      ...edits,
    ];
  }

  declare(...[stmt, procedure, items]: Parameters<HostSyntax['declare']>): Edit[] {
    const site = siteOf(stmt.span);
    const isLasting = ({ item }: (typeof items)[number]): boolean =>
      !procedure || ['static', 'global'].includes(rootOf(item.expr)?.storage ?? '');
    // The file that defines an array of unknown size declares it too.
    const sized = items.filter(
      ({ item: { expr } }) =>
        expr.kind !== 'variable' || expr.type.kind !== 'array' || expr.type.shape !== 'open',
    );
    const lasting = sized
      .filter(isLasting)
      .map(({ flags, item }) =>
        wrapList('acc2cuda_declare', [flagsText(flags), runtimeItem(item), quoted(site)], ';'),
      );
    const scoped = sized
      .filter((each) => !isLasting(each))
      .map(({ flags, item }): HostOp => ({ kind: 'map', flags, item }));
    const out = this.writer(stmt, procedure, []).line(layout.commentOn(stmt.directive));
    if (sized.length > 0) this.runtimeUsers.add(stmt.span.file);
    if (procedure) out.each(lasting);
    else if (lasting.length > 0) {
      const name = `declare_${sized
        .map(({ item }) => item.text.match(/\w+/)?.[0] ?? '')
        .slice(0, 2)
        .join('_')}_${String(lineOf(stmt.span))}`;
      out.braced(`__attribute__((constructor)) static void ${name}(void)`, () => out.each(lasting));
    }
    if (scoped.length > 0) {
      this.printer.print([{ kind: 'begin', site, queue: 'sync' }, ...scoped], out);
      out.line(END_WITH_BLOCK);
    }
    return [layout.linesAt(stmt.span, out.toString())];
  }

  stopCompiler({ directive: { span } }: Construct | Standalone, message: string): Edit[] {
    const text = `#error ${quoted(`${siteOf(span)}: ${message}`)}\n`;
    return [
      layout.startsLine(span)
        ? { span: pointAt(span.file, lineStart(span.file, span.start)), text }
        : { span: pointAt(span.file, span.start), text: `\n${text}` },
    ];
  }

  finish(): Edit[] {
    const mentions = this.unit.mentions.filter(({ span }) => span.file.outputPath !== undefined);
    const testers = new Set(
      mentions.filter(({ kind }) => kind === 'macro').map(({ span }) => span.file),
    );
    return [
      ...[...testers].map((file) => ({
        span: layout.topOf(file),
        text: '#include "acc2cuda/openacc_version.h"\n',
      })),
      ...[...this.runtimeUsers].map((file) => ({
        span: layout.includePoint(file),
        text: '#include "acc2cuda/acc2cuda.h"\n',
      })),
      ...mentions
        .filter(({ kind }) => kind === 'header')
        .map(({ span }) => ({ span, text: '"acc2cuda/openacc.h"' })),
    ];
  }

  /** Whether several statements can take the place of `stmt`. */
  private standsInBlock(stmt: Stmt, procedure: Procedure | undefined): boolean {
    return (
      this.shifted.has(stmt) || (layout.parentOf(stmt, procedure)?.kind ?? 'block') === 'block'
    );
  }

  private writer(stmt: Stmt, procedure: Procedure | undefined, ops: readonly HostOp[]): Writer {
    if (ops.length > 0) this.runtimeUsers.add(stmt.span.file);
    return new Writer(
      layout.marginOf(stmt, procedure) + (this.shifted.get(stmt) ?? ''),
      layout.indentUnit(procedure),
    );
  }

  /** A directive that a macro makes along with its statement stays: compilers pass over it. */
  private comment({ directive, body }: Construct, procedure: Procedure): Edit[] {
    if (directive.span.end > body.span.start) return [];
    return [
      layout.linesAt(
        directive.span,
        `${layout.marginOf(body, procedure)}${layout.commentOn(directive)}`,
      ),
    ];
  }

  /** Puts code around the body, inside its own braces if it has some. */
  private enclose(
    construct: Construct,
    procedure: Procedure,
    { open, close, needsScope, mayEnter }: Enclosure,
  ): Edit[] {
    const { directive, body } = construct;
    const { file, start, end } = body.span;
    if (directive.span.end > start)
      throw codes.refusal(
        'directive-in-macro',
        directive.span,
        'a macro holds this directive together with its statement',
        'expand the macro here, or split it',
      );
    const unit = layout.indentUnit(procedure);
    const margin = layout.marginOf(body, procedure) + (this.shifted.get(construct) ?? '');
    const text = (print: Print, indent: string): string => {
      const out = new Writer(indent, unit);
      print(out);
      return out.toString();
    };
    if (!layout.isBalanced(construct.span)) {
      const marker = `ACC2CUDA_REGION_${String(lineOf(directive.span))}`;
      const head = text(
        (out) => open(out.line(layout.commentOn(directive)).line(`#define ${marker}`).line('{')),
        margin,
      );
      const tail = text(
        (out) => (close(out.line(`#ifdef ${marker}`)), void out.line('}').line('#endif')),
        margin,
      );
      return [
        layout.linesAt(directive.span, head),
        { span: pointAt(file, end), text: `\n${tail}\n` },
      ];
    }
    if (
      mayEnter &&
      body.kind === 'block' &&
      file.text[start] === '{' &&
      file.text[end - 1] === '}'
    ) {
      const [first] = body.body;
      const inner =
        first && layout.startsLine(first.span) ? layout.marginOf(first, procedure) : margin + unit;
      const closer: Span = { file, start: end - 1, end };
      const tail = text(close, inner).replace(/^(?=.*\n)/, '\n');
      const atEnd = layout.startsLine(closer)
        ? { span: pointAt(file, lineStart(file, end - 1)), text: `${tail}\n` }
        : { span: pointAt(file, end - 1), text: `\n${tail}\n${margin}` };
      const rest = /^[ \t]*(?=\n)/.exec(file.text.slice(start + 1, start + 200))?.[0];
      const head = {
        span: pointAt(file, start + 1 + (rest?.length ?? 0)),
        text: `\n${text(open, inner)}${rest === undefined ? `\n${inner}` : '\n'}`,
      };
      return [...this.comment(construct, procedure), head, ...(tail === '' ? [] : [atEnd])];
    }
    if (!needsScope && this.standsInBlock(construct, procedure)) {
      if (body.kind === 'construct') this.shifted.set(body, this.shifted.get(construct) ?? '');
      const head = text((out) => open(out.line(layout.commentOn(directive))), margin);
      return [
        layout.linesAt(directive.span, `${head}\n`),
        { span: layout.afterStatement(body.span), text: `\n\n${text(close, margin)}` },
      ];
    }
    if (body.kind === 'construct')
      this.shifted.set(body, (this.shifted.get(construct) ?? '') + unit);
    const head = text(
      (out) =>
        void out
          .line(layout.commentOn(directive))
          .line('{')
          .indented(() => open(out)),
      margin,
    );
    const tail = text((out) => void out.indented(() => close(out)).line('}'), margin);
    return [layout.linesAt(directive.span, head), { span: pointAt(file, end), text: `\n${tail}` }];
  }

  private prototype(
    { name, arguments: passed, scope }: Launcher,
    stmt: Stmt,
    procedure: Procedure,
  ): Edit {
    const parameters = [
      ...passed.flatMap((argument) => prototypeParameters(argument, scope)),
      `${this.dialect.prefix}Stream_t stream`,
    ];
    const isTaken = passed.some(({ variable }) => scope.nameOf(variable) === 'stream');
    const declaration = wrapList(
      `void ${name}`,
      isTaken ? [...parameters.slice(0, -1), `${this.dialect.prefix}Stream_t`] : parameters,
      ';',
    );
    return {
      span: layout.beforeProcedure(procedure),
      text: `${declaration}\n${layout.isLastRegion(stmt, procedure) ? '\n' : ''}`,
    };
  }

  /** Declarations of the globals that only the region's routines use, where the region cannot see them. */
  private externs({ arguments: passed }: Launcher, stmt: Stmt, procedure: Procedure): string[] {
    const { span } = stmt;
    return passed.flatMap(({ variable }) => {
      const { storage, declaredAt, linkName, name, type } = variable;
      if (storage !== 'global') return [];
      const isOurs =
        declaredAt.file === this.unit.file || this.unit.dependencies.includes(declaredAt.file);
      const hider = [...procedure.parameters, ...declaredIn(procedure.body)].find(
        (other) =>
          other.name === name &&
          other.declaredAt.start < span.start &&
          !contains(span, other.declaredAt),
      );
      const isHidden =
        hider !== undefined &&
        !expressionsIn(stmt).some((expr) => expr.kind === 'variable' && expr.variable === variable);
      if (isOurs && !isHidden && (declaredAt.file !== span.file || declaredAt.start < span.start))
        return [];
      if (
        linkName === undefined ||
        isHidden ||
        this.cpp ||
        (type.kind === 'array' && !type.dimensions[0]?.length)
      ) {
        throw codes.refusal(
          'hidden-global',
          span,
          `a routine called here uses the global \`${name}\`, which cannot be named at this point`,
          'declare it before this function, under a name that no local hides, or pass it as an argument',
        );
      }
      const declared = pointerDeclaration(
        {
          kind: 'variable',
          variable,
          span: declaredAt,
          type: type.kind === 'pointer' ? type : { kind: 'pointer', to: type },
        },
        name,
        true,
      );
      return [
        `extern ${type.kind === 'pointer' ? declared : declared.replace(`(*${name})`, name).replace(`*${name}`, name)};`,
      ];
    });
  }
}

export const cHostSyntax: HostSyntaxFactory = (unit, dialect) => new CHostSyntax(unit, dialect);

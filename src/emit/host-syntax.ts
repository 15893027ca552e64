/**
 * What host code does in place of a directive, and what the rules ask of a source language to write
 * it. Expressions are host text. `runtime-headers/acc2cuda.h` documents the calls.
 */

import type { Construct, Standalone, Stmt } from '../ir/code.js';
import type { Item } from '../ir/directive.js';
import type { Edit } from '../ir/source.js';
import type { Variable } from '../ir/types.js';
import type { Procedure, Unit } from '../ir/unit.js';
import type { DeviceScope, Qualifiers } from './device-syntax.js';
import type { Dialect } from './dialect.js';

/** Each is `ACC2CUDA_` and its upper-case name in the runtime. */
// prettier-ignore
export type DataFlag =
  | 'copy' | 'copyin' | 'copyout' | 'create' | 'present' | 'no_create' | 'delete' | 'attach'
  | 'detach' | 'to_host' | 'to_device' | 'zero' | 'finalize' | 'if_present' | 'implicit'
  | 'deep';

/** An async queue: none, the default one, or an expression. */
export type Queue = 'sync' | 'default' | { readonly text: string };

/** Device memory that host code allocates itself. */
export interface Buffer {
  /** The host variable that holds its address: `d_u`. */
  readonly name: string;
  /** The variable or contiguous section that it mirrors. */
  readonly item: Item;
}

export interface LauncherArgument extends Qualifiers {
  readonly variable: Variable;
  /**
   * A scalar or a record passed as `value` is declared `T name`; passed any other way, `T *name`.
   * An array or a pointer is declared by `ArrayCode.launcherParameters`.
   */
  readonly source:
    | { readonly kind: 'value' }
    /** Its own address: a scalar that the launcher updates, a `deviceptr`, an array that it copies or only measures. */
    | { readonly kind: 'host' }
    /** Its device address, from the present table. */
    | { readonly kind: 'lookup' }
    /** The address that the variable's first element has, or would have, in the buffer. */
    | { readonly kind: 'buffer'; readonly buffer: Buffer };
}

export interface Launcher {
  readonly name: string;
  /** The stream follows them. */
  readonly arguments: readonly LauncherArgument[];
  /** The scope that printed it. */
  readonly scope: DeviceScope;
}

interface Sited {
  /** `file:line` of the directive. */
  readonly site: string;
  readonly queue: Queue;
}

export type HostOp =
  | ({ readonly kind: 'begin' } & Sited)
  | { readonly kind: 'map'; readonly flags: readonly DataFlag[]; readonly item: Item }
  | { readonly kind: 'end' }
  | ({
      readonly kind: 'enter' | 'exit' | 'update';
      readonly flags: readonly DataFlag[];
      readonly item: Item;
    } & Sited)
  /** `queue` waits for `on`, or for all queues. */
  | ({ readonly kind: 'wait'; readonly on?: string; readonly device?: string } & Sited)
  | ({ readonly kind: 'launch'; readonly launcher: Launcher } & Sited)
  /** Waits for the synchronous stream, after a launch that no `end` or copy follows. */
  | { readonly kind: 'synchronize'; readonly site: string }
  /** Explicit data. `allocate` also declares the buffer. */
  | ({ readonly kind: 'allocate' | 'zero' | 'free'; readonly buffer: Buffer } & Sited)
  /** `part` is the buffer's item or a contiguous section of it. */
  | ({ readonly kind: 'upload' | 'download'; readonly buffer: Buffer; readonly part: Item } & Sited)
  /** A routine of the OpenACC API, with constants such as `acc_device_nvidia` among its arguments. */
  | { readonly kind: 'api'; readonly name: string; readonly arguments: readonly string[] }
  | {
      readonly kind: 'if';
      readonly condition: Condition;
      readonly then: readonly HostOp[];
      readonly otherwise: readonly HostOp[];
    }
  /** The construct's own statements, run on the host, with their directives turned into comments. */
  | {
      readonly kind: 'original';
      readonly construct: Construct;
      /** What the construct has its own copy of and changes, and later code reads: it must keep its value. */
      readonly kept?: readonly Item[];
    };

/** Holds when all of its parts do. */
export type Condition = readonly { readonly text: string; readonly negated?: boolean }[];

/** Every method leaves a comment that quotes the directive. Any may throw a `Refusal`. */
export interface HostSyntax {
  /** Puts `ops` in place of a directive, or of a whole construct with its body. */
  replace(
    stmt: Construct | Standalone,
    procedure: Procedure | undefined,
    ops: readonly HostOp[],
  ): Edit[];
  /** Keeps the body where it is, with `before` and `after` around it. */
  surround(
    construct: Construct,
    procedure: Procedure,
    before: readonly HostOp[],
    after: readonly HostOp[],
  ): Edit[];
  /** Runs `ops` before a jump that leaves a data region. Absent where `surround` sees to that itself. */
  beforeJump?(jump: Stmt, procedure: Procedure, ops: readonly HostOp[]): Edit[];
  /** `host_data`: in the body, the items stand for their device addresses. */
  useDevice(
    construct: Construct,
    procedure: Procedure,
    items: readonly { readonly item: Item; readonly buffer?: Buffer }[],
    options: { readonly site: string; readonly condition?: Condition; readonly ifPresent: boolean },
  ): Edit[];
  /**
   * `declare`: the items are on the device for as long as they exist, which is the program's life,
   * the rest of their block, or from `allocate` to `deallocate`.
   */
  declare(
    stmt: Standalone,
    procedure: Procedure | undefined,
    items: readonly { readonly flags: readonly DataFlag[]; readonly item: Item }[],
  ): Edit[];
  /** Stops the compiler at a directive that was not translated. */
  stopCompiler(stmt: Construct | Standalone, message: string): Edit[];
  /**
   * What the edits so far need, and what the unit's mentions of OpenACC need: includes, `use` lines,
   * prototypes and interfaces. Called once, last.
   */
  finish(): Edit[];
}

export type HostSyntaxFactory = (unit: Unit, dialect: Dialect) => HostSyntax;

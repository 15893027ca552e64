/**
 * The expression grammar, which is tree-sitter's for C. It is given the shape of an expression, in
 * which every operand is `(0)` and every cast `(int)`. That leaves it nothing to guess, serves C++
 * too, and lets each distinct shape be parsed once: programs have few.
 */

import { Language, Parser, type TreeCursor } from 'web-tree-sitter';
import { packagePath } from '../../ir/package-root.js';
import { MAX_EXPRESSION_DEPTH } from './limits.js';

/** A node over the words from `first` to `last`. One that covers a single word has no children. */
export interface Syntax {
  readonly type: string;
  readonly first: number;
  readonly last: number;
  readonly children: readonly Syntax[];
}

const PREFIX = 'int x=( ';
const MAX_REMEMBERED = 50_000;

class TooDeep extends Error {}

/** Why words have no tree. */
export type Problem = 'invalid' | 'too-deep';

export class Grammar {
  private readonly parsed = new Map<string, Syntax | Problem>();

  private constructor(private readonly parser: Parser) {}

  static async load(): Promise<Grammar> {
    await Parser.init();
    const parser = new Parser();
    parser.setLanguage(await Language.load(packagePath('dist', 'tree-sitter-c.wasm')));
    return new Grammar(parser);
  }

  parse(words: readonly string[]): Syntax | Problem {
    const shape = words.join(' ');
    const known = this.parsed.get(shape);
    if (known) return known;
    if (this.parsed.size >= MAX_REMEMBERED) this.parsed.clear();
    const syntax = this.parseAfresh(shape);
    this.parsed.set(shape, syntax);
    return syntax;
  }

  private parseAfresh(shape: string): Syntax | Problem {
    const tree = this.parser.parse(`${PREFIX}${shape} );`);
    if (!tree) return 'invalid';
    const root = tree.rootNode;
    const whole = root.namedDescendantForIndex(PREFIX.length, PREFIX.length + shape.length);
    const cursor = whole && !root.hasError ? whole.walk() : undefined;
    try {
      return cursor ? copyTree(cursor, wordIndices(shape), 0) : 'invalid';
    } catch (error) {
      if (error instanceof TooDeep) return 'too-deep';
      throw error;
    } finally {
      cursor?.delete();
      tree.delete();
    }
  }
}

/** For each offset in the parsed text, the word that it lies in. */
function wordIndices(shape: string): Int32Array {
  const indices = new Int32Array(PREFIX.length + shape.length);
  for (let at = 0, word = 0; at < shape.length; at++) {
    if (shape[at] === ' ') word++;
    indices[PREFIX.length + at] = word;
  }
  return indices;
}

function copyTree(cursor: TreeCursor, wordAt: Int32Array, depth: number): Syntax {
  if (depth > MAX_EXPRESSION_DEPTH) throw new TooDeep();
  const first = wordAt[cursor.startIndex] ?? 0;
  const last = wordAt[cursor.endIndex - 1] ?? 0;
  if (first === last) return { type: 'word', first, last, children: [] };
  const type = cursor.nodeType;
  const children: Syntax[] = [];
  if (cursor.gotoFirstChild()) {
    do {
      if (cursor.nodeIsNamed) children.push(copyTree(cursor, wordAt, depth + 1));
    } while (cursor.gotoNextSibling());
    cursor.gotoParent();
  }
  return withPostfixFirst({ type, first, last, children });
}

/** The grammar reads `-i++` as `(-i)++`; in C a postfix operator binds tighter than any prefix. */
function withPostfixFirst(node: Syntax): Syntax {
  const [head, ...rest] = node.children;
  const isPostfix = /^(update|subscript|field|call)_/.test(node.type) && head?.first === node.first;
  const operand = head?.children.at(-1);
  if (!isPostfix || !operand || operand.last !== head.last || !isPrefixed(head)) return node;
  const inner = withPostfixFirst({ ...node, first: operand.first, children: [operand, ...rest] });
  return { ...head, last: node.last, children: [...head.children.slice(0, -1), inner] };
}

function isPrefixed({ type }: Syntax): boolean {
  return /^(unary|pointer|cast|sizeof|update)_/.test(type);
}

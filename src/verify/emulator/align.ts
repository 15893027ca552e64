/**
 * Finds the original of a line of device code. Kernels keep the user's names and the order of the
 * statements, in every language, so the two texts can be aligned by their tokens. Unlike a stored
 * line map, that also holds for kernels that were edited by hand.
 */

type Bag = ReadonlyMap<string, number>;

const COMMENT = /\/\/.*|\/\*.*?\*\/|^\s*[!#].*/g;
const TOKEN = /[a-z_]\w*|\d+|[-+*/=<>]/g;
/** The wanted line's own likeness counts for more than that of its neighbours. */
const OWN_WEIGHT = 4;

/** Tokens and pairs of them, which tell `a[i] = b[i]` from `b[i] = a[i]`. */
function bagOf(line: string): Bag {
  const tokens: string[] = line.replace(COMMENT, '').toLowerCase().match(TOKEN) ?? [];
  const pairs = tokens.slice(1).map((token, index) => `${tokens[index] ?? ''} ${token}`);
  const bag = new Map<string, number>();
  for (const key of [...tokens, ...pairs]) bag.set(key, (bag.get(key) ?? 0) + 1);
  return bag;
}

function sizeOf(bag: Bag): number {
  return [...bag.values()].reduce((sum, count) => sum + count, 0);
}

/** From 0 to 1. One original line may become several, so what it has in addition counts for little. */
function likeness(generated: Bag, original: Bag): number {
  let shared = 0;
  for (const [key, count] of generated) shared += Math.min(count, original.get(key) ?? 0);
  return shared === 0 ? 0 : shared / (sizeOf(generated) + (sizeOf(original) - shared) / 5);
}

/** For each `j`, the best score of `generated` aligned in order with the first `j` of `original`. */
function prefixScores(generated: readonly Bag[], original: readonly Bag[]): Float64Array {
  let scores = new Float64Array(original.length + 1);
  for (const line of generated) {
    const next = new Float64Array(original.length + 1);
    original.forEach((candidate, j) => {
      const paired = (scores[j] ?? 0) + likeness(line, candidate) ** 2;
      next[j + 1] = Math.max(paired, next[j] ?? 0, scores[j + 1] ?? 0);
    });
    scores = next;
  }
  return scores;
}

export interface Alignment {
  readonly index: number;
  readonly likeness: number;
}

/** The line of `original` that `generated[wanted]` came from. */
export function align(
  generated: readonly string[],
  wanted: number,
  original: readonly string[],
): Alignment {
  const ours = generated.map(bagOf);
  const theirs = original.map(bagOf);
  const before = prefixScores(ours.slice(0, wanted), theirs);
  const after = prefixScores(ours.slice(wanted + 1).reverse(), theirs.toReversed());
  let best = { index: 0, likeness: 0, score: -1 };
  theirs.forEach((candidate, index) => {
    const own = likeness(ours[wanted] ?? new Map(), candidate);
    const around = (before[index] ?? 0) + (after[theirs.length - 1 - index] ?? 0);
    const score = OWN_WEIGHT * own + around;
    if (score > best.score) best = { index, likeness: own, score };
  });
  return best;
}

/** Polynomials with integer coefficients over numbered symbols: enough to reason about `i * n + j`. */

/** A product of symbols, in ascending order, joined by `*`. The empty product is 1. */
type Monomial = string;

const factorLists = new Map<Monomial, readonly number[]>([['', []]]);

function factorsOf(monomial: Monomial): readonly number[] {
  let factors = factorLists.get(monomial);
  if (!factors) factorLists.set(monomial, (factors = monomial.split('*').map(Number)));
  return factors;
}

function monomialOf(factors: number[]): Monomial {
  return factors.sort((a, b) => a - b).join('*');
}

export class Polynomial {
  private constructor(private readonly coefficients: ReadonlyMap<Monomial, number>) {}

  private static sum(terms: Iterable<readonly [Monomial, number]>): Polynomial {
    const coefficients = new Map<Monomial, number>();
    for (const [monomial, coefficient] of terms) {
      const total = (coefficients.get(monomial) ?? 0) + coefficient;
      if (total === 0) coefficients.delete(monomial);
      else coefficients.set(monomial, total);
    }
    return new Polynomial(coefficients);
  }

  static constant(value: number): Polynomial {
    return Polynomial.sum([['', value]]);
  }

  static symbol(symbol: number): Polynomial {
    return Polynomial.sum([[String(symbol), 1]]);
  }

  /** Its value, if it has no symbols. */
  get value(): number | undefined {
    const value = this.coefficients.get('');
    return this.coefficients.size === (value === undefined ? 0 : 1) ? (value ?? 0) : undefined;
  }

  get terms(): { readonly factors: readonly number[]; readonly coefficient: number }[] {
    return [...this.coefficients].map(([monomial, coefficient]) => ({
      factors: factorsOf(monomial),
      coefficient,
    }));
  }

  get symbols(): number[] {
    return [...new Set([...this.coefficients.keys()].flatMap(factorsOf))];
  }

  plus(other: Polynomial | number): Polynomial {
    const addend = typeof other === 'number' ? Polynomial.constant(other) : other;
    return Polynomial.sum([...this.coefficients, ...addend.coefficients]);
  }

  minus(other: Polynomial): Polynomial {
    return this.plus(other.times(-1));
  }

  times(other: Polynomial | number): Polynomial {
    if (typeof other === 'number')
      return Polynomial.sum([...this.coefficients].map(([monomial, x]) => [monomial, x * other]));
    return Polynomial.sum(
      [...this.coefficients].flatMap(([a, x]) =>
        [...other.coefficients].map(
          ([b, y]) => [monomialOf([...factorsOf(a), ...factorsOf(b)]), x * y] as const,
        ),
      ),
    );
  }

  equals(other: Polynomial): boolean {
    return this.minus(other).value === 0;
  }

  /** `slope * symbol + rest`, if it is linear in `symbol`. */
  linearIn(symbol: number): { slope: Polynomial; rest: Polynomial } | undefined {
    const slope: [Monomial, number][] = [];
    const rest: [Monomial, number][] = [];
    for (const [monomial, coefficient] of this.coefficients) {
      const factors = factorsOf(monomial);
      const others = factors.filter((factor) => factor !== symbol);
      if (factors.length - others.length > 1) return undefined;
      (others.length < factors.length ? slope : rest).push([monomialOf(others), coefficient]);
    }
    return { slope: Polynomial.sum(slope), rest: Polynomial.sum(rest) };
  }

  /** Whether it is surely not negative, given that none of `facts` is. */
  isNonNegative(facts: readonly Polynomial[]): boolean {
    if (this.value !== undefined) return this.value >= 0;
    const least = new Map<number, number>();
    for (const fact of facts) {
      const [symbol, ...others] = fact.symbols;
      const line = symbol === undefined || others.length > 0 ? undefined : fact.linearIn(symbol);
      const [slope = 0, rest = 0] = [line?.slope.value, line?.rest.value];
      if (symbol === undefined || slope <= 0) continue;
      least.set(symbol, Math.max(least.get(symbol) ?? -Infinity, Math.ceil(-rest / slope)));
    }
    return this.growsFrom(least) || facts.some((fact) => this.minus(fact).growsFrom(least));
  }

  /** With each symbol written as its least value plus a rest, is every coefficient non-negative? */
  private growsFrom(least: ReadonlyMap<number, number>): boolean {
    if (!this.symbols.every((symbol) => least.has(symbol))) return false;
    let shifted = Polynomial.constant(0);
    for (const { factors, coefficient } of this.terms) {
      const product = factors.reduce(
        (result, symbol) => result.times(Polynomial.symbol(symbol).plus(least.get(symbol) ?? 0)),
        Polynomial.constant(coefficient),
      );
      shifted = shifted.plus(product);
    }
    return [...shifted.coefficients.values()].every((coefficient) => coefficient >= 0);
  }
}

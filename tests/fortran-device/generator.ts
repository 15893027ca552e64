/**
 * Random Fortran that conforms: no integer overflows, no division by zero, no subscript out of
 * bounds. Expressions carry few parentheses, so that precedence is tested too.
 */

import fc from 'fast-check';

export class Generator {
  private readonly numbers: number[];

  constructor(seed: number) {
    this.numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 40_000 });
  }

  between(low: number, high: number): number {
    const number = this.numbers.pop();
    if (number === undefined) throw new Error('the generator ran out of numbers');
    return low + (number % (high - low + 1));
  }

  pick<T>(...choices: T[]): T {
    return choices[this.between(0, choices.length - 1)];
  }

  private chain(most: number, part: () => string, ...operators: string[]): string {
    let text = part();
    for (let more = this.between(0, most - 1); more > 0; more--) {
      text += ` ${this.pick(...operators)} ${part()}`;
    }
    return text;
  }

  /** Of the default kind, and below 2**20 in magnitude. */
  integer(depth: number): string {
    const product = () =>
      this.chain(2, () => this.smallInteger(depth) + this.pick('', '', '**2'), '*');
    const term = () => product() + this.pick('', '', ' / 3', ' / (-2)', ' / nonzero');
    return this.pick('', '-') + this.chain(3, term, '+', '-');
  }

  /** Below 24 in magnitude. */
  private smallInteger(depth: number): string {
    if (depth === 0)
      return this.pick('m', 'n', 't', '(m - n)', 'nonzero', String(this.between(0, 9)));
    const i = () => this.integer(depth - 1);
    const inner = this.pick(
      i,
      () => `${this.pick('max', 'min', 'sign', 'dim', 'iand', 'ior', 'ieor')}(${i()}, ${i()})`,
      () => `${this.pick('abs', 'not', 'popcnt', 'leadz', 'trailz')}(${i()})`,
      () => `${this.pick('ishft', 'ishftc')}(${i()}, ${this.between(-9, 9)})`,
      () => `${this.pick('nint', 'floor', 'ceiling', 'int')}(${this.real(depth - 1)})`,
      () => `merge(${i()}, ${i()}, ${this.logical(depth - 1)})`,
      () => `int(mod(wide * (${i()}), 1001_8))`,
      () => `int(ishft(tiny1 - 1_1, -${this.between(0, 8)}))`,
      () => `nonzero**(${this.between(-2, 3)})`,
    );
    return `${this.pick('mod', 'modulo')}(${inner()}, ${this.pick(23, -19, 7)})`;
  }

  /** Double precision, and below 2**30 in magnitude. Single-precision and integer operands are mixed in. */
  real(depth: number): string {
    const factor = () =>
      this.pick(
        () => this.smallReal(depth),
        () => this.smallInteger(0),
        () => this.pick('s', '0.1', '1.e-1'),
      )();
    const term = () =>
      `${this.chain(2, factor, '*')} * ${this.smallReal(depth)}` +
      this.pick('', '**2', ' / 3', ' / 0.7');
    return this.pick('', '-') + this.chain(3, term, '+', '-');
  }

  /** Double precision, and below 24 in magnitude. */
  private smallReal(depth: number): string {
    if (depth === 0) return this.pick('x', 'y', '2.5d0', '(x - y)', '.25d0', 'dble(m)');
    const r = () => this.real(depth - 1);
    const inner = this.pick(
      r,
      () => `${this.pick('max', 'min', 'sign', 'dim', 'hypot')}(${r()}, ${r()})`,
      () => `${this.pick('abs', 'aint', 'anint', 'atan', 'tanh', 'erf')}(${r()})`,
      () => `sqrt(abs(${r()}))`,
      () => `(1 + abs(x))**${this.pick('0.5', '1.5d0', 's', '(-1)', 'nonzero')}`,
      () => `dble(real(${r()}))`,
      () => `${this.pick('dble', 'aimag')}(z * (${r()}) - conjg(z) * ${this.smallInteger(0)})`,
      () => `merge(${r()}, ${r()}, ${this.logical(depth - 1)})`,
    );
    return `${this.pick('mod', 'modulo')}(${inner()}, ${this.pick('7.3d0', '-19.1d0')})`;
  }

  logical(depth: number): string {
    const relation = () => this.pick('<', '<=', '==', '/=', '.gt.', '.ge.');
    const operand = this.pick(
      () => `${this.integer(depth)} ${relation()} ${this.integer(0)}`,
      () => `${this.real(depth)} ${this.pick('<', '>')} ${this.integer(0)}`,
      () => this.pick('flag', 'btest(m, 1)', 't > 2'),
    );
    return this.chain(
      3,
      () => this.pick('', '', '.not. ') + operand(),
      '.and.',
      '.or.',
      '.eqv.',
      '.neqv.',
    );
  }

  /** Loops that fold their indices into `hash`, and change what their limits were computed from. */
  loopNest(name: string, indices: readonly string[]): string[] {
    const [index, ...inner] = indices;
    const limit = () => this.pick('m', 'n', 't', 'limit', String(this.between(-4, 6)));
    const step = this.pick('', ', 2', ', -1', ', -3', ', nonzero');
    const mix = (value: string) => `hash = mod(31 * hash + ${value}, 10007)`;
    const jump = () =>
      `if (mod(hash, 5) == 0) ${this.pick('cycle', 'exit')} ${this.pick('', name, name.slice(0, name.indexOf('_') + 1))}`;
    const statement = () =>
      this.pick(
        () => [mix(`(${this.integer(0)})`)],
        () => [`limit = mod(limit + ${index}, 6)`],
        () => [jump()],
        () => [
          `select case (${index})`,
          'case (:-2, 3)',
          jump(),
          'case (0)',
          mix('7'),
          'end select',
        ],
        () => [
          `select case (${index})`,
          'case (1, -1)',
          jump(),
          'case default',
          mix('3'),
          'end select',
        ],
      )();
    return [
      `${name}: do ${index} = ${limit()}, ${limit()}${step}`,
      mix(index),
      ...statement(),
      ...(inner.length > 0 ? this.loopNest(`${name}x`, inner) : []),
      ...statement(),
      `end do ${name}`,
      mix(index),
    ];
  }

  /** `count` subscripts within `low:high`. */
  private triplet(count: number, low: number, high: number): string {
    const step = this.pick(
      ...[1, 1, -1, 2, -2].filter((each) => Math.abs(each) * (count - 1) <= high - low),
    );
    const reach = Math.abs(step) * (count - 1);
    const start = this.between(low, high - reach);
    const [first, last] = step > 0 ? [start, start + reach] : [start + reach, start];
    return `${first}${this.pick('', ' + zero')}:${last}${step === 1 ? '' : `:${step}`}`;
  }

  /** Of `u(-2:9)`, `v(12)` or `w(0:5, 6)`. */
  private section(count: number): string {
    return this.pick(
      () => `u(${this.triplet(count, -2, 9)})`,
      () => `v(${this.triplet(count, 1, 12)})`,
      () => `w(${this.triplet(count, 0, 5)}, ${this.between(1, 2)})`,
      () => `w(${this.between(0, 1)}, ${this.triplet(count, 1, 6)})`,
    )();
  }

  /** An assignment between sections that may overlap. */
  arrayStatement(): string[] {
    const count = this.between(1, 6);
    const section = () => this.section(count);
    const operand = () =>
      this.pick(
        section,
        section,
        () => `cshift(${section()}, ${this.between(-2, 2)})`,
        () => `${this.pick('sum', 'maxval', 'minval')}(${section()})`,
        () => `u(${this.between(-2, 9)})`,
      )();
    const assignment = () => `${section()} = mod(${this.chain(3, operand, '+', '-')}, 97)`;
    return this.pick(
      () => [assignment()],
      () => [assignment()],
      () => [
        `where (${section()} > ${operand()})`,
        assignment(),
        'elsewhere',
        assignment(),
        'end where',
      ],
      () => [
        `forall (i = 1:${count}) v(i + ${this.between(0, 6)}) = v(${this.pick('i', '7 - i', '2 * i')}) + u(i)`,
      ],
    )();
  }
}

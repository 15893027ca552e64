/** What `nvcc -Xptxas -v` says that each kernel takes. */

export interface Resources {
  /** Mangled. */
  readonly symbol: string;
  readonly registers: number;
  readonly spilledBytes: number;
}

const ENTRY =
  /Function properties for (\S+)\s.*?(\d+) bytes spill stores.*\s.*?Used (\d+) registers/g;

export function parseResources(log: string): Resources[] {
  return Array.from(log.matchAll(ENTRY), ([, symbol = '', spilled, registers]) => ({
    symbol,
    registers: Number(registers),
    spilledBytes: Number(spilled),
  }));
}

/** A mangled name holds the plain one after its length. */
export function resourcesOf(kernel: string, all: readonly Resources[]): Resources | undefined {
  const name = kernel.replace(/<.*/s, '');
  return all.find(
    ({ symbol }) => symbol === name || symbol.includes(`${String(name.length)}${name}`),
  );
}

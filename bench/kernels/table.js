// The results as Markdown tables. A cell is "hand-written / from C / from Fortran".

const VERSIONS = ['hand', 'c', 'fortran'];

const COUNTS = {
  sectors: (result) => result.sectors,
  registers: (result) => result.registers,
  launches: (result) => result.launches,
  'bytes moved': (result) => result.bytes,
};
const SHAPES = {
  threads: (result) => result.threads,
  barriers: (result) => result.barriers,
  'spilled bytes': (result) => result.spills,
  'stack bytes': (result) => result.stack,
};
const TIMES = { 'GPU seconds': (result) => result.gpu.seconds };

function markdown([head, ...rows]) {
  const widths = head.map((_, column) =>
    Math.max(...[head, ...rows].map((row) => row[column].length)),
  );
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  return [head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

function cell(program, valueOf) {
  const values = VERSIONS.map((version) => valueOf(program[version]));
  return new Set(values).size === 1 ? String(values[0]) : values.join(' / ');
}

function figures(programs, columns) {
  const row = (program) => [
    program.name,
    ...Object.values(columns).map((valueOf) => cell(program, valueOf)),
  ];
  return markdown([['program', ...Object.keys(columns)], ...programs.map(row)]);
}

export function geometricMean(ratios) {
  return Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
}

function means(programs, columns) {
  const row = (title, version, base) => [
    title,
    ...Object.values(columns).map((valueOf) =>
      geometricMean(programs.map((each) => valueOf(each[version]) / valueOf(each[base]))).toFixed(
        3,
      ),
    ),
  ];
  return markdown([
    ['geometric mean', ...Object.keys(columns)],
    row('C over hand-written', 'c', 'hand'),
    row('Fortran over hand-written', 'fortran', 'hand'),
    row('Fortran over C', 'fortran', 'c'),
  ]);
}

export function formatResults(programs) {
  const timed = programs.every((program) => program.hand.gpu);
  const columns = timed ? { ...COUNTS, ...TIMES } : COUNTS;
  return [
    means(programs, columns),
    'Each cell is hand-written / from C / from Fortran, or one figure where all three agree.',
    figures(programs, columns),
    figures(programs, SHAPES),
    ...(timed ? [] : ['No GPU was found, so nothing was timed. Counts are not times.']),
  ].join('\n\n');
}

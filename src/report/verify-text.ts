/** The result of `verify`, for a terminal. Each claim names its evidence. */

import type {
  Device,
  Difference,
  Divergence,
  Evidence,
  Profile,
  ProgramResult,
  SetAsideLine,
  Verdict,
} from '../verify/result.js';
import { columns, counted, paint, printable } from './terminal.js';

const DEVICES: Readonly<Record<Device, string>> = {
  gpu: 'a GPU',
  emulator: 'the CPU emulator',
  'host-device': 'a host offload device with separate memory',
  host: 'the host',
};

const VERDICTS: Readonly<Record<Verdict, string>> = {
  verified: 'verified',
  different: 'different',
  defective: 'defective',
  inconclusive: 'inconclusive',
  untranslated: 'untranslated',
  'build-failed': 'build failed',
  'no-reference': 'no reference',
  skipped: 'skipped',
};

const MOST_LISTED = 8;
const WIDEST = 160;

function clipped(text: string): string {
  return text.length > WIDEST ? `${text.slice(0, WIDEST)}...` : text;
}

function some(heading: string, lines: readonly string[]): string[] {
  if (lines.length === 0) return [];
  const more = lines.length - MOST_LISTED;
  const shown = [...lines.slice(0, MOST_LISTED), ...(more > 0 ? [`and ${String(more)} more`] : [])];
  return [heading, ...shown.map((line) => `  ${line}`)];
}

function comparisonLine({ evidence, verdict }: ProgramResult): string[] {
  const { reference, comparedLines, comparedFiles, comparedValues, largestDeviation } = evidence;
  if (reference === undefined)
    return verdict === 'verified' ? ['it checks itself, and exited with status 0'] : [];
  const amounts = [
    comparedLines ? counted(comparedLines, 'line') : [],
    comparedFiles ? counted(comparedFiles, 'binary file') : [],
    comparedValues ? counted(comparedValues, 'data value') : [],
  ].flat();
  const built = reference === 'openacc' ? 'run on the host' : 'built with its directives ignored';
  if (verdict !== 'verified') return [`compared with the original, ${built}`];
  return [
    `matches the original, ${built}: exit status, ${amounts.join(', ')}`,
    ...(largestDeviation
      ? [`largest relative difference ${largestDeviation.toExponential(1)}`]
      : []),
  ];
}

function evidenceLines({ compiledBy, ranOn, checked, launches = 0 }: Evidence): string[] {
  if (ranOn === undefined) return [];
  const how = ranOn === 'emulator' ? `, ${checked ? 'with' : 'without'} the checker` : '';
  return [
    ...(compiledBy ? [`compiled and linked by ${compiledBy}`] : []),
    `ran on ${DEVICES[ranOn]}${how}: ${counted(launches, 'kernel')} launched`,
  ];
}

function differenceLines({ output, line, original, translation, detail }: Difference): string[] {
  const place = line === undefined ? output : `${output}, line ${String(line)}`;
  const heading = `first difference in ${place}${detail ? `: ${detail}` : ''}`;
  if (original === undefined && translation === undefined) return [heading];
  const side = (text: string | undefined): string => clipped(text ?? '(no such line)');
  return [heading, `  original:    ${side(original)}`, `  translation: ${side(translation)}`];
}

function divergenceLines(divergence: Divergence): string[] {
  const { file, line, directive, execution, element, original, translation } = divergence;
  return [
    `first divergence: ${file}:${String(line)}: ${element}, after execution ${String(execution)} of '${directive}'`,
    `  original:    ${original}`,
    `  translation: ${translation}`,
  ];
}

function setAsideLines(lines: readonly SetAsideLine[]): string[] {
  const listed = (cause: SetAsideLine['cause']): string[] =>
    lines
      .filter((line) => line.cause === cause)
      .map(({ output, line, text }) => `${output}:${String(line)}: ${clipped(text.trim())}`);
  return [
    ...some('set aside, since they differ between runs of the original:', listed('unstable')),
    ...some('set aside by --ignore:', listed('ignored')),
  ];
}

function profileLines({ kernels, bytesToDevice, bytesToHost }: Profile): string[] {
  const heading = [
    'kernel',
    'region',
    'launches',
    'threads',
    'sectors/request',
    'barriers',
    'registers',
    'spilled bytes',
  ];
  const rows = kernels.map((kernel) =>
    [
      kernel.kernel,
      kernel.site,
      kernel.launches,
      Math.round(kernel.threads / kernel.launches),
      kernel.sectorsPerRequest?.toFixed(1),
      Math.round(kernel.barriers / kernel.launches),
      kernel.registers,
      kernel.spilledBytes,
    ].map((cell) => String(cell ?? '-')),
  );
  return [
    'counted on the emulator (threads and barriers per launch; registers and spills from ptxas):',
    ...columns([heading, ...rows], '  '),
    `  ${String(bytesToDevice)} bytes went to the device, and ${String(bytesToHost)} came back`,
  ];
}

export function headline({ verdict, reason }: ProgramResult): string {
  return VERDICTS[verdict] + (reason ? `: ${reason}` : '');
}

/** All but the headline, the findings and the advice. */
export function detailLines(result: ProgramResult): string[] {
  const { regionsNotRun, divergence, profile, log, help } = result;
  const unrun = regionsNotRun.map(
    ({ file, line, directive }) => `${file}:${String(line)}: ${directive}`,
  );
  return [
    ...evidenceLines(result.evidence),
    ...comparisonLine(result),
    ...result.differences.flatMap(differenceLines),
    ...(divergence ? divergenceLines(divergence) : []),
    ...(log?.split('\n').map((line) => `| ${line}`) ?? []),
    ...setAsideLines(result.setAside),
    ...some('regions that never ran:', unrun),
    ...(profile ? profileLines(profile) : []),
    ...result.notes.map((note) => `note: ${note}`),
    ...(help ? [`help: ${help}`] : []),
  ].map(printable);
}

export function formatProgram(result: ProgramResult, colour: boolean): string {
  const style =
    result.verdict === 'verified' ? 'green' : result.verdict === 'skipped' ? 'bold' : 'red';
  const first = `${printable(result.name)}: ${paint(style, headline(result), colour)}`;
  return [first, ...detailLines(result).map((line) => `  ${line}`), ''].join('\n');
}

/** Nothing for a single program, whose own lines say it all. */
export function formatTally(programs: readonly ProgramResult[]): string {
  if (programs.length < 2) return '';
  const tally = Object.entries(VERDICTS).flatMap(([verdict, word]) => {
    const count = programs.filter((program) => program.verdict === verdict).length;
    return count > 0 ? `${String(count)} ${word}` : [];
  });
  return `${counted(programs.length, 'program')}: ${tally.join(', ')}\n`;
}

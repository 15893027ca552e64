/** Words the checker's findings in terms of the original program, with the clause that mends each. */

import { textOf } from '../../ir/source.js';
import { codes } from '../codes.js';
import type { Finding } from '../result.js';
import type { Origin, Origins } from './origins.js';
import type { FindingRecord } from './records.js';

/** The parts of a finding that its wording uses. */
interface Terms {
  readonly record: FindingRecord;
  /** The variable, or a stand-in for it in a clause. */
  readonly name: string;
  /** `reads element 3 of 'a'`. */
  readonly action: string;
  /** ` at heat.c:12`, or nothing. */
  readonly atData: string;
  readonly atSite: string;
  /** ` on line 14`, or nothing. */
  readonly onOtherLine: string;
  readonly isFortran: boolean;
  readonly inKernel: boolean;
}

interface Wording {
  readonly message: string;
  readonly help: string;
}

function directive(text: string, { isFortran }: Terms): string {
  return `'${isFortran ? '!$acc' : '#pragma acc'} ${text}'`;
}

function hostPointer(terms: Terms): Wording {
  const { name, isFortran, record } = terms;
  const clause = `${record.access === 'write' ? 'copy' : 'copyin'}(${name}${isFortran ? '' : '[0:n]'})`;
  return {
    message: `the kernel ${terms.action} through a host pointer`,
    help: `put the data on the device with ${clause}; a pointer inside a ${isFortran ? 'derived type' : 'struct'} needs a clause of its own, after its parent's, and 'deviceptr' takes only device addresses`,
  };
}

function outOfBounds({ record, action, atData, name, isFortran }: Terms): Wording {
  const { mappedFirst = 0, mappedCount } = record;
  const first = mappedFirst + Number(isFortran);
  const extent =
    mappedCount === undefined
      ? 'outside the part that is on the device'
      : `but only elements ${String(first)} to ${String(first + mappedCount - 1)} are on the device`;
  return {
    message: `the kernel ${action}, ${extent}`,
    help: `widen the section of '${name}' in the data clause${atData}, or mend the subscript or the loop's bounds`,
  };
}

function uninitializedRead(terms: Terms): Wording {
  const { action, name, atData, atSite, inKernel, record } = terms;
  if (!inKernel) {
    return {
      message: `the host ${action}, which the copy${atSite} brought back though the device never wrote it`,
      help: `use copy(${name}) in place of copyout, or copy back only the section that is written`,
    };
  }
  const help =
    record.memory === 'shared'
      ? `write '${name}' before reading it, or use firstprivate(${name}) in place of private`
      : `use copyin(${name}) or copy(${name}) in place of create or copyout${atData}, or ${directive(`update device(${name})`, terms)} before the region`;
  return { message: `the kernel ${action}, which was never written or copied to the device`, help };
}

function race(terms: Terms): Wording {
  const { action, name, onOtherLine, record } = terms;
  const who = record.between === 'gangs' ? 'gang' : 'thread';
  const help = record.update
    ? `add a reduction clause for '${name}' to the loop, or put ${directive('atomic', terms)} before the update`
    : `if each iteration needs its own '${name}', add private(${name}); if iterations depend on each other, mark the loop 'seq'`;
  return { message: `a ${who} ${action} while another uses it${onOtherLine}`, help };
}

function wordingOf(terms: Terms): Wording {
  const { record, action, atSite, name } = terms;
  switch (record.kind) {
    case 'host-pointer':
      return hostPointer(terms);
    case 'out-of-bounds':
      return outOfBounds(terms);
    case 'uninitialized-read':
      return uninitializedRead(terms);
    case 'race':
      return race(terms);
    case 'divergent-barrier':
      return {
        message: 'only some threads of a gang reach this barrier',
        help: "give all lanes the same way to the end of the loop, or mark the inner loop 'seq'",
      };
    case 'missing-wait':
      return {
        message: `the host ${action} before the asynchronous copy${atSite} has been waited for`,
        help: `put ${directive('wait', terms)} before this line, or drop the 'async' clause`,
      };
    case 'device-memory-on-host':
      return {
        message: `the host ${action} through a device address`,
        help: `use the host's '${name}', outside 'host_data', after ${directive(`update self(${name})`, terms)}`,
      };
    case 'invalid-access':
      return {
        message: record.message,
        help: 'check the subscripts, and that the data is still on the device',
      };
  }
}

function actionOf({ access, variable, element }: FindingRecord, isFortran: boolean): string {
  const verb = access === 'write' ? 'writes' : 'reads';
  if (variable === undefined) return `${verb} memory`;
  if (element === undefined) return `${verb} '${variable}'`;
  return `${verb} element ${String(element + Number(isFortran))} of '${variable}'`;
}

/** A host pointer has no name on the device, but the line shows which member of its holder is followed. */
function pointerIn(holder: string, line: string): string | undefined {
  const name = /\w+/.exec(holder)?.[0] ?? '';
  const members = new RegExp(`\\b${name}(\\[[^\\]]*\\])?((\\.|->|%)\\w+)+(?=\\s*[[(])`, 'gi');
  const candidates = new Set(line.match(members));
  return candidates.size === 1 ? [...candidates][0] : undefined;
}

function findingOf(given: FindingRecord, origins: Origins, fallback: Origin): Finding {
  const inKernel = given.kernel !== undefined;
  const region = inKernel ? origins.regionAt(given.site) : undefined;
  const origin = origins.ofStack(given.positions, region) ?? origins.ofSite(given.site) ?? fallback;
  const pointer = given.holder && pointerIn(given.holder, textOf(origins.spanAt(origin)));
  const record = { ...given, variable: given.variable ?? pointer };
  const other = origins.ofStack(record.otherPositions, region);
  const at = (site: string | undefined): string => {
    const place = origins.shownSite(site);
    return place === undefined ? '' : ` at ${place}`;
  };
  const isFortran = /\.f\w*$/i.test(origin.path);
  const { message, help } = wordingOf({
    record,
    name: record.variable ?? '...',
    action: actionOf(record, isFortran),
    atData: at(record.dataSite),
    atSite: at(record.site),
    onOtherLine: other && other.line !== origin.line ? ` on line ${String(other.line)}` : '',
    isFortran,
    inKernel,
  });
  const { variable, element, kernel } = record;
  const diagnostic = codes.error(record.kind, origins.spanAt(origin, variable), message, help);
  return { ...diagnostic, variable, element, kernel };
}

/** One for each kind, line and variable. `fallback` is for a finding that has no place. */
export function findingsOf(
  records: readonly FindingRecord[],
  origins: Origins,
  fallback: Origin,
): Finding[] {
  const distinct = new Map<string, Finding>();
  for (const record of records) {
    const finding = findingOf(record, origins, fallback);
    const key = JSON.stringify([finding.code, finding.file, finding.line, finding.variable]);
    if (!distinct.has(key)) distinct.set(key, finding);
  }
  return [...distinct.values()];
}

/**
 * The Fortran front end. Lines are preprocessed and joined into classified statements (`source/`),
 * which are grouped into program units (`structure.ts`). Scopes (`scopes/`) and bodies (`statements/`,
 * `expressions/`) are made only for the units that a translation asks about.
 */

import type { FrontEnd } from '../../ir/unit.js';
import { otherReadings } from './other-readings.js';
import { readingBehind, readingOf } from './reading.js';
import { survey } from './survey.js';

export const fortranFrontEnd: FrontEnd = {
  read: (file, _language, program) => readingOf(file, program).unit,
  otherReadings: (unit) => otherReadings(readingBehind(unit)),
  survey: (file, _language, program) => survey(readingOf(file, program)),
};

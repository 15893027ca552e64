/** The public API. The command line is a client of it. */

export type { BuildPlan, BuildSource } from './emit/build-plan.js';
export type { Diagnostic, Severity } from './ir/diagnostic.js';
export { translate, UsageError } from './project/index.js';
export type { ProjectOptions, SourceOptions, TranslateOptions } from './project/options.js';
export type * from './project/translation.js';
export { formatDiagnostic } from './report/diagnostics.js';
export type {
  LoopReport,
  OpenMpStyle,
  RegionReport,
  TargetName,
  TargetOptions,
  VariableReport,
} from './rewrite/result.js';
export { verify } from './verify/index.js';
export type * from './verify/index.js';

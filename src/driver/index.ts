/** The pipeline for one file: read, analyse, apply the target's rules. Each part loads when first needed. */

import { CUDA, HIP } from '../emit/dialect.js';
import type { Language, SourceFile } from '../ir/source.js';
import type { FrontEnd, Program } from '../ir/unit.js';
import { rewrite } from '../rewrite/engine.js';
import type { FileResult, TargetOptions } from '../rewrite/result.js';
import type { Syntaxes } from '../../rules/cuda/context.js';

export async function loadFrontEnd(language: Language): Promise<FrontEnd> {
  if (language === 'fortran') return (await import('../frontend/fortran/index.js')).fortranFrontEnd;
  return (await import('../frontend/c/index.js')).loadCFrontEnd();
}

async function loadSyntaxes(language: Language): Promise<Syntaxes> {
  if (language === 'fortran') {
    const { fortranDeviceSyntax } = await import('../emit/fortran/device/index.js');
    const { fortranHostSyntax } = await import('../emit/fortran/host/index.js');
    return { device: fortranDeviceSyntax, host: fortranHostSyntax };
  }
  const { cDeviceSyntax } = await import('../emit/c/device/index.js');
  const { cHostSyntax } = await import('../emit/c/host/index.js');
  return { device: cDeviceSyntax, host: cHostSyntax };
}

export async function translateFile(
  file: SourceFile,
  language: Language,
  program: Program,
  options: TargetOptions,
): Promise<FileResult> {
  const frontEnd = await loadFrontEnd(language);
  const unit = program.unitOf(file);
  const units = [unit, ...frontEnd.otherReadings(unit, program)];
  if (options.target === 'openmp') {
    const { openmpTarget } = await import('../../rules/openmp/index.js');
    return rewrite(units, program, openmpTarget, options);
  }
  const { cudaTarget } = await import('../../rules/cuda/index.js');
  const target = cudaTarget(options.target === 'hip' ? HIP : CUDA, await loadSyntaxes(language));
  return rewrite(units, program, target, options);
}

/** What the headers and modules that a tree does not hold say about its build. */

import type { BuildSource } from '../build-plan.js';

export interface Needs {
  readonly mpi: boolean;
  readonly openmp: boolean;
  /** It uses the Fortran module of an installed library. */
  readonly systemModules: boolean;
  /** It calls the runtime API itself. */
  readonly cudaApi: boolean;
  readonly hipApi: boolean;
  readonly libraries: readonly string[];
  /** Those of the CUDA toolkit and of ROCm, which the emulator lacks. */
  readonly gpuLibraries: readonly string[];
}

type Table = Readonly<Record<string, string>>;

const MPI = ['mpi.h', 'mpif.h', 'mpi', 'mpi_f08', 'pnetcdf.h', 'pnetcdf'];
const OPENMP = ['omp.h', 'omp_lib.h', 'omp_lib'];
const MODULE_LIBRARIES: Table = { pnetcdf: 'pnetcdf', netcdf: 'netcdff' };
const LIBRARIES: Table = {
  ...MODULE_LIBRARIES,
  'pnetcdf.h': 'pnetcdf',
  'netcdf.h': 'netcdf',
  'fftw3.h': 'fftw3',
  'zlib.h': 'z',
};
const GPU_LIBRARIES: Table = {
  'cublas.h': 'cublas',
  'cublas_v2.h': 'cublas',
  'cufft.h': 'cufft',
  'curand.h': 'curand',
  'cusparse.h': 'cusparse',
  'hipblas/hipblas.h': 'hipblas',
  'hipfft/hipfft.h': 'hipfft',
};

export function needsOf(sources: readonly BuildSource[]): Needs {
  const own = new Set(sources.flatMap((source) => source.definesModules));
  const names = new Set(
    sources.flatMap((source) => [
      ...source.systemHeaders,
      ...source.usesModules.filter((name) => !own.has(name)),
    ]),
  );
  const named = (table: Table): string[] => [
    ...new Set(Object.entries(table).flatMap(([key, library]) => (names.has(key) ? library : []))),
  ];
  return {
    mpi: MPI.some((name) => names.has(name)),
    openmp: sources.some((source) => source.usesOpenMp) || OPENMP.some((name) => names.has(name)),
    systemModules: named(MODULE_LIBRARIES).length > 0,
    cudaApi: [...names].some((name) => /^cuda(_runtime(_api)?)?\.h$/.test(name)),
    hipApi: [...names].some((name) => name.startsWith('hip/')),
    libraries: named(LIBRARIES),
    gpuLibraries: named(GPU_LIBRARIES),
  };
}

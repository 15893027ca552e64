/** What differs between CUDA and HIP in generated text. The runtime's headers absorb the rest. */
export interface Dialect {
  readonly name: 'cuda' | 'hip';
  /** Of runtime calls and types: `cudaMalloc`, `hipStream_t`. */
  readonly prefix: string;
  /** Of a file that holds kernels. */
  readonly extension: string;
}

export const CUDA: Dialect = { name: 'cuda', prefix: 'cuda', extension: '.cu' };
export const HIP: Dialect = { name: 'hip', prefix: 'hip', extension: '.hip' };

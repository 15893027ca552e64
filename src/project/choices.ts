/** The values of the options that take one of a few words. The first of each is the default. */
export const CHOICES = {
  target: ['cuda', 'hip', 'openmp'],
  data: ['auto', 'explicit', 'table'],
  memory: ['separate', 'managed', 'unified'],
  fallback: ['none', 'host'],
  openmpStyle: ['portable', 'clang', 'gcc', 'nvhpc', 'intel', 'host'],
} as const;

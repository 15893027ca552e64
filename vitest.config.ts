import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['tests/**/*.test.ts'],
    // Most tests wait for compilers, so every core can take a worker.
    maxWorkers: availableParallelism(),
    // Only against a hang: the first build of a run also compiles the runtime.
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});

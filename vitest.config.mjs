import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    // By default Vitest leaves a core idle, which on two cores is half of them.
    maxWorkers: '100%',
    projects: [
      { test: { name: 'unit', include: ['test/unit/**/*.test.ts'], testTimeout: 60_000, isolate: false } },
      // These run the built dist/ against real JVMs and build tools.
      {
        test: {
          name: 'integration',
          include: ['test/integration/**/*.test.ts'],
          testTimeout: 300_000,
          hookTimeout: 300_000,
          // Away from the developer's own cache.
          env: { INTERLEAVE_CACHE: fileURLToPath(new URL('build/test-cache', import.meta.url)) },
        },
      },
    ],
  },
});

import { availableParallelism } from 'node:os'
import { defineConfig } from 'vitest/config'

/** The test files that start the real program. Every other test file is a unit test. */
const END_TO_END_FILES = [
  'test/e2e/**/*.test.ts',
  'test/{contract,docs}.test.ts',
  'bench/**/*.test.ts',
  'scripts/**/*.test.ts',
]

/**
 * A worker loads each module once, for all its test files, since loading takes longer than most unit tests do.
 * A file that replaces a module with `vi.mock` needs modules of its own, and says so in its name.
 */
const MOCKING_FILES = 'test/**/*.mocked.test.ts'

/** An end-to-end test spends about half of its time waiting, so it takes several to keep one core busy. */
const WORKERS_PER_CORE = 3
const MAX_WORKERS = 12

/** Unit tests seldom wait, and each further worker has to load and warm up the same code again. So they run first, alone. */
const UNIT_OPTIONS = { maxWorkers: Math.min(availableParallelism(), MAX_WORKERS), sequence: { groupOrder: 0 } }
const END_TO_END_OPTIONS = {
  maxWorkers: Math.min(WORKERS_PER_CORE * availableParallelism(), MAX_WORKERS),
  sequence: { groupOrder: 1 },
}

export default defineConfig({
  test: {
    reporters: ['dot'],
    isolate: false,
    restoreMocks: true,
    // Transformed files are kept for the next run, which saves a quarter of the unit tests' time.
    experimental: { fsModuleCache: true },
    setupFiles: 'test/support/seed.ts',
    // The time limits are generous. Every wait is for a condition, so only a failing test runs out its time.
    testTimeout: 90_000,
    hookTimeout: 60_000,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 25 } },
    projects: [
      {
        extends: true,
        test: {
          ...END_TO_END_OPTIONS,
          name: 'e2e',
          include: END_TO_END_FILES,
          globalSetup: 'test/support/bundle.ts',
        },
      },
      {
        extends: true,
        test: {
          ...UNIT_OPTIONS,
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: [...END_TO_END_FILES, MOCKING_FILES],
        },
      },
      {
        extends: true,
        test: { ...UNIT_OPTIONS, name: 'unit with mocks', include: [MOCKING_FILES], isolate: true },
      },
    ],
  },
})

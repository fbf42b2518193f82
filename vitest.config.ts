import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    globalSetup: 'test/support/bundle.ts',
    setupFiles: 'test/support/seed.ts',
    // Generous, since every wait is for a condition: only a failing test runs out its time.
    testTimeout: 90_000,
    hookTimeout: 60_000,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 25 } },
  },
})

import { execFileSync } from 'node:child_process'

/** Runs before the end-to-end tests. The launcher builds on its first run, and each test would otherwise do so at once. */
export default function buildBundlesOnce() {
  execFileSync(process.execPath, ['bin/wtx.cjs', 'version'])
}

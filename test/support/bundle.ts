import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'

/** The launcher bundles on its first run. Doing that once here keeps the test files from racing to do it. */
export default function bundle() {
  if (existsSync('src/daemon/daemon.ts')) execFileSync(process.execPath, ['bin/wtx.cjs', 'version'])
}

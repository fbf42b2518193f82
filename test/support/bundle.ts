import { execFileSync } from 'node:child_process'

/** The launcher bundles on its first run. Doing that once here keeps the test files from racing to do it. */
export default function bundle() {
  execFileSync(process.execPath, ['bin/wtx.cjs', 'version'])
}

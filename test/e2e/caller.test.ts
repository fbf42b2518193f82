/** What wtx takes from the process that calls it, and what it leaves there. */
import { expect, test } from 'vitest'
import { LAUNCHER, runProgram, startWtx } from '../support/wtx.ts'

/** Runs a bash script in which `wtx` is the real program. */
function runScript(wtx, script) {
  const preamble = `wtx() { '${process.execPath}' '${LAUNCHER}' "$@"; }\n`
  return runProgram('/bin/bash', ['-c', preamble + script], { cwd: wtx.home, env: wtx.env })
}

test.each(['yes | wtx -f -', 'wtx -f <(yes)', 'wtx -f /dev/zero'])('endless commands are refused: %s', async (line) => {
  const { code, stderr } = await runScript(startWtx(), line)
  expect(stderr).toContain('is too large: the limit is 1 MB')
  expect(code).toBe(1)
})

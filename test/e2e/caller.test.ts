/** What wtx takes from the process that calls it, and what it leaves there. */
import { expect, test } from 'vitest'
import { missing } from '../support/programs.ts'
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

test.skipIf(missing('flock'))('the daemon and its panes keep no descriptor of their starter', async () => {
  const script = `
    (flock 9; flock 200; wtx -w a --detached cat) 9>low 200>high
    flock --nonblock low echo low is free
    flock --nonblock high echo high is free`
  const { stdout } = await runScript(startWtx(), script)
  expect(stdout).toBe('a\nlow is free\nhigh is free\n')
})

test("a pane has its caller's umask, and not the daemon's", async () => {
  const wtx = startWtx()
  await runScript(wtx, `umask 027; wtx -w a cat; umask 077; wtx -w b sh -c 'umask > seen; env >> seen; echo end; cat'`)
  await wtx.ok('-w', 'b', 'wait', '--text', 'end')
  expect(wtx.read('seen')).toMatch(/^0077\n/)
  // The client passes the umask in the variable WTX_CALLER_LIMITS, which the pane must not inherit.
  expect(wtx.read('seen')).not.toContain('LIMITS')
})

test.runIf(process.platform === 'linux')("a pane has the calling shell's limits, which Node has raised", async () => {
  const wtx = startWtx()
  await runScript(wtx, 'wtx -w a cat; ulimit -Sn 777; ulimit -Ss 4000; wtx -w b new-tab; true')
  await wtx.ok('-w', 'b', 'send-keys', 'echo $(ulimit -Sn) $(ulimit -Ss) > seen', 'Enter', ';', 'wait', '--prompt')
  expect(wtx.read('seen')).toBe('777 4000\n')
})

test('export-layout escapes control characters, and the layout brings them back', async () => {
  const wtx = startWtx()
  await wtx.ok('cat', ';', 'rename-tab', 'a\x1b[31mb')
  const layout = await wtx.ok('export-layout')
  expect(layout).toContain(String.raw`rename-tab -- a$'\u001b''[31mb'`)
  await wtx.ok('-w', 'copy', '-f', wtx.write('layout', layout))
  expect(await wtx.ok('-w', 'copy', 'export-layout')).toBe(layout)
})

test("in a pipeline, it leaves the terminal's modes as the next program has set them", async () => {
  const wtx = startWtx()
  await wtx.ok('new-tab', 'cat')
  // The reader turns echo off once wtx has printed, and only then lets wtx end, as in `wtx ls | fzf`.
  const script = `wtx() { '${process.execPath}' '${LAUNCHER}' "$@"; }
    wtx ls ';' wait --text released | {
      read -r; stty -echo </dev/tty; wtx send-keys released >/dev/null 2>&1 </dev/null; cat >/dev/null
    }
    stty -a | grep -o -- '-*echo '; echo finished`
  const host = wtx.host('bash', ['-c', script])
  await host.shows('finished')
  expect(host.screen()).toContain('-echo')
})

// A shell start-up file that runs wtx must not open panes without end, and ordinary uses of wtx in a
// pane must still work.
import { describe, expect, test } from 'vitest'
import { missing } from '../support/programs.ts'
import { startWtx } from '../support/wtx.ts'

const STARTUP_FILES = { bash: '.bashrc', zsh: '.zshrc', fish: '.config/fish/config.fish' }

/** Starts wtx for a user of this shell, whose start-up file ends with this line. */
function startWithStartupLine(line, { shell = 'bash', file = STARTUP_FILES[shell], shellIntegration = true } = {}) {
  const wtx = startWtx({ env: { SHELL: shell }, settings: { profiles: { defaults: { shellIntegration } } } })
  wtx.write(file, `${wtx.read(file)}${line}\n`)
  return wtx
}

/** Waits until the pane with this id exists and shows the text. Ids count up from `%0` as panes open. */
function paneShows(wtx, id, text) {
  return expect.poll(() => wtx.text(id), { interval: 200 }).toContain(text)
}

describe('a start-up file that opens a shell is stopped in the second pane', () => {
  const cases = [
    { shell: 'bash', line: 'wtx' },
    { shell: 'bash', line: 'wtx split-pane ";" send-keys true Enter', shellIntegration: false },
    { shell: 'zsh', line: 'wtx new-tab', file: '.zshenv', shellIntegration: false },
    { shell: 'fish', line: 'wtx split-pane' },
  ]
  for (const { line, ...options } of cases) {
    test.skipIf(missing(options.shell))(`${line} with ${JSON.stringify(options)}`, async () => {
      const wtx = startWithStartupLine(line, options)
      await wtx.ok('new-tab')
      await paneShows(wtx, '%1', 'wtx: stopped, because each new shell runs this command')
      expect(await wtx.panes()).toHaveLength(2)
    })
  }
})

test('after "exec wtx" in a start-up file, one pane stays to show the message', async () => {
  const wtx = startWithStartupLine('exec wtx')
  await wtx.ok('new-tab')
  await paneShows(wtx, '%1', 'wtx: stopped')
  await expect.poll(() => wtx.panes()).toMatchObject([{ id: '%1', exitCode: 1 }])
})

test('a loop whose command line differs each time is stopped at a limit', async () => {
  const wtx = startWithStartupLine('wtx new-tab --title "$WTX_PANE"')
  await wtx.ok('new-tab')
  // Panes 0 to 2 are not counted, and 16 more are allowed. The wait is in stages, since the shells start one by one.
  for (const count of [7, 13, 19]) {
    await expect.poll(async () => (await wtx.panes()).length, { interval: 200 }).toBeGreaterThanOrEqual(count)
  }
  await paneShows(wtx, '%18', 'wtx: stopped, because new panes keep opening more panes')
  expect(await wtx.panes()).toHaveLength(19)
})

test('a start-up file may open a shell once, and a program beside every shell', async () => {
  const wtx = startWithStartupLine('[ -n "$OPENED" ] || OPENED=1 wtx new-tab\nwtx split-pane cat')
  await wtx.ok('new-tab')
  await expect.poll(() => wtx.panes()).toHaveLength(4)
})

test('a user can type wtx in each new tab, even without shell integration', async () => {
  const wtx = startWithStartupLine('PS1="$WTX_PANE\\$ "', { shellIntegration: false })
  const client = wtx.client()
  for (const id of ['%0', '%1', '%2']) {
    await client.shows(id)
    client.type('wtx')
    client.press('enter')
  }
  await client.shows('%3')
})

test('a script outside can type wtx in each new tab', async () => {
  const wtx = startWithStartupLine('PS1="$WTX_PANE\\$ "', { shellIntegration: false })
  await wtx.ok('new-tab')
  for (const id of ['%0', '%1', '%2']) {
    await paneShows(wtx, id, id)
    await wtx.ok('send-keys', '-t', id, 'wtx', 'Enter')
  }
  await paneShows(wtx, '%3', '%3')
})

test('a script in a pane can open many tabs, whose own scripts open more panes', async () => {
  const wtx = startWtx({
    files: {
      'main.sh': `wtx '${Array(12).fill('new-tab sh worker.sh').join(' ; ')}'; exec cat`,
      'worker.sh': 'wtx split-pane; exec cat',
    },
  })
  await wtx.ok('sh', 'main.sh')
  await expect.poll(() => wtx.panes(), { interval: 200 }).toHaveLength(25)
})

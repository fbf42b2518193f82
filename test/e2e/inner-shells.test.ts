import { readdirSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { openPane } from '../support/pane-run.ts'
import { missing } from '../support/programs.ts'

const SHELLS = ['bash', 'zsh', 'fish', 'dash', 'busybox ash', 'ksh', 'mksh']
const LONG_WORD = 'x'.repeat(4200)
const HERE_DOCUMENT = `\tit's "$HOME" \\ !! é\n\n${'y'.repeat(1500)}\n`

for (const shell of SHELLS) {
  describe.skipIf(missing(shell.split(' ')[0]))(`inside ${shell}`, () => {
    test('a failure shows its exit code and stops the run', async () => {
      const pane = openPane()
      const run = await pane.run(`${shell}\necho one >> log\nsh -c 'exit 3'\necho two >> log`)
      expect(run.states()).toEqual(['ok', 'ok', 'failed', 'skipped'])
      expect(run.exitCode).toBe(3)
      expect(pane.read('log')).toBe('one\n')
    })

    test('the set-up is out of sight, and a command has its own output', async () => {
      const pane = openPane()
      await pane.type(shell)
      const run = await pane.run('echo hello')
      expect(await run.results[0].output.text()).toBe('hello\n')
      expect(pane.text()).not.toMatch(/__wtx|printf|eval/)
    })

    test('long lines, tabs and "!" arrive whole', async () => {
      const pane = openPane()
      const run = await pane.run(
        `${shell}\necho ${LONG_WORD} > long\ncat > doc <<'E'\n${HERE_DOCUMENT}E\necho "a!b" > bang`,
      )
      expect(run.exitCode).toBe(0)
      expect(pane.read('long')).toBe(`${LONG_WORD}\n`)
      expect(pane.read('doc')).toBe(HERE_DOCUMENT)
      expect(pane.read('bang')).toBe('a!b\n')
    })

    test('exit returns to the outer shell, and the run goes on there', async () => {
      const pane = openPane()
      const run = await pane.run(
        `OUTER=yes\n${shell}\nfor n in 1; do\n  echo "in$OUTER" >> log\ndone\nexit\necho "out$OUTER" >> log`,
      )
      expect(run.states()).toEqual(['ok', 'ok', 'ok', 'ok', 'ok'])
      expect(pane.read('log')).toBe('in\noutyes\n')
    })

    test('Ctrl+C stops the run', async () => {
      const pane = openPane()
      const run = pane.start(`${shell}\nsh -c 'echo up$?; exec sleep 20'\ntouch next`)
      await pane.shows(/up0/)
      pane.press('ctrl+c')
      expect(await run.finished).toBe(130)
      expect(run.states()).toEqual(['ok', 'failed', 'skipped'])
    })

    test('a half-typed line does not run', async () => {
      const pane = openPane()
      await pane.run(`${shell}\ntrue`)
      pane.terminal.write('touch half')
      await pane.shows(/touch half/)
      await pane.run('echo sent > log')
      expect(pane.read('log')).toBe('sent\n')
      expect(pane.read('half')).toBeUndefined()
    })

    test('a command that was typed ahead does not lend its exit code to the next step', async () => {
      const pane = openPane()
      const run = pane.start(`${shell}\nsh -c 'echo up$?; until test -e go; do sleep 0.05; done'\nsh -c 'exit 4'`)
      await pane.shows(/up0/)
      pane.terminal.write('sleep 1\r')
      pane.write('go', '')
      expect(await run.finished).toBe(4)
    })
  })
}

describe.skipIf(missing('zsh', 'dash', 'fish'))('several shells', () => {
  test('a run goes down through two levels and back', async () => {
    const pane = openPane()
    const run = await pane.run('zsh\ndash\necho $0 >> log\nexit\necho $0 >> log\nexit\necho $0 >> log')
    expect(run.exitCode).toBe(0)
    expect(pane.read('log')).toMatch(/^dash\nzsh\n\S*bash\n$/)
  })

  test('a child that inherits PS1 does not pass for its parent', async () => {
    const pane = openPane()
    const run = await pane.run(
      'PS1=\'in$ \' dash\nLEVEL=one\ndash\necho "[$LEVEL]" >> log\nexit\necho "[$LEVEL]" >> log',
    )
    expect(run.exitCode).toBe(0)
    expect(pane.read('log')).toBe('[]\n[one]\n')
  })

  test('exit goes back to a shell in between that was never set up', async () => {
    const pane = openPane()
    await pane.type("PS1='middle$ ' dash")
    await pane.shows(/middle\$$/m)
    await pane.type("PS1='inner$ ' dash")
    const run = await pane.run('echo $PS1 | grep -c inner >> log\nexit\necho $PS1 | grep -c middle >> log')
    expect(run.states()).toEqual(['ok', 'ok', 'ok'])
  })

  test("a pane's own dash is set up too", async () => {
    const run = await openPane(['dash']).run('true\n(exit 5)')
    expect(run.states()).toEqual(['ok', 'failed'])
  })

  test.each([
    ['bash', 'exec zsh'],
    ['bash', 'exec "$SHELL"'],
    ['zsh', 'exec fish'],
    ['bash', 'PROMPT_COMMAND=(true)'],
    ['bash', "unset PROMPT_COMMAND PS0; PS1='new$ '"],
    ['dash', "PS1='new '"],
    ['dash', '. ./prompt.sh'],
  ])('%s is set up again after %s', async (shell, line) => {
    const pane = openPane([shell], { files: { 'prompt.sh': "PS1='new$ '" } })
    const run = await pane.run(`true\n${line}\ntrue\nsh -c 'exit 6'`)
    expect(run.states()).toEqual(['ok', 'ok', 'ok', 'failed'])
  })

  test('a command that removes the marks and then fails stops the run', async () => {
    const run = await openPane().run('PROMPT_COMMAND=(true); (exit 7)\ntouch next')
    expect(run.exitCode).toBe(7)
  })

  test('a bash whose PROMPT_COMMAND is read-only gives results through PS1', async () => {
    const pane = openPane(['bash'], { files: { '.bashrc': "PS1='$ '; readonly PROMPT_COMMAND=true" } })
    const run = await pane.run('echo "a!b" > log\n(exit 5)')
    expect(run.exitCode).toBe(5)
    expect(pane.read('log')).toBe('a!b\n')
  })
})

test("an inner bash's history holds the commands as written, and no file is left", async () => {
  const pane = openPane()
  const filesBefore = readdirSync(pane.home)
  await pane.run('bash\necho  one\nhistory > log')
  expect(pane.read('log').replace(/^ +\d+ +/gm, '')).toBe('echo  one\nhistory > log\n')
  expect(readdirSync(pane.home).sort()).toEqual([...filesBefore, 'log'].sort())
})

test.skipIf(missing('zsh'))("an inner zsh's widgets do not change a command", async () => {
  const widgets = `autoload -Uz url-quote-magic bracketed-paste-magic
    zle -N self-insert url-quote-magic; zle -N bracketed-paste bracketed-paste-magic; PS1='$ '`
  const pane = openPane(['bash'], { files: { '.zshrc': widgets } })
  await pane.run('zsh\nV=1\necho https://example.test/v${V}/x > log')
  expect(pane.read('log')).toBe('https://example.test/v1/x\n')
})

test.skipIf(missing('zsh'))('an exit that the shell refuses stops the run', async () => {
  const pane = openPane()
  const run = await pane.run('zsh\nsleep 60 &\nexit\ntouch outside')
  expect(run.states()).toEqual(['ok', 'ok', 'failed', 'skipped'])
  await pane.run('kill %1')
})

test("the user's aliases do not defeat the set-up", async () => {
  const pane = openPane(['bash'], { files: { '.bashrc': "PS1='$ '; alias printf='echo P' cat=false eval=false" } })
  expect((await pane.run('bash\n(exit 3)')).exitCode).toBe(3)
})

test.skipIf(missing('fish'))(
  'a POSIX command with $_ is refused in fish, where that means something else',
  async () => {
    const pane = openPane(['fish'], { files: { 'notes.txt': 'notes' } })
    const run = await pane.run('mkdir backup\nmv notes.txt $_')
    expect(run.stoppedBy.reason).toContain('has $_, which fish does not keep')
    expect(pane.read('notes.txt')).toBe('notes')
  },
)

test.skipIf(missing('fish')).each([
  ['an inner', 'bash'],
  ["a pane's own", 'fish'],
])('%s fish leaves no autosuggestion on the row of a command', async (_, ownShell) => {
  const config = "set fish_greeting; function fish_prompt; printf 'ready> '; end"
  const pane = openPane([ownShell], { files: { '.config/fish/config.fish': config } })
  if (ownShell !== 'fish') await pane.type('fish')
  const commands = ['echo aa; touch ff', 'echo aa', 'echo a']
  await pane.run(commands.join('\n'))
  expect(pane.text().match(/echo.*\S/g)).toEqual(commands)
})

test('the set-up of an inner bash calls no command that is missing there', async () => {
  const pane = openPane(['bash'], {
    files: { rc: 'command_not_found_handle() { echo "$1" >> ~/missing; return 127; }' },
  })
  await pane.type('bash --rcfile rc')
  const run = await pane.run('true')
  expect(run.states()).toEqual(['ok'])
  expect(pane.read('missing')).toBeUndefined()
})

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, onTestFinished } from 'vitest'
import { parseDocument } from '../../src/notebook/parse/document.ts'
import { PaneTarget } from '../../src/notebook/run/pane/pane-target.ts'
import { Run } from '../../src/notebook/run/run.ts'
import { fillStep, stepsOf } from '../../src/notebook/run/steps.ts'
import { Terminal } from '../../src/terminal/terminal.ts'
import { keys } from './keys.ts'
import { isAlive, scratch, SHELL_FILES } from './wtx.ts'

export function stepsOfBlock(code, language = 'sh', values = {}) {
  const { document } = parseDocument({ name: 'a.md', text: `~~~~${language}\n${code}\n~~~~\n`, markdown: true })
  const given = new Map(Object.entries(values))
  const textOf = (command) => (given.size > 0 ? fillStep(command, given, 'a.md') : command.text)
  return stepsOf(document, document.commands, { textOf, folder: '/' })
}

/** A real program on a real terminal, as the target of runs, with no daemon. */
export function openPane(argv = ['bash'], { files = {}, mode = 'automatic', isPlainText = false, confirm, env } = {}) {
  const home = scratch()
  for (const [name, text] of Object.entries({ ...SHELL_FILES, ...files })) {
    mkdirSync(dirname(join(home, name)), { recursive: true })
    writeFileSync(join(home, name), text, { mode: name.startsWith('bin/') ? 0o755 : 0o644 })
  }
  const terminal = new Terminal(
    { cols: 100, rows: 30 },
    { historySize: 5000, colors: () => ({}), enclosing: () => [], shellIntegration: true },
  )
  const PATH = `${home}/bin:${process.env.PATH}`
  const variables = { PATH, HOME: home, SHELL: '/bin/bash', LANG: 'C.UTF-8', TERM: 'xterm-256color', ...env }
  terminal.start({ argv, cwd: home, env: variables })
  const target = new PaneTarget(terminal, { mode: () => mode, isPlainText: () => isPlainText, confirm })
  onTestFinished(async () => {
    const pids = [terminal.pid, terminal.foreground()?.pid].filter(Boolean)
    terminal.dispose()
    await expect.poll(() => pids.filter(isAlive)).toEqual([])
  })

  const pane = {
    terminal,
    target,
    home,
    text() {
      const snapshot = terminal.snapshot()
      return snapshot.text(-Infinity, snapshot.lastTextRow, { join: true })
    },
    shows: (pattern) => expect.poll(pane.text).toMatch(pattern),
    read(name) {
      try {
        return readFileSync(join(home, name), 'utf8')
      } catch {
        return undefined
      }
    },
    write: (name, text) => writeFileSync(join(home, name), text),
    press: (...names) => names.forEach((name) => terminal.write(keys(name))),
    /** Types a line as the user would, once some prompt is there, and waits for its echo. */
    async type(line) {
      await expect.poll(() => terminal.screen.textBeforeCursor).toMatch(/\S/)
      const { lineFeedCount } = terminal.screen
      terminal.write(line)
      pane.press('enter')
      await expect.poll(() => terminal.screen.lineFeedCount).toBeGreaterThan(lineFeedCount)
      const { innermost } = terminal.shell
      await expect.poll(() => innermost.phase !== 'running' || innermost.hasCommandBegun).toBe(true)
    },
    start(code, { language, values, stepOptions, isSingleEnter = false } = {}) {
      target.beginRun({ isSingleEnter })
      const run = new Run(
        stepsOfBlock(code, language, values).map((step) => ({ ...step, ...stepOptions })),
        [target],
      )
      run.start()
      return Object.assign(run, {
        results: run.resultsOn(target),
        states: () => run.resultsOn(target).map(({ state }) => state),
      })
    },
    /** Runs a block to its end. A run that stalls fails the test with the screen's text. */
    async run(code, options) {
      const run = pane.start(code, options)
      let hasEnded = false
      void run.finished.then((exitCode) => {
        run.exitCode = exitCode
        hasEnded = true
      })
      await expect.poll(() => (hasEnded ? 'ended' : `${run.states()}\n${pane.text()}`)).toBe('ended')
      return run
    },
  }
  return pane
}

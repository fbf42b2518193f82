/** A stand-in for the host: the user's own terminal, in which a wtx client runs. */
import { expect } from 'vitest'
import { Pty } from '../../src/terminal/pty.ts'
import { createXterm } from '../../src/terminal/xterm-internals.ts'
import { keys } from './keys.ts'

const BEGIN_SYNCHRONIZED_UPDATE = '\x1b[?2026h'
const END_SYNCHRONIZED_UPDATE = '\x1b[?2026l'

/** OSC 52, with which a program sets the clipboard. The text is in base64. */
const SET_CLIPBOARD = /\x1b\]52;c;([^\x07]*)\x07/g

// The codes and final characters of SGR mouse reports.
const LEFT_BUTTON = 0
const LEFT_BUTTON_DRAG = 32
const PRESS = 'M'
const RELEASE = 'm'

/** The text of each row on an xterm.js terminal's screen, without trailing spaces. */
export function screenOf(xterm) {
  const { active } = xterm.buffer
  const rowText = (y) => active.getLine(active.baseY + y).translateToString(true)
  return Array.from({ length: xterm.rows }, (_, y) => rowText(y).trimEnd())
}

/** How much of this output can be shown. A real terminal holds back a synchronized update until it is complete. */
function showableLength(output) {
  const lastBegin = output.lastIndexOf(BEGIN_SYNCHRONIZED_UPDATE)
  const lastEnd = output.lastIndexOf(END_SYNCHRONIZED_UPDATE)
  return lastBegin > lastEnd ? lastBegin : output.length
}

/** The name of the vitest matcher that looks for a text, or for a regular expression. */
const matcherFor = (wanted) => (typeof wanted === 'string' ? 'toContain' : 'toMatch')

/**
 * Runs a program on a real pty, and shows its output on a headless terminal.
 * `answers` maps each query that the program may print to the reply that this terminal gives.
 * A cell's position is `{ x, y }`, counted from 0.
 */
export function openHost(program, args, { cols = 80, rows = 24, cwd, env, answers = {} }) {
  const { xterm, core } = createXterm({ cols, rows }, 0)
  const decoder = new TextDecoder()
  let heldBackOutput = ''
  let resolveExited

  const host = {
    xterm,
    /** xterm.js's internals. */
    core,
    /** Everything that the program has printed, with its escape sequences. */
    raw: '',
    /** The program's exit code, once it has ended. */
    exitCode: undefined,
    /** Resolves to the program's exit code. */
    exited: new Promise((resolve) => {
      resolveExited = resolve
    }),

    /** Sends text to the program as it is. */
    type: (text) => pty.write(text),
    /** Sends named keys, all in one write: `press('prefix', '%')`. */
    press: (...names) => host.type(keys(...names)),

    lines: () => screenOf(xterm),
    screen: () => screenOf(xterm).join('\n'),
    cell: (x, y) => xterm.buffer.active.getLine(y).getCell(x),
    /** Waits until the screen holds a text, or matches a regular expression. */
    shows: (wanted) => expect.poll(host.screen)[matcherFor(wanted)](wanted),
    /** Waits until the screen no longer holds a text, or no longer matches a regular expression. */
    hides: (unwanted) => expect.poll(host.screen).not[matcherFor(unwanted)](unwanted),
    /** The position of the cell where a text starts. */
    find(text) {
      const y = host.lines().findIndex((line) => line.includes(text))
      if (y < 0) throw new Error(`"${text}" is not on the screen:\n${host.screen()}`)
      // A wide character takes two cells, so an index into the row's text would not be a column.
      const row = xterm.buffer.active.getLine(y)
      const columns = Array.from({ length: xterm.cols }, (_, x) => x)
      return { x: columns.find((x) => row.translateToString(false, x).startsWith(text)), y }
    },

    /** Sends one SGR mouse report. */
    mouse: (code, { x, y }, final = PRESS) => host.type(`\x1b[<${code};${x + 1};${y + 1}${final}`),
    /** Clicks on a position, or on the start of a text. */
    click(place, button = LEFT_BUTTON) {
      const position = typeof place === 'string' ? host.find(place) : place
      host.mouse(button, position, PRESS)
      host.mouse(button, position, RELEASE)
    },
    drag(from, to) {
      host.mouse(LEFT_BUTTON, from, PRESS)
      host.mouse(LEFT_BUTTON_DRAG, to, PRESS)
      host.mouse(LEFT_BUTTON, to, RELEASE)
    },

    /** The text that the program last put on the clipboard. */
    clipboard() {
      const lastCopy = [...host.raw.matchAll(SET_CLIPBOARD)].at(-1)
      return Buffer.from(lastCopy?.[1] ?? '', 'base64').toString()
    },
    resize(size) {
      xterm.resize(size.cols, size.rows)
      pty.resize(size)
    },
    /** Stops reading the program's output, as a frozen terminal would, or starts again. */
    stall(isStalled) {
      pty.paused = isStalled
    },
    signal: (signal) => process.kill(pty.pid, signal),
    /** Kills the program's process group, and waits for the program to end. */
    async close() {
      if (host.exitCode !== undefined) return
      host.stall(false)
      try {
        process.kill(-pty.pid, 'SIGKILL')
      } catch {
        // The program has just ended by itself.
      }
      await host.exited
    },
  }

  /** Replies to each query that ends after this index of the output. It may have begun in an earlier chunk. */
  function answerQueries(newOutputStart) {
    for (const [query, reply] of Object.entries(answers)) {
      if (host.raw.includes(query, newOutputStart - query.length + 1)) host.type(reply)
    }
  }

  function output(chunk) {
    const text = decoder.decode(chunk, { stream: true })
    const newOutputStart = host.raw.length
    host.raw += text
    answerQueries(newOutputStart)

    const unshown = heldBackOutput + text
    const length = showableLength(unshown)
    heldBackOutput = unshown.slice(length)
    // `xterm.write` would parse later, and the screen would then lag behind `raw`.
    core._inputHandler.parse(unshown.slice(0, length))
  }

  function exited({ code }) {
    host.exitCode = code
    resolveExited(code)
  }

  const pty = new Pty({ argv: [program, ...args], cwd, env }, { cols, rows }, { output, exited })
  // xterm.js answers the standard queries by itself.
  xterm.onData(host.type)
  return host
}

import { expect } from 'vitest'
import { Pty } from '../../src/terminal/pty.ts'
import { createXterm } from '../../src/terminal/xterm-internals.ts'
import { keys } from './keys.ts'

export function screenOf(xterm) {
  const { active } = xterm.buffer
  return Array.from({ length: xterm.rows }, (_, y) =>
    active
      .getLine(active.baseY + y)
      .translateToString(true)
      .trimEnd(),
  )
}

/** A program on a real pty, read through a headless terminal that stands for the user's. `answers` maps queries to replies. */
export function openHost(program, args, { cols = 80, rows = 24, cwd, env, answers = {} }) {
  const { xterm, core } = createXterm({ cols, rows }, 0)
  const decoder = new TextDecoder()
  let unparsed = ''
  let exited
  const host = {
    xterm,
    core,
    raw: '',
    exitCode: undefined,
    exited: new Promise((done) => (exited = done)),
    type: (text) => pty.write(text),
    /** Sends named keys, all in one write: `press('prefix', '%')`. */
    press: (...names) => host.type(keys(...names)),
    lines: () => screenOf(xterm),
    screen: () => screenOf(xterm).join('\n'),
    cell: (x, y) => xterm.buffer.active.getLine(y).getCell(x),
    shows: (wanted) => expect.poll(host.screen)[typeof wanted === 'string' ? 'toContain' : 'toMatch'](wanted),
    hides: (unwanted) => expect.poll(host.screen).not[typeof unwanted === 'string' ? 'toContain' : 'toMatch'](unwanted),
    /** The cell where a text starts. */
    find(text) {
      const y = host.lines().findIndex((line) => line.includes(text))
      if (y < 0) throw new Error(`"${text}" is not on the screen:\n${host.screen()}`)
      return {
        x: Array.from({ length: cols }, (_, x) => x).find((x) =>
          xterm.buffer.active.getLine(y).translateToString(false, x).startsWith(text),
        ),
        y,
      }
    },
    mouse: (code, { x, y }, final = 'M') => host.type(`\x1b[<${code};${x + 1};${y + 1}${final}`),
    click(place, button = 0) {
      const point = typeof place === 'string' ? host.find(place) : place
      host.mouse(button, point)
      host.mouse(button, point, 'm')
    },
    drag(from, to) {
      host.mouse(0, from)
      host.mouse(32, to)
      host.mouse(0, to, 'm')
    },
    clipboard: () =>
      Buffer.from([...host.raw.matchAll(/\x1b\]52;c;([^\x07]*)\x07/g)].at(-1)?.[1] ?? '', 'base64').toString(),
    resize(size) {
      ;({ cols } = size)
      xterm.resize(size.cols, size.rows)
      pty.resize(size)
    },
    stall: (stalled) => (pty.paused = stalled),
    signal: (signal) => process.kill(pty.pid, signal),
    async close() {
      if (host.exitCode !== undefined) return
      host.stall(false)
      try {
        process.kill(-pty.pid, 'SIGKILL')
      } catch {
        // It has just ended by itself.
      }
      await host.exited
    },
  }
  const pty = new Pty(
    { argv: [program, ...args], cwd, env },
    { cols, rows },
    {
      output(chunk) {
        const text = decoder.decode(chunk, { stream: true })
        const before = host.raw.length
        host.raw += text
        for (const [query, reply] of Object.entries(answers))
          if (host.raw.includes(query, before - query.length + 1)) host.type(reply)
        unparsed += text
        // As a real terminal does, it shows a synchronized frame only when that is whole.
        const begun = unparsed.lastIndexOf('\x1b[?2026h')
        const whole = begun > unparsed.lastIndexOf('\x1b[?2026l') ? begun : unparsed.length
        core._inputHandler.parse(unparsed.slice(0, whole))
        unparsed = unparsed.slice(whole)
      },
      exited: ({ code }) => exited((host.exitCode = code)),
    },
  )
  xterm.onData(host.type)
  return host
}

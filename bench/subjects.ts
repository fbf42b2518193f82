/** wtx, tmux and a bare pty as black boxes: each runs bash on a 200×50 pty, and only the bytes that come back are read. */
import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { setTimeout as pause } from 'node:timers/promises'
import { WTX_ARGV } from '../src/protocol/installation.ts'
import { Pty } from '../src/terminal/pty.ts'

export const SIZE = { cols: 200, rows: 50 }
export const median = (values) => percentile(values, 0.5)
export const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)]

export function timed(work) {
  const started = performance.now()
  work()
  return performance.now() - started
}

/** A run that fails leaves no server behind. */
const unclosed = new Set()
process.on('exit', () => unclosed.forEach((subject) => subject.name !== 'bare' && subject.run('kill-server')))

export async function open(name, { historySize = 9001 } = {}) {
  const home = mkdtempSync('/tmp/wtx-bench-')
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    SHELL: '/bin/bash',
    LANG: 'C.UTF-8',
    TERM: 'xterm-256color',
    COLORTERM: 'truecolor',
    WTX_SOCKET: `${home}/wtx`,
  }
  writeFileSync(`${home}/.bashrc`, "PS1='\\[\\e[7m\\]PROMPT\\[\\e[m\\] '\nHISTFILE=\n")
  writeFileSync(
    `${home}/tmux.conf`,
    `set -g history-limit ${historySize}\nset -g default-command bash\nset -g default-terminal xterm-256color\nset -as terminal-features ',*:RGB'\n`,
  )
  mkdirSync(`${home}/.config/wtx`, { recursive: true })
  if (historySize !== 9001)
    writeFileSync(`${home}/.config/wtx/settings.json`, JSON.stringify({ profiles: { defaults: { historySize } } }))
  const argv = { wtx: [...WTX_ARGV], tmux: ['tmux', '-S', `${home}/tmux`, '-f', `${home}/tmux.conf`], bare: ['bash'] }[
    name
  ]

  let [tail, waiter, gone] = ['', undefined, undefined]
  const exited = new Promise((done) => (gone = done))
  const subject = {
    name,
    env,
    bytes: 0,
    lastOutput: 0,
    bytesPerSecond: Infinity,
    run: (...args) =>
      execFileSync(argv[0], [...argv.slice(1), ...(name === 'wtx' ? ['-w', '1'] : []), ...args], {
        env,
        cwd: home,
        encoding: 'utf8',
        maxBuffer: 2 ** 28,
      }),
    write: (keys) => pty.write(keys),
    resize: (size) => pty.resize(size),
    /** Milliseconds from these keys until this text has been drawn. */
    until(text, keys = '') {
      const started = performance.now()
      tail = ''
      return new Promise((done, fail) => {
        const timer = setTimeout(() => fail(new Error(`${name} never drew "${text}"`)), 120_000)
        waiter = { text, found: () => done((clearTimeout(timer), performance.now() - started)) }
        pty.write(keys)
      })
    },
    async quiet(milliseconds = 150) {
      do await pause(milliseconds)
      while (performance.now() - subject.lastOutput < milliseconds)
    },
    serverPid: () =>
      Number(
        name === 'tmux'
          ? subject.run('display', '-p', '#{pid}')
          : readdirSync(`${home}/wtx.d`)
              .find((file) => file.startsWith('serves'))
              .split('.')[1],
      ),
    status: (field) =>
      Number(
        new RegExp(`^${field}:\\s+(\\d+)`, 'm').exec(
          readFileSync(`/proc/${(subject.pid ??= subject.serverPid())}/status`, 'utf8'),
        )[1],
      ),
    megabytes: () => subject.status('VmRSS') / 1024,
    async close() {
      unclosed.delete(subject)
      subject.bytesPerSecond = Infinity
      if (name === 'bare') process.kill(pty.pid, 'SIGKILL')
      else await pause(0, subject.run('kill-server'))
      await exited
      rmSync(home, { recursive: true, force: true, maxRetries: 5 })
    },
  }
  const take = (text) => {
    subject.bytes += text.length
    subject.lastOutput = performance.now()
    const seen = tail + text
    // As any terminal does, it says what it is when asked.
    for (let at = seen.indexOf('\x1b[c', Math.max(0, tail.length - 2)); at >= 0; at = seen.indexOf('\x1b[c', at + 1))
      pty.write('\x1b[?62;22c')
    tail = seen.slice(-32)
    if (!waiter || !seen.includes(waiter.text)) return
    waiter.found()
    waiter = undefined
  }
  const started = performance.now()
  const pty = new Pty({ argv, cwd: home, env }, SIZE, {
    output(chunk) {
      const text = chunk.toString('latin1')
      if (subject.bytesPerSecond === Infinity) return take(text)
      pty.paused = true
      setTimeout(() => (take(text), (pty.paused = false)), (1000 * text.length) / subject.bytesPerSecond)
    },
    exited: gone,
  })
  unclosed.add(subject)
  await subject.until('PROMPT')
  subject.startup = performance.now() - started
  await subject.quiet()
  return subject
}

/** Five runs of a measure for each subject, in turns, as medians. */
export async function inTurns(names, measure, options, runs = 5) {
  const subjects = []
  for (const name of names) subjects.push(await open(name, options))
  const results = subjects.map(() => [])
  for (let run = 0; run < runs; run++)
    for (const [at, subject] of subjects.entries()) results[at].push([await measure(subject)].flat())
  for (const subject of subjects) await subject.close()
  return Object.fromEntries(
    names.map((name, at) => [
      name,
      results[at][0].map((_, index) => median(results[at].map((values) => values[index]))),
    ]),
  )
}

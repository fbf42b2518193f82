/** How soon a key is answered, both at rest and during a flood of output. */
import { setTimeout as pause } from 'node:timers/promises'
import { dataFile, FLOODS, fullRows, readme } from './data.ts'
import {
  chooseCases,
  measureInTurns,
  median,
  percentile,
  sideBySide,
  type Figures,
  type Measurement,
} from './measure.ts'
import { PROMPT, type Subject } from './subject.ts'

const CTRL_C = '\x03'
const CTRL_U = '\x15'
const BYTES_PER_MEGABIT = 125_000

/** No flood holds these letters, so one that is drawn must be an echo. */
const TYPED_LETTERS = 'zjwk'
/** The line is cleared after this many keys, so that it never wraps. */
const KEYS_PER_LINE = 50
const CLEAR_LINE_MS = 30
/** The gap between keys varies, so that the keys do not fall into step with a program's frames. */
const KEY_GAPS_MS = [8, 9, 10, 11, 12, 13, 14]

/** How long a flood is given to get going, and how long to fill the buffers of a slow link. */
const FLOOD_START_MS = 300
const LINK_FILL_MS = 1500

/** Types at a prompt. It measures the time from a key to its glyph, and how many bytes draw one glyph. */
export async function timeEchoes(
  subject: Subject,
  keyCount = 100,
): Promise<Figures<'medianMs' | 'p95Ms' | 'bytes' | 'cpuMs'>> {
  const timesMs: number[] = []
  const byteCounts: number[] = []
  const cpuMsBefore = subject.serverCpuMs
  for (let index = 0; index < keyCount; index++) {
    const letter = TYPED_LETTERS[index % TYPED_LETTERS.length]!
    const bytesBefore = subject.bytesDrawn
    timesMs.push(await subject.timeUntilDrawn(letter, { afterTyping: letter }))
    await pause(KEY_GAPS_MS[index % KEY_GAPS_MS.length])
    byteCounts.push(subject.bytesDrawn - bytesBefore)

    if ((index + 1) % KEYS_PER_LINE === 0) {
      subject.type(CTRL_U)
      await pause(CLEAR_LINE_MS)
    }
  }
  const cpuMs = (subject.serverCpuMs - cpuMsBefore) / keyCount
  return { medianMs: median(timesMs), p95Ms: percentile(timesMs, 0.95), bytes: median(byteCounts), cpuMs }
}

const LARGE_SCREEN = { cols: 300, rows: 80 }

/** Adds three full panes and a notebook, and leaves the focus in the shell. In tmux, the notebook is one more pane. */
async function crowdScreen(subject: Subject): Promise<void> {
  // After the file, `cat` reads its input, which keeps the pane open.
  const fill = `cat ${dataFile('rows', fullRows(LARGE_SCREEN.rows, LARGE_SCREEN.cols / 2))} -`
  const notebook = dataFile('README.md', readme(250))
  if (subject.name === 'wtx') {
    subject.command(`split-pane -V '${fill}'; split-pane -H '${fill}'; split-pane -t 0 -H '${fill}'`)
    await Promise.all([subject.timeUntilDrawn('Section'), subject.command(`open ${notebook}; focus-pane -t 0`)])
  } else {
    for (const command of [`cat ${notebook} -`, fill, fill, fill]) {
      subject.command('split-window', '-d', command, ';', 'select-layout', 'tiled')
    }
  }
  await subject.waitForQuiet()
}

const ECHO_CASES = [
  { name: 'plain', title: 'Key to glyph, median', options: {} },
  {
    name: 'crowded',
    title: 'The same with four panes and a notebook on 300×80',
    options: { size: LARGE_SCREEN, prepare: crowdScreen },
  },
]

export async function* measureEcho(onlyCase?: string): AsyncIterable<Measurement> {
  for (const { title, options } of chooseCases(ECHO_CASES, onlyCase)) {
    const results = await measureInTurns(['wtx', 'tmux'], timeEchoes, options)
    const ratio = results.wtx.medianMs / results.tmux.medianMs
    yield {
      title,
      result: `${sideBySide(results, 'medianMs', 2)} ms: ${ratio.toFixed(1)}×; the server's CPU time ${sideBySide(results, 'cpuMs', 2)} ms`,
      target: { text: 'at most twice tmux', met: ratio <= 2 },
    }
    yield {
      title: 'One echoed key',
      result: `${sideBySide(results, 'bytes', 0)} bytes`,
      target: { text: 'under 40', met: results.wtx.bytes < 40 },
    }
  }
}

export async function* measureKeysDuringFlood(): AsyncIterable<Measurement> {
  // One `cat` prints the file a thousand times. A loop in the shell could swallow Ctrl+C.
  const floodCommand = `cat $(yes ${dataFile('plain', FLOODS.plain())} | head -1000)`

  const besideFlood = await measureInTurns(['wtx', 'tmux'], async (subject) => {
    if (subject.name === 'wtx') subject.command('split-pane', '-V', floodCommand, ';', 'focus-pane', '-t', '0')
    else subject.command('split-window', '-dh', floodCommand)
    await pause(FLOOD_START_MS)

    const echoes = await timeEchoes(subject)

    if (subject.name === 'wtx') subject.command('action', 'closeOtherPanes')
    else subject.command('kill-pane', '-a')
    return echoes
  })
  yield {
    title: 'Key to glyph while the next pane floods, 95th percentile',
    result: `${sideBySide(besideFlood, 'p95Ms')} ms`,
    target: { text: 'at most twice tmux', met: besideFlood.wtx.p95Ms <= 2 * besideFlood.tmux.p95Ms },
  }

  const overSlowLink = await measureInTurns(['wtx', 'tmux'], async (subject) => {
    subject.linkBytesPerSecond = BYTES_PER_MEGABIT
    subject.type(`clear; ${floodCommand}\r`)
    await pause(LINK_FILL_MS)

    const milliseconds = await subject.timeUntilDrawn(PROMPT, { afterTyping: CTRL_C })

    subject.linkBytesPerSecond = Infinity
    await subject.waitForQuiet()
    return { milliseconds }
  })
  yield {
    title: 'Ctrl+C to a prompt during a flood, at 1 Mbit/s',
    result: `${sideBySide(overSlowLink, 'milliseconds', 0)} ms`,
    target: { text: 'within 300 ms', met: overSlowLink.wtx.milliseconds <= 300 },
  }
}

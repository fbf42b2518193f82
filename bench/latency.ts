/** How soon a key is answered. */
import { setTimeout as pause } from 'node:timers/promises'
import { dataFile, FLOODS } from './data.ts'
import { inTurns, median, percentile, sideBySide, type Row } from './measure.ts'
import type { Subject } from './subject.ts'

const MEGABIT = 125_000
const CLEAR_LINE = '\x15'

/** Types at a prompt: the milliseconds from a key to its glyph, and the bytes that draw one. */
export async function echoes(subject: Subject, count = 100): Promise<{ usual: number; slow: number; bytes: number }> {
  const times: number[] = []
  const sizes: number[] = []
  for (let at = 0; at < count; at++) {
    // No flood holds these letters.
    const [key, before] = ['zjwk'[at % 4]!, subject.bytes]
    times.push(await subject.until(key, key))
    await pause(8 + (at % 7))
    sizes.push(subject.bytes - before)
    if (at % 50 !== 49) continue
    subject.type(CLEAR_LINE)
    await pause(30)
  }
  return { usual: median(times), slow: percentile(times, 0.95), bytes: median(sizes) }
}

export async function* echo(): AsyncIterable<Row> {
  const calm = await inTurns(['wtx', 'tmux', 'bare'], echoes)
  yield {
    title: 'Key to glyph, median',
    result: `${sideBySide(calm, 'usual', 2)} ms`,
    target: { text: 'within 1 ms of tmux', met: calm.wtx.usual - calm.tmux.usual <= 1 },
  }
  yield {
    title: 'One echoed key',
    result: `${sideBySide(calm, 'bytes', 0)} bytes`,
    target: { text: 'under 40', met: calm.wtx.bytes < 40 },
  }
}

export async function* busy(): AsyncIterable<Row> {
  // One process, since a shell's loop can swallow Ctrl+C.
  const flood = `cat $(yes ${dataFile('plain', FLOODS.plain())} | head -1000)`
  const beside = await inTurns(['wtx', 'tmux'], async (subject) => {
    if (subject.name === 'wtx') subject.run('split-pane', '-V', flood, ';', 'focus-pane', '-t', '0')
    else subject.run('split-window', '-dh', flood)
    await pause(300)
    const result = await echoes(subject)
    if (subject.name === 'wtx') subject.run('action', 'closeOtherPanes')
    else subject.run('kill-pane', '-a')
    return result
  })
  yield {
    title: 'Key to glyph while the next pane floods, 95th percentile',
    result: `${sideBySide(beside, 'slow')} ms`,
    target: { text: 'under 5 ms', met: beside.wtx.slow < 5 },
  }

  const throttled = await inTurns(['wtx', 'tmux'], async (subject) => {
    subject.bytesPerSecond = MEGABIT
    subject.type(`clear; ${flood}\r`)
    await pause(1500)
    const milliseconds = await subject.until('PROMPT', '\x03')
    subject.bytesPerSecond = Infinity
    await subject.quiet()
    return { milliseconds }
  })
  yield {
    title: 'Ctrl+C to a prompt during a flood, at 1 Mbit/s',
    result: `${sideBySide(throttled, 'milliseconds', 0)} ms`,
    target: { text: 'within 300 ms', met: throttled.wtx.milliseconds <= 300 },
  }
}

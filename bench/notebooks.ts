/** How soon a long notebook opens, and how soon its cursor moves. */
import { writeFileSync } from 'node:fs'
import { readme } from './data.ts'
import { measureInTurns, median, repeat, type Figures, type Measurement } from './measure.ts'
import { PREFIX_KEY, type Subject } from './subject.ts'

/** A notebook draws this beside the line that its cursor is on. */
const CURSOR_SYMBOL = '❯'
const CURSOR_MOVES = 30
const QUIET_BETWEEN_MOVES_MS = 20

const KEYS = { palette: `${PREFIX_KEY}:`, enter: '\r', goToEnd: 'G', moveUp: 'k', close: 'q' }

async function timeNotebook(lineCount: number): Promise<Figures<'openMs' | 'moveMs'>> {
  let isRendererLoaded = false

  async function measure(subject: Subject): Promise<Figures<'openMs' | 'moveMs'>> {
    writeFileSync(`${subject.home}/a.md`, `# TITLE\n\n${readme(lineCount)}`)
    // The daemon loads its renderer for the first notebook, and that is not what is being measured.
    if (!isRendererLoaded) subject.command('open a.md; close-pane')
    isRendererLoaded = true

    subject.type(`${KEYS.palette}open a.md`)
    await subject.waitForQuiet()
    const openMs = await subject.timeUntilDrawn('TITLE', { afterTyping: KEYS.enter })

    subject.type(KEYS.goToEnd)
    const movesMs = await repeat(async () => {
      await subject.waitForQuiet(QUIET_BETWEEN_MOVES_MS)
      return subject.timeUntilDrawn(CURSOR_SYMBOL, { afterTyping: KEYS.moveUp })
    }, CURSOR_MOVES)
    subject.type(KEYS.close)
    return { openMs, moveMs: median(movesMs) }
  }

  const { wtx } = await measureInTurns(['wtx'], measure)
  return wtx
}

export async function* measureNotebooks(): AsyncIterable<Measurement> {
  const small = await timeNotebook(2500)
  const large = await timeNotebook(25_000)
  yield {
    title: 'Opening a README of 2,500 and 25,000 lines',
    result: `${small.openMs.toFixed(0)} and ${large.openMs.toFixed(0)} ms`,
    target: { text: '150 ms, and 10× that', met: small.openMs <= 150 && large.openMs <= 10 * small.openMs },
  }
  yield {
    title: 'Moving its cursor',
    result: `${small.moveMs.toFixed(1)} and ${large.moveMs.toFixed(1)} ms`,
    target: { text: 'the same', met: large.moveMs < 1.3 * small.moveMs },
  }
}

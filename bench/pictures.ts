/** How much a picture delays typing: while it stands on the screen, and while it is on its way over a slow link. */
import { randomBytes } from 'node:crypto'
import { deflateSync } from 'node:zlib'
import { dataFile } from './data.ts'
import { timeEchoes } from './latency.ts'
import { measureInTurns, type Measurement } from './measure.ts'
import type { Subject } from './subject.ts'

const BYTES_PER_MEGABIT = 125_000
/** The replies of a host that has kitty graphics, and cells of 10 by 20 pixels. */
const KITTY_HOST_REPLIES = '\x1b_Gi=31;OK\x1b\\\x1b[6;20;10t'
/** This starts the sequence that places a piece of a picture. */
const PLACEMENT = 'a=p,'
const PICTURE = { width: 1000, height: 800 }
const KEYS_ON_SLOW_LINK = 20
const ALL_SENT_QUIET_MS = 1000

/** Draws noise, which compresses worse than any photograph. It returns when the first piece has arrived. */
async function drawPicture(subject: Subject): Promise<void> {
  const { width, height } = PICTURE
  const data = deflateSync(randomBytes(width * height * 3)).toString('base64')
  // In kitty's protocol, this sends and shows (a=T) a picture of 24-bit pixels (f=24) that zlib has compressed (o=z).
  const file = dataFile('picture', `\x1b_Ga=T,f=24,o=z,s=${width},v=${height};${data}\x1b\\\n`)
  subject.type(KITTY_HOST_REPLIES)
  await subject.timeUntilDrawn(PLACEMENT, { afterTyping: `clear; cat ${file}\r` })
}

export async function* measurePictures(): AsyncIterable<Measurement> {
  const { wtx: atRest } = await measureInTurns(['wtx'], async (subject) => {
    await subject.runInShell('clear')
    const without = await timeEchoes(subject)
    await drawPicture(subject)
    await subject.waitForQuiet(ALL_SENT_QUIET_MS)
    const beside = await timeEchoes(subject)
    return { withoutMs: without.medianMs, besideMs: beside.medianMs, bytes: beside.bytes }
  })
  const ratio = atRest.besideMs / atRest.withoutMs
  yield {
    title: 'Key to glyph below a picture of 100×40 cells, median',
    result: `${atRest.besideMs.toFixed(2)} ms: ${ratio.toFixed(1)}× that with none; ${atRest.bytes} bytes`,
    target: { text: 'under 40 bytes', met: atRest.bytes < 40 },
  }

  const { wtx: onSlowLink } = await measureInTurns(
    ['wtx'],
    async (subject) => {
      subject.linkBytesPerSecond = BYTES_PER_MEGABIT
      await drawPicture(subject)
      const timesMs: number[] = []
      for (let count = 0; count < KEYS_ON_SLOW_LINK; count++) {
        // Base64 holds every letter, but not this character.
        timesMs.push(await subject.timeUntilDrawn('~', { afterTyping: '~' }))
      }
      subject.linkBytesPerSecond = Infinity
      return { worstMs: Math.max(...timesMs) }
    },
    { runs: 1 },
  )
  yield {
    title: 'Key to glyph while 3 MB of picture is sent at 1 Mbit/s, worst',
    result: `${onSlowLink.worstMs.toFixed(0)} ms`,
    target: { text: 'within 400 ms', met: onSlowLink.worstMs <= 400 },
  }
}

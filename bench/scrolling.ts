/** How many bytes the host terminal is sent when a full pane scrolls by one line. */
import { dataFile, fullRows } from './data.ts'
import { measureInTurns, median, repeat, sideBySide, type Figures, type Measurement } from './measure.ts'
import { SCREEN_SIZE, type Subject } from './subject.ts'

const LINE_COLS = 80
const SCROLLS = 5
const QUIET_MS = 40
const CTRL_C = '\x03'

async function bytesPerScroll(subject: Subject, file: string): Promise<Figures<'bytes'>> {
  // After a screenful, each Enter prints one more line.
  const printLines = `head -${SCREEN_SIZE.rows} ${file}; while read -s; do shuf -n 1 ${file}; done`
  subject.type(`clear; ${printLines}\r`)
  await subject.waitForQuiet()
  const byteCounts = await repeat(async () => {
    const bytesBefore = subject.bytesDrawn
    subject.type('\r')
    while (subject.bytesDrawn === bytesBefore) await subject.waitForQuiet(QUIET_MS)
    return subject.bytesDrawn - bytesBefore
  }, SCROLLS)
  subject.type(CTRL_C)
  await subject.waitForQuiet()
  return { bytes: median(byteCounts) }
}

export async function* measureScrolling(): AsyncIterable<Measurement> {
  const file = dataFile('lines', fullRows(1000, LINE_COLS))
  const results = await measureInTurns(['wtx', 'tmux'], (subject) => bytesPerScroll(subject, file), { runs: 1 })
  yield {
    title: `A full pane scrolls by one line of ${LINE_COLS} characters`,
    result: `${sideBySide(results, 'bytes', 0)} bytes`,
    target: { text: 'at most twice tmux', met: results.wtx.bytes <= 2 * results.tmux.bytes },
  }
}

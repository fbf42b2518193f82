/** How fast a flood of output is drawn. */
import { dataFile, FLOODS, MEGABYTE } from './data.ts'
import { measureInTurns, sideBySide, type Measurement } from './measure.ts'

interface FloodCase {
  readonly kind: keyof typeof FLOODS
  readonly title: string
  /** How many times as fast as tmux wtx should be. */
  readonly targetRatio?: number
}

const CASES: readonly FloodCase[] = [
  { kind: 'plain', title: 'Plain lines', targetRatio: 1.5 },
  { kind: 'colour', title: '24-bit colour on every word', targetRatio: 2 },
  { kind: 'cjk', title: 'CJK and emoji', targetRatio: 3 },
  { kind: 'short', title: 'Very short lines', targetRatio: 1.2 },
  { kind: 'editor', title: 'Full-screen redraws', targetRatio: 1 },
  { kind: 'ls', title: '`ls -lR --color`' },
  { kind: 'compiler', title: "A compiler's warnings" },
]

export async function* measureFloods(): AsyncIterable<Measurement> {
  // wtx skips frames that nobody could read, so the host terminal gets only a fraction of a flood's bytes.
  let worstFractionSent = 0

  for (const { kind, title, targetRatio } of CASES) {
    const text = FLOODS[kind]()
    if (!text) {
      yield { title, result: 'not measured: this machine cannot make that output' }
      continue
    }
    const file = dataFile(kind, text)
    const floodBytes = Buffer.byteLength(text)
    const results = await measureInTurns(['wtx', 'tmux', 'bare'], async (subject) => {
      const { milliseconds, bytes } = await subject.runInShell(`cat ${file}`)
      return { megabytesPerSecond: floodBytes / MEGABYTE / (milliseconds / 1000), fractionSent: bytes / floodBytes }
    })

    const ratio = results.wtx.megabytesPerSecond / results.tmux.megabytesPerSecond
    worstFractionSent = Math.max(worstFractionSent, results.wtx.fractionSent)
    yield {
      title,
      result: `${sideBySide(results, 'megabytesPerSecond')} MB/s: ${ratio.toFixed(2)}× tmux`,
      target: targetRatio ? { text: `${targetRatio}×`, met: ratio >= targetRatio } : undefined,
    }
  }

  yield {
    title: 'Bytes to the host, in the worst of these floods',
    result: `${(100 * worstFractionSent).toFixed(1)}% of it`,
    target: { text: '10%', met: worstFractionSent <= 0.1 },
  }
}

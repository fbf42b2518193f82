/** How fast a flood of output is drawn. */
import { dataFile, FLOODS } from './data.ts'
import { inTurns, sideBySide, type Row } from './measure.ts'

/** A target is a multiple of tmux's rate. */
const KINDS: readonly { kind: keyof typeof FLOODS; title: string; target?: number }[] = [
  { kind: 'plain', title: 'Plain lines', target: 1.5 },
  { kind: 'colour', title: '24-bit colour on every word', target: 2 },
  { kind: 'cjk', title: 'CJK and emoji', target: 3 },
  { kind: 'short', title: 'Very short lines', target: 1.2 },
  { kind: 'editor', title: 'Full-screen redraws', target: 1 },
  { kind: 'ls', title: '`ls -lR --color`' },
  { kind: 'compiler', title: "A compiler's warnings" },
]

export async function* floods(): AsyncIterable<Row> {
  let worstShare = 0
  for (const { kind, title, target } of KINDS) {
    const text = FLOODS[kind]()
    if (!text) {
      yield { title, result: 'not measured: this machine cannot make that output' }
      continue
    }
    const [file, size] = [dataFile(kind, text), Buffer.byteLength(text)]
    const results = await inTurns(['wtx', 'tmux', 'bare'], async (subject) => {
      const { milliseconds, bytes } = await subject.finish(`cat ${file}`)
      return { rate: size / 2 ** 20 / (milliseconds / 1000), share: bytes / size }
    })
    const ratio = results.wtx.rate / results.tmux.rate
    worstShare = Math.max(worstShare, results.wtx.share)
    yield {
      title,
      result: `${sideBySide(results, 'rate')} MB/s: ${ratio.toFixed(2)}× tmux`,
      target: target ? { text: `${target}×`, met: ratio >= target } : undefined,
    }
  }
  yield {
    title: 'Bytes to the host, in the worst of these floods',
    result: `${(100 * worstShare).toFixed(1)}% of it`,
    target: { text: '10%', met: worstShare <= 0.1 },
  }
}

/** How fast a flood of output is drawn. */
import { dataFile, FLOODS, MEGABYTE } from './data.ts'
import { chooseCases, measureInTurns, sideBySide, type Measurement } from './measure.ts'

interface FloodCase {
  readonly name: keyof typeof FLOODS
  readonly title: string
  /** What share of the bare pty's rate wtx should reach. Its daemon should then also use less CPU time than tmux. */
  readonly shareOfBare?: number
  /** How many times as fast as tmux wtx should be. */
  readonly timesTmux?: number
  /** The slowest cases get fewer runs. */
  readonly runs?: number
}

const CASES: readonly FloodCase[] = [
  { name: 'plain', title: 'Plain lines', shareOfBare: 0.8, timesTmux: 1 },
  { name: 'colour', title: '24-bit colour on every word', shareOfBare: 0.6, timesTmux: 1 },
  { name: 'cjk', title: 'CJK and emoji', shareOfBare: 0.8, timesTmux: 1, runs: 3 },
  { name: 'short', title: 'Very short lines', shareOfBare: 0.7, timesTmux: 1 },
  { name: 'editor', title: 'Full-screen redraws', timesTmux: 2.5 },
  { name: 'progress', title: 'A progress bar that redraws with `\\r`', timesTmux: 1, runs: 3 },
  { name: 'long-line', title: 'One line of 20 MB', timesTmux: 1, runs: 3 },
  { name: 'ls', title: '`ls -lR --color`', runs: 3 },
  { name: 'compiler', title: "A compiler's warnings", runs: 3 },
]

const asPercent = (share: number): string => `${(100 * share).toFixed(0)}%`

/** A case's target, if it has one. `ofBare` and `ofTmux` are wtx's measured rate divided by that of each. */
function speedTarget({ shareOfBare, timesTmux }: FloodCase, ofBare: number, ofTmux: number): Measurement['target'] {
  if (!timesTmux) return undefined
  if (!shareOfBare) return { text: `${timesTmux}× tmux`, met: ofTmux >= timesTmux }
  return {
    text: `${asPercent(shareOfBare)} of bare, and ${timesTmux}× tmux`,
    met: ofBare >= shareOfBare && ofTmux >= timesTmux,
  }
}

export async function* measureFloods(onlyCase?: string): AsyncIterable<Measurement> {
  // wtx skips frames that nobody could read, so the host terminal gets only a fraction of a flood's bytes.
  let worstFractionSent = 0

  for (const floodCase of chooseCases(CASES, onlyCase)) {
    const { name, title, runs } = floodCase
    const text = FLOODS[name]()
    if (!text) {
      yield { title, result: 'not measured: this machine cannot make that output' }
      continue
    }
    const file = dataFile(name, text)
    const floodBytes = Buffer.byteLength(text)
    const results = await measureInTurns(
      ['wtx', 'tmux', 'bare'],
      async (subject) => {
        const { milliseconds, bytes, cpuMs } = await subject.runInShell(`cat ${file}`)
        return {
          megabytesPerSecond: floodBytes / MEGABYTE / (milliseconds / 1000),
          fractionSent: bytes / floodBytes,
          cpuMs,
        }
      },
      { runs },
    )

    const { wtx, tmux, bare } = results
    const ofTmux = wtx.megabytesPerSecond / tmux.megabytesPerSecond
    const ofBare = wtx.megabytesPerSecond / bare.megabytesPerSecond
    worstFractionSent = Math.max(worstFractionSent, wtx.fractionSent)
    yield {
      title,
      result: `${sideBySide(results, 'megabytesPerSecond')} MB/s: ${ofTmux.toFixed(2)}× tmux, ${asPercent(ofBare)} of bare`,
      target: speedTarget(floodCase, ofBare, ofTmux),
    }
    yield {
      title: `${title}: the server's CPU time`,
      result: `${sideBySide({ wtx, tmux }, 'cpuMs', 0)} ms`,
      target: floodCase.shareOfBare ? { text: 'less than tmux', met: wtx.cpuMs < tmux.cpuMs } : undefined,
    }
  }

  yield {
    title: 'Bytes to the host, in the worst of these floods',
    result: `${(100 * worstFractionSent).toFixed(1)}% of it`,
    target: { text: '10%', met: worstFractionSent <= 0.1 },
  }
}

/**
 * Looks in the output of a background block, such as a server, for the pattern in its `ready` attribute, which shows
 * that it has started. A slow pattern never holds up wtx for long.
 */
import { StringDecoder } from 'node:string_decoder'
import { causeOf, Failure } from '../../../base/errors.ts'
import { withTimeLimit } from '../../../base/time-limit.ts'
import { withoutStyling } from '../output-recorder.ts'

/** One search takes at most this much text, and this much time. */
const SLICE_LENGTH = 16 * 1024
const SEARCH_LIMIT_MS = 100
/** After a search the watcher rests this many times as long, so that a slow pattern leaves time for everything else. */
const REST_FACTOR = 4
/** This much of an unfinished line is searched again together with what follows it. */
const MAX_CARRIED_LENGTH = 1024
/**
 * The most text that may wait to be searched. When output comes faster than that allows, the oldest is dropped
 * unsearched.
 */
const MAX_BACKLOG_LENGTH = 32 * 1024 * 1024

/** The pattern has matched (`ready`), the output ended with no match (`neverReady`), or a search ran out of time. */
export type Readiness = { kind: 'ready' } | { kind: 'neverReady' } | { kind: 'tooSlow'; reason: string }

/** Throws a `Failure` if the text is no regular expression. `^` and `$` stand for the ends of a line. */
export function readyPattern(source: string): RegExp {
  try {
    return new RegExp(source, 'm')
  } catch (error) {
    throw new Failure(`its "ready" pattern is wrong: ${causeOf(error)}`)
  }
}

export class ReadyWatcher {
  /** While `draining`, the output has ended, and the backlog is still being searched. */
  private state: 'watching' | 'draining' | 'done' = 'watching'
  private readonly decoder = new StringDecoder()
  private readonly backlog: string[] = []
  private backlogLength = 0
  private unfinishedLine = ''
  private timer: NodeJS.Timeout | undefined

  /** `decided` is called at most once, and never from within a call to this object. */
  constructor(
    private readonly pattern: RegExp,
    private readonly decided: (readiness: Readiness) => void,
  ) {}

  /** Queues more of the block's output to be searched. */
  readonly read = (bytes: Buffer): void => {
    if (this.state !== 'watching') return
    const text = this.decoder.write(bytes)
    for (let start = 0; start < text.length; start += SLICE_LENGTH) this.append(text.slice(start, start + SLICE_LENGTH))
    while (this.backlogLength > MAX_BACKLOG_LENGTH) this.takeSlice()
    this.timer ??= setTimeout(this.search)
  }

  /** No more output will come. What has come is still searched. */
  end(): void {
    if (this.state !== 'watching') return
    this.state = 'draining'
    this.timer ??= setTimeout(this.search)
  }

  cancel(): void {
    this.state = 'done'
    this.backlog.length = 0
    clearTimeout(this.timer)
  }

  private append(text: string): void {
    const fitsInLast = this.backlog.length > 0 && this.backlog.at(-1)!.length + text.length <= SLICE_LENGTH
    this.backlog.push(fitsInLast ? this.backlog.pop()! + text : text)
    this.backlogLength += text.length
  }

  private takeSlice(): string {
    const slice = this.backlog.shift() ?? ''
    this.backlogLength -= slice.length
    return slice
  }

  private readonly search = (): void => {
    this.timer = undefined
    const slice = this.takeSlice()
    const raw = this.unfinishedLine + slice
    this.unfinishedLine = raw.slice(raw.lastIndexOf('\n') + 1).slice(-MAX_CARRIED_LENGTH)
    const startedAt = performance.now()
    const readiness = slice === '' ? undefined : this.match(raw)
    if (readiness) return this.decide(readiness)

    const hasMore = this.backlog.length > 0
    if (!hasMore && this.state === 'draining') return this.decide({ kind: 'neverReady' })
    // Even with an empty backlog a timer is set after a search, so that new output cannot cut the rest short.
    const mustGoOn = hasMore || slice !== ''
    if (mustGoOn) this.timer = setTimeout(this.search, (performance.now() - startedAt) * REST_FACTOR)
  }

  private match(raw: string): Readiness | undefined {
    try {
      const tooSlow = 'its "ready" pattern takes too long to match'
      const isMatch = withTimeLimit(SEARCH_LIMIT_MS, tooSlow, () => this.pattern.test(withoutStyling(raw)))
      return isMatch ? { kind: 'ready' } : undefined
    } catch (error) {
      return { kind: 'tooSlow', reason: causeOf(error) }
    }
  }

  private decide(readiness: Readiness): void {
    this.cancel()
    this.decided(readiness)
  }
}

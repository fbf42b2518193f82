/**
 * Tagged lines let a shell report to wtx on the stream that also carries its commands' output. Each is a control
 * character, a random tag that the commands do not know, a space, some words and a line feed.
 */
import { randomUUID } from 'node:crypto'
import { LINE_FEED } from '../../base/character-codes.ts'

const RECORD_SEPARATOR = 0x1e
const TAG_LENGTH = 32
/** The separator, the tag and the space. */
const HEAD_LENGTH = TAG_LENGTH + 2
/** wtx's own shell code never writes a line longer than this, so a longer one is taken for output. */
const MAX_LINE_BYTES = 8192
const START_OF_TAG = /^[\da-f]*$/
const NO_BYTES = Buffer.alloc(0)

export const newTag = (): string => randomUUID().replaceAll('-', '')

/** The `printf` command that writes a tagged line. `tag` and `words` are shell code, to stand inside double quotes. */
export function printTagged(tag: string, words: string): string {
  return `printf '\\036%s %s\\n' "${tag}" "${words}"`
}

/**
 * Takes the lines whose tag has a listener out of a stream. Everything else is output, even a line with some other tag.
 */
export class TaggedLineReader {
  private readonly listeners = new Map<string, (words: string[]) => void>()
  /** The end of the stream so far, if it may be the start of a tagged line. */
  private held: Buffer = NO_BYTES

  constructor(private readonly onOutput: (bytes: Buffer) => void) {}

  /** Makes a new tag, and calls the listener for each line that has it. */
  listen(listener: (words: string[]) => void): string {
    const tag = newTag()
    this.listeners.set(tag, listener)
    return tag
  }

  /** Stops listening for a tag. Its lines count as output from now on. */
  forget(tag: string): void {
    this.listeners.delete(tag)
  }

  /** Takes the next chunk of the stream. A tagged line that the chunk cuts short is held back until the rest comes. */
  readonly read = (chunk: Buffer): void => {
    const bytes = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : chunk
    this.held = NO_BYTES
    let outputStart = 0
    for (let at = bytes.indexOf(RECORD_SEPARATOR); at >= 0; at = bytes.indexOf(RECORD_SEPARATOR, at + 1)) {
      const tag = bytes.toString('latin1', at + 1, at + 1 + TAG_LENGTH)
      const listener = this.listeners.get(tag)
      const isCutInTag = tag.length < TAG_LENGTH && START_OF_TAG.test(tag)
      if (!listener && !isCutInTag) continue
      const lineLength = bytes.subarray(at, at + MAX_LINE_BYTES).indexOf(LINE_FEED)
      if (lineLength < 0 && bytes.length - at >= MAX_LINE_BYTES) continue

      this.passOn(bytes.subarray(outputStart, at))
      if (!listener || lineLength < 0) {
        this.held = bytes.subarray(at)
        return
      }
      const words = bytes.toString('latin1', at + HEAD_LENGTH, at + lineLength).split(' ')
      at += lineLength
      outputStart = at + 1
      listener(words)
    }
    this.passOn(bytes.subarray(outputStart))
  }

  private passOn(bytes: Buffer): void {
    if (bytes.length > 0) this.onOutput(bytes)
  }
}

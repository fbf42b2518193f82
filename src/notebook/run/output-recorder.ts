/** Keeps what a step prints, within a limit, and turns it into the plain text that a terminal finally showed. */
import { LINK_OR_TITLE } from '../secrets/mask.ts'
import type { StepOutput } from './step.ts'

/** Of a longer text, only the start and the end are given, with `OUTPUT_LEFT_OUT_NOTICE` between them. */
const MAX_TEXT_BYTES = 256 * 1024
/**
 * How much is kept of the raw output's start, and of its end. Colours and redrawing make raw output longer than its
 * text.
 */
const RAW_BYTES_PER_END = 384 * 1024
export const OUTPUT_LEFT_OUT_NOTICE = '\n[… output left out …]\n'

const COLOUR = /\x1b\[[\d;:]*m/
/** Bracketed paste and the keypad's modes, which line editors switch around each command. */
const KEYBOARD_MODE = /\x1b\[\?(?:1|2004)[hl]|\x1b[=>]/
/** The sequences that neither move the cursor nor erase anything. */
const INERT_SEQUENCE = new RegExp([LINK_OR_TITLE, COLOUR, KEYBOARD_MODE].map(({ source }) => source).join('|'), 'g')
/**
 * Matches any control character but a tab or a line feed. Only a terminal emulator can work out what such text shows.
 */
const NEEDS_EMULATOR = /[\x00-\x08\x0b-\x1f\x7f-\x9f]/
/**
 * Before each prompt, zsh and fish print a symbol and a row of spaces, and then erase both. The symbol stays visible
 * only if the output did not end its last line. This matches that sequence, which is not part of the output.
 */
const PARTIAL_LINE_SYMBOL = /[%#\u23ce\u00b6] {10,}\r(?:[ \u23ce\u00b6]{0,2}\r)?(?:\x1b\[K)?$/ // The escapes are ⏎ ¶

/** Removes colours and the like, and makes line ends plain. What is left may still move the cursor. */
export function withoutStyling(raw: string): string {
  return raw
    .replace(INERT_SEQUENCE, '')
    .replace(PARTIAL_LINE_SYMBOL, '')
    .replace(/\r{1,2}\n/g, '\n')
    .replace(/^\r/, '')
}

async function plainText(raw: string, cols: number): Promise<string> {
  const text = withoutStyling(raw)
  if (!NEEDS_EMULATOR.test(text)) return text
  const { replayAsText } = await import('./replay.ts')
  return replayAsText(text, cols)
}

/** How much of each end of a long text is given, so that both ends and the notice stay within the limit. */
const HALF_TEXT_BYTES = MAX_TEXT_BYTES / 2 - Buffer.byteLength(OUTPUT_LEFT_OUT_NOTICE)
/**
 * `startOf` and `endOf` each keep half of the limit. They drop a character that the cut has split, which decodes as
 * U+FFFD.
 */
const startOf = (text: string): string =>
  Buffer.from(text)
    .subarray(0, HALF_TEXT_BYTES)
    .toString()
    .replace(/\ufffd$/, '')
const endOf = (text: string): string =>
  Buffer.from(text)
    .subarray(-HALF_TEXT_BYTES)
    .toString()
    .replace(/^\ufffd+/, '')

/** Where a step's own output starts and ends in what was recorded, which also holds its echo and the next prompt. */
export interface OutputBounds {
  /** Returns the text without what came before the output. */
  dropEcho(raw: string): string
  /** Returns the text without what came after the output. */
  dropPrompt(raw: string): string
}

export class OutputRecorder {
  /** The first bytes of the output, up to `RAW_BYTES_PER_END`. */
  private readonly start: Buffer[] = []
  private startBytes = 0
  /** Once `start` is full, the latest bytes go round this ring buffer, so that a flood allocates nothing. */
  private ring: Buffer | undefined
  /** How many bytes have ever been written to the ring, including those that have since been overwritten. */
  private ringBytes = 0

  /** Copies a piece of output in, so the caller may reuse the memory of `bytes` afterwards. */
  readonly record = (bytes: Buffer): void => {
    const forStart = bytes.subarray(0, RAW_BYTES_PER_END - this.startBytes)
    if (forStart.length > 0) this.start.push(Buffer.from(forStart))
    this.startBytes += forStart.length

    let rest = bytes.subarray(forStart.length)
    while (rest.length > 0) {
      this.ring ??= Buffer.allocUnsafe(RAW_BYTES_PER_END)
      const copied = rest.copy(this.ring, this.ringBytes % RAW_BYTES_PER_END)
      this.ringBytes += copied
      rest = rest.subarray(copied)
    }
  }

  /** The raw output. It comes as two texts, its start and its end, if its middle has been dropped. */
  rawTexts(bounds?: OutputBounds): string[] {
    const texts = this.keptBytes().map(String)
    if (!bounds) return texts
    const withoutEcho = texts.with(0, bounds.dropEcho(texts[0]!))
    return withoutEcho.with(-1, bounds.dropPrompt(withoutEcho.at(-1)!))
  }

  /** Gives the output as a terminal with this many columns showed it. The text is worked out when it is first read. */
  toOutput(cols: number, bounds?: OutputBounds): StepOutput {
    const makeText = async (): Promise<string> => {
      const texts = await Promise.all(this.rawTexts(bounds).map((raw) => plainText(raw, cols)))
      const isWhole = texts.length === 1 && Buffer.byteLength(texts[0]!) <= MAX_TEXT_BYTES
      return isWhole ? texts[0]! : startOf(texts[0]!) + OUTPUT_LEFT_OUT_NOTICE + endOf(texts.at(-1)!)
    }
    let text: Promise<string> | undefined
    return {
      text() {
        text ??= makeText()
        return text
      },
    }
  }

  /** The output's bytes: in one piece or, if the middle has been dropped, as the start and the end. */
  keptBytes(): Buffer[] {
    const { start, ring, ringBytes } = this
    if (!ring) return [Buffer.concat(start)]
    if (ringBytes <= RAW_BYTES_PER_END) return [Buffer.concat([...start, ring.subarray(0, ringBytes)])]
    const oldest = ringBytes % RAW_BYTES_PER_END
    return [Buffer.concat(start), Buffer.concat([ring.subarray(oldest), ring.subarray(0, oldest)])]
  }
}

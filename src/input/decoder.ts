/** Turns the stream of bytes from the host, which is the user's own terminal, into events. */
import { StringDecoder } from 'node:string_decoder'
import { BYTES_PER_MB } from '../base/units.ts'
import { CSI, OSC, PASTE_END, PASTE_START } from '../text/control-codes.ts'
import type { InputEvent } from './events.ts'
import { isUnfinishedSequence, scanToken } from './scanner.ts'

export type HostEvent =
  | InputEvent
  /** The host's answer to a query, or a sequence that means nothing to wtx. It never goes to a pane. */
  | { readonly type: 'reply'; readonly sequence: string }
  /** Input that was dropped, with the reason to show the user. */
  | { readonly type: 'refused'; readonly reason: string }

const MAX_PASTE_LENGTH = 64 * BYTES_PER_MB
/** An unfinished sequence that grows to this length is dropped. */
const MAX_SEQUENCE_LENGTH = BYTES_PER_MB

/** The length of ESC and one character. Such a pair may be a key with Alt, but nothing longer is a key by itself. */
const ALT_KEY_LENGTH = 2

/** The Escape key must feel instant. */
const ESCAPE_TIMEOUT_MS = 25
/**
 * The two bytes that start a CSI or OSC sequence are also Alt+[ and Alt+], but those keys are rare enough to wait
 * longer.
 */
const INTRODUCER_TIMEOUT_MS = 250
const SEQUENCE_TIMEOUT_MS = 2000
const PASTE_TIMEOUT_MS = 5000

/** A bracketed paste whose end marker has not arrived. */
interface OpenPaste {
  readonly fragments: string[]
  /** The length of all that has arrived, including what was dropped for being over the limit. */
  length: number
}

function finishPaste({ fragments, length }: OpenPaste): HostEvent {
  if (length <= MAX_PASTE_LENGTH) return { type: 'paste', text: fragments.join('') }
  return { type: 'refused', reason: `nothing was pasted: the limit is ${MAX_PASTE_LENGTH / BYTES_PER_MB} MB` }
}

/**
 * Gives the same events wherever the reads cut the bytes, by holding back an unfinished sequence until the rest comes.
 * The decoder has no timer: its caller calls `expire` if the rest takes too long.
 */
export class InputDecoder {
  private readonly utf8 = new StringDecoder()
  /** The end of the input so far, which may be the first part of a sequence. */
  private heldBack = ''
  private paste: OpenPaste | undefined

  /** How many milliseconds to wait for more input before calling `expire`. It is absent if nothing is unfinished. */
  get expiryDelayMs(): number | undefined {
    const { heldBack } = this
    if (this.paste) return PASTE_TIMEOUT_MS
    if (!heldBack) return undefined
    if (heldBack === CSI || heldBack === OSC) return INTRODUCER_TIMEOUT_MS
    return heldBack.length > ALT_KEY_LENGTH ? SEQUENCE_TIMEOUT_MS : ESCAPE_TIMEOUT_MS
  }

  /** Takes the bytes of one read, and returns the events that are now complete. */
  push(bytes: Buffer): HostEvent[] {
    return this.decode(this.heldBack + this.utf8.write(bytes), { moreMayFollow: true })
  }

  /** Stops waiting for more input. An open paste ends here, and an ESC that was held back is the Escape key. */
  expire(): HostEvent[] {
    const { heldBack } = this
    if (this.paste) return this.decode(heldBack + PASTE_END, { moreMayFollow: false })
    // An unfinished CSI or OSC sequence, such as half a mouse report, is dropped, since it must never show up as
    // typing.
    const isCutReport = heldBack.length > ALT_KEY_LENGTH && (heldBack.startsWith(CSI) || heldBack.startsWith(OSC))
    return this.decode(isCutReport ? '' : heldBack, { moreMayFollow: false })
  }

  private decode(text: string, { moreMayFollow }: { moreMayFollow: boolean }): HostEvent[] {
    const events: HostEvent[] = []
    this.heldBack = ''
    let index = 0
    while (index < text.length) {
      if (this.paste) {
        index = this.continuePaste(this.paste, text, index, events)
      } else if (text.startsWith(PASTE_START, index)) {
        this.paste = { fragments: [], length: 0 }
        index += PASTE_START.length
      } else if (moreMayFollow && isUnfinishedSequence(text, index)) {
        if (text.length - index < MAX_SEQUENCE_LENGTH) this.heldBack = text.slice(index)
        break
      } else {
        const { event, length } = scanToken(text, index)
        events.push(event ?? { type: 'reply', sequence: text.slice(index, index + length) })
        index += length
      }
    }
    return events
  }

  /** Adds the text from `start` to the paste, and the paste to `events` if it ends. Returns where to read on from. */
  private continuePaste(paste: OpenPaste, text: string, start: number, events: HostEvent[]): number {
    const markerIndex = text.indexOf(PASTE_END, start)
    const hasEnded = markerIndex >= 0
    // Until the marker is found, the last few characters are held back, since they may be its first part.
    const end = hasEnded ? markerIndex : Math.max(start, text.length - (PASTE_END.length - 1))
    paste.length += end - start
    if (paste.length <= MAX_PASTE_LENGTH) paste.fragments.push(text.slice(start, end))

    if (!hasEnded) {
      this.heldBack = text.slice(end)
      return text.length
    }
    this.paste = undefined
    events.push(finishPaste(paste))
    return markerIndex + PASTE_END.length
  }
}

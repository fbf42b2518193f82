import { StringDecoder } from 'node:string_decoder'
import type { InputEvent } from './events.ts'
import { ALT, keyEvent, modifierBits } from './keys.ts'
import { characterKey, csiEvent, mouseEvent, rxvtKey, ss3Key } from './sequences.ts'

export type HostEvent =
  | InputEvent
  /** The host's answer to a query, or a sequence that means nothing to wtx. It never goes to a pane. */
  | { readonly type: 'reply'; readonly sequence: string }
  | { readonly type: 'refused'; readonly reason: string }

const PASTE_START = '\x1b[200~'
const PASTE_END = '\x1b[201~'
const LARGEST_PASTE = 64 * 2 ** 20
const LONGEST_SEQUENCE = 2 ** 20

const CSI = /\x1b\[([0-?]*[ -/]*)([@-~])/y
const SS3 = /\x1bO(\d*)([A-Za-z])/y
/** OSC, DCS and APC, told from Alt+], Alt+Shift+P and Alt+_ by how replies begin. */
const STRING = /\x1b(?:\]\d|P(?:[>!]\||[01][+$]r)|_G)[^\x07\x1b]*(?:\x07|\x1b\\)/y
const OLD_MOUSE = /\x1b\[M([^])([^])([^])/y
const CONSOLE_FUNCTION_KEY = /\x1b\[\[([A-E])/y
const RXVT_KEY = /\x1b(?:[[O][a-d]|\[\d\d?[$^@])/y
const UNFINISHED =
  /\x1b\x1b?(?:\[(?:M[^]{0,2}|\[|(?!\d\d?\$)[0-?]*[ -/]*)|O\d*|\]|P[>!]?|P[01][+$]?|_|(?:\]\d|P(?:[>!]\||[01][+$]r)|_G)[^\x07\x1b]*\x1b?)?$/y

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at
  return pattern.exec(text)
}

/** Turns the host terminal's bytes into events, wherever the reads cut them. It keeps no timer of its own. */
export class InputDecoder {
  private readonly utf8 = new StringDecoder()
  private held = ''
  private paste: { parts: string[]; length: number } | undefined

  /** How long to wait for the rest of what is held before calling `expire`, if anything is held. */
  get patience(): number | undefined {
    if (this.paste) return 5000
    if (!this.held) return undefined
    // Escape must feel instant. Alt+[ and Alt+] are rare enough to wait, and anything longer is no key by itself.
    return /^\x1b[[\]]$/.test(this.held) ? 250 : this.held.length > 2 ? 2000 : 25
  }

  push(bytes: Buffer): HostEvent[] {
    return this.decode(this.held + this.utf8.write(bytes), false)
  }

  /** No more is coming: a held Escape is the key itself. */
  expire(): HostEvent[] {
    if (this.paste) return this.decode(this.held + PASTE_END, true)
    // The start of a report is dropped, since a fragment must never show up as typing.
    return this.decode(this.held.length > 2 && /^\x1b[[\]]/.test(this.held) ? '' : this.held, true)
  }

  private decode(text: string, final: boolean): HostEvent[] {
    const events: HostEvent[] = []
    this.held = ''
    for (let at = 0; at < text.length;) {
      if (this.paste) at = this.readPaste(text, at, events)
      else if (text.startsWith(PASTE_START, at)) {
        this.paste = { parts: [], length: 0 }
        at += PASTE_START.length
      } else if (!final && text[at] === '\x1b' && matchAt(UNFINISHED, text, at)) {
        if (text.length - at < LONGEST_SEQUENCE) this.held = text.slice(at)
        break
      } else {
        const [event, length] = readEvent(text, at)
        events.push(event ?? { type: 'reply', sequence: text.slice(at, at + length) })
        at += length
      }
    }
    return events
  }

  private readPaste(text: string, at: number, events: HostEvent[]): number {
    const paste = this.paste!
    const end = text.indexOf(PASTE_END, at)
    const stop = end >= 0 ? end : Math.max(at, text.length - PASTE_END.length + 1)
    if ((paste.length += stop - at) <= LARGEST_PASTE) paste.parts.push(text.slice(at, stop))
    if (end < 0) {
      this.held = text.slice(stop)
      return text.length
    }
    this.paste = undefined
    events.push(
      paste.length > LARGEST_PASTE
        ? { type: 'refused', reason: `nothing was pasted: the limit is ${LARGEST_PASTE / 2 ** 20} MB` }
        : { type: 'paste', text: paste.parts.join('') },
    )
    return end + PASTE_END.length
  }
}

function readSequence(text: string, at: number): [InputEvent | undefined, length: number] | undefined {
  let match
  if ((match = matchAt(OLD_MOUSE, text, at))) {
    const [code = 0, x = 0, y = 0] = match.slice(1).map((char) => char.charCodeAt(0) - 32)
    return [mouseEvent(code, x, y, false), 6]
  }
  if ((match = matchAt(CONSOLE_FUNCTION_KEY, text, at))) return [keyEvent(`f${match[1]!.charCodeAt(0) - 64}`), 4]
  if ((match = matchAt(RXVT_KEY, text, at))) return [rxvtKey(match[0]), match[0].length]
  if ((match = matchAt(CSI, text, at))) return [csiEvent(match[1]!, match[2]!), match[0].length]
  if ((match = matchAt(STRING, text, at))) return [undefined, match[0].length]
  const key = (match = matchAt(SS3, text, at)) && ss3Key(match[2]!, match[1]!)
  return key ? [key, match![0].length] : undefined
}

function readEvent(text: string, at: number): [InputEvent | undefined, length: number] {
  const escaped = text[at] === '\x1b' && at + 1 < text.length
  const sequence = escaped && readSequence(text, at)
  if (sequence) return sequence
  if (escaped && text[at + 1] === '\x1b') {
    // Some terminals put Escape before a key's sequence for Alt. Before anything else it is the Escape key.
    const [event, length = 0] = readSequence(text, at + 1) ?? []
    return event?.type === 'key'
      ? [keyEvent(event.key, modifierBits(event) | ALT), length + 1]
      : [keyEvent('escape'), 1]
  }
  const char = String.fromCodePoint(text.codePointAt(escaped ? at + 1 : at)!)
  return [characterKey(char, escaped ? ALT : 0), char.length + (escaped ? 1 : 0)]
}

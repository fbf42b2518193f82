/** Turns keys, mouse events, focus changes and pastes into bytes, in the encoding that a pane's program has chosen. */
import { CSI, PASTE_END, PASTE_START } from '../text/control-codes.ts'
import { encodeKey } from './encode-keys.ts'
import type { InputEvent, InputModes } from './events.ts'
import { encodeMouse } from './mouse-reports.ts'

const FOCUS_IN = `${CSI}I`
const FOCUS_OUT = `${CSI}O`

/** Returns what to write to the program. It is empty if the program has no use for the event. */
export function encodeInput(event: InputEvent, modes: InputModes): string | Buffer {
  switch (event.type) {
    case 'key':
      return encodeKey(event, modes)
    case 'mouse':
      return encodeMouse(event, modes)
    case 'focus':
      if (!modes.focusEvents) return ''
      return event.focused ? FOCUS_IN : FOCUS_OUT
    case 'paste':
      return encodePaste(event.text, modes.bracketedPaste)
  }
}

/** Returns pasted text as a program should get it: between markers, if it has turned on bracketed paste. */
export function encodePaste(text: string, bracketed: boolean): string {
  return bracketed ? PASTE_START + disarmPasteMarkers(text) + PASTE_END : text
}

/** A run of ESC characters, or of the one-character form of CSI. */
const INTRODUCERS = /[\x1b\x9b]+/g
/** What follows the introducer in a paste marker, such as `[201~`. */
const MARKER_TAIL = /^\[?20[01]~/
const MAX_MARKER_TAIL_LENGTH = '[201~'.length

/** Replaces the ESC of each paste marker with `^[`, so that no text can end its paste and have the rest run. */
function disarmPasteMarkers(text: string): string {
  return text.replace(INTRODUCERS, (introducers: string, index: number) => {
    const tailStart = index + introducers.length
    const tail = text.slice(tailStart, tailStart + MAX_MARKER_TAIL_LENGTH)
    return MARKER_TAIL.test(tail) ? '^[' : introducers
  })
}

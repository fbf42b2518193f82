/** Turns tmux's names for keys into the chords that wtx's settings use, and back. */
import { parseChord, parseTmuxKey } from '../input/key-names.ts'

/** Matches one of tmux's mouse events, such as `MouseDown1Pane` or `S-WheelUpStatus`. */
const MOUSE_EVENT = /^(?:[CMS]-)*(?:Mouse|Wheel|(?:Double|Triple|Second)Click)/i

/** A terminal sends ctrl with one of these as it sends another key, so to tmux the two are the same key. */
const KEY_BY_CONTROL_CHARACTER = new Map([
  ['i', 'Tab'],
  ['m', 'Enter'],
  ['[', 'Escape'],
  ['@', 'C-Space'],
  ['?', 'BSpace'],
])

export function isMouseKey(name: string): boolean {
  return MOUSE_EVENT.test(name)
}

/** Returns `ctrl+a` for `C-a` or `^A`, and `shift+tab` for `BTab`. It returns nothing if wtx has no such key. */
export function chordOfTmuxKey(name: string): string | undefined {
  const event = parseTmuxKey(name)
  const equivalentKey = event?.ctrl && !event.shift ? KEY_BY_CONTROL_CHARACTER.get(event.key) : undefined
  if (!event || !equivalentKey) return event?.chord
  return chordOfTmuxKey(event.alt ? `M-${equivalentKey}` : equivalentKey)
}

/** Returns `C-a` for `ctrl+a`, and `M-Space` for `alt+space`. */
export function tmuxKeyOfChord(chord: string): string {
  const { key, ctrl, alt, shift } = parseChord(chord)
  const modifiers = `${ctrl ? 'C-' : ''}${alt ? 'M-' : ''}`
  const isCharacter = [...key].length === 1
  if (isCharacter) return modifiers + (shift ? key.toUpperCase() : key)
  return `${modifiers}${shift ? 'S-' : ''}${key[0]!.toUpperCase()}${key.slice(1)}`
}

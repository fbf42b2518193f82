/**
 * Limits the counts in sequences such as `CSI 2000000000 S`. xterm.js loops as often as it is told to, so a few bytes
 * could otherwise stall the daemon.
 */
import type { Screen } from './screen.ts'

// These are the final characters of the CSI sequences that take a count.
const INSERT_LINES = 'L'
const DELETE_LINES = 'M'
const SCROLL_UP = 'S'
const SCROLL_DOWN = 'T'
const TAB_FORWARD = 'I'
const TAB_BACKWARD = 'Z'
const REPEAT_CHARACTER = 'b'

const MAX_CHARACTER_REPEATS = 4096

export function clampRepeats(screen: Screen): void {
  const { emulator } = screen
  // For these, a count beyond the screen's size changes nothing more.
  for (const final of [INSERT_LINES, DELETE_LINES, SCROLL_UP, SCROLL_DOWN]) {
    emulator.limitFirstParameter(final, () => screen.rows)
  }
  for (const final of [TAB_FORWARD, TAB_BACKWARD]) {
    emulator.limitFirstParameter(final, () => screen.cols)
  }
  emulator.limitFirstParameter(REPEAT_CHARACTER, () => MAX_CHARACTER_REPEATS)
}

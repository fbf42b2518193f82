/** Moves the cursor left, for Backspace and CUB. With reverse wraparound, it goes on at the end of the row above. */
import type { Screen } from './screen.ts'
import { HANDLED, PASS_ON } from './sequences.ts'

const BACKSPACE = '\b'
/** CUB (cursor backward), `CSI n D`. */
const CURSOR_BACK = { final: 'D' }

/**
 * Takes over Backspace and CUB from the emulator. `wrapsAnywhere` says whether mode 1045 is set, with which the cursor
 * goes back past the start of any row. Mode 45 alone goes back only within a line that has wrapped.
 */
export function handleReverseWrap(screen: Screen, wrapsAnywhere: () => boolean): void {
  const { emulator } = screen
  // `wrapsForward` is ordinary wraparound, which both reverse modes need. `emulator.wrapsBack` is mode 45.
  const canWrapBack = (): boolean => emulator.wrapsForward && (emulator.wrapsBack || wrapsAnywhere())

  emulator.onControlCharacter(BACKSPACE, () => {
    if (canWrapBack()) moveBack(screen, 1, wrapsAnywhere())
    else emulator.activeBuffer.x = Math.max(0, screen.cursor.x - 1)
  })
  screen.xterm.parser.registerCsiHandler(CURSOR_BACK, ([count]) => {
    if (!canWrapBack()) return PASS_ON
    moveBack(screen, Math.min(Number(count) || 1, screen.cols * screen.rows), wrapsAnywhere())
    return HANDLED
  })
}

function moveBack({ emulator, cols }: Screen, count: number, wrapsAnywhere: boolean): void {
  const buffer = emulator.activeBuffer
  // After a character in the last column the cursor waits beyond it, so the first step only cancels the wrap.
  let x = buffer.x - count
  while (x < 0) {
    if (wrapsAnywhere && buffer.y === buffer.scrollTop) buffer.y = buffer.scrollBottom
    else if (buffer.y > 0 && (wrapsAnywhere || buffer.lines.get(buffer.y).isWrapped)) buffer.y--
    else break
    x += cols
  }
  buffer.x = Math.max(0, x)
}

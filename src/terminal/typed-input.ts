/** Tells from the keys that are sent to a program what they do to the line being typed. */
import { CTRL_C, CTRL_D, ESC, PASTE_END, PASTE_START } from '../text/control-codes.ts'

/** This stands in for pasted text. Any printable character would do: it counts as typing, and not as Enter. */
const PASTE_PLACEHOLDER = 'x'

/** Enter is CR, CR LF or LF, or `CSI 13 u` in the kitty keyboard protocol. */
const ENTER_KEYS = /\r\n?|\n|\x1b\[13u/g

/** The key by which wtx enters a line in one inner shell. See `keysToRunInInnerShell`. */
const ENTER_IN_INNER_SHELL = /^\x1b\[9010~[\da-f]{6}$/

const CTRL_U = '\x15'
const KITTY_ENTER = '\x1b[13u'
/** After one of these the line is taken to be empty, because it has been entered or thrown away. */
const KEYS_THAT_END_A_LINE = ['\r', '\n', KITTY_ENTER, CTRL_C, CTRL_D, CTRL_U]

/** Ctrl+C, Ctrl+Z and Ctrl+\, as control characters or in the kitty keyboard protocol. */
const INTERRUPT_KEY = /^[\x03\x1a\x1c]$|^\x1b\[(?:99|122|92);5u$/
/** A change of focus or a mouse event, which reaches a program as input but is no key. */
const TERMINAL_REPORT = /^\x1b\[[IOM<]/

export const isInterruptKey = (input: string): boolean => INTERRUPT_KEY.test(input)

export const isTerminalReport = (input: string): boolean => TERMINAL_REPORT.test(input)

export interface TypedInput {
  /** How many times Enter was pressed. */
  readonly enterCount: number
  /**
   * What the keys leave on the line: nothing (`ended`), some typed text (`halfTyped`), or whatever was there
   * (`unchanged`), as an arrow key does.
   */
  readonly line: 'ended' | 'halfTyped' | 'unchanged'
}

export function classifyInput(input: string): TypedInput {
  if (ENTER_IN_INNER_SHELL.test(input)) return { enterCount: 1, line: 'ended' }
  const keys = withoutPaste(input)
  const enterCount = keys.match(ENTER_KEYS)?.length ?? 0
  if (KEYS_THAT_END_A_LINE.some((key) => keys.endsWith(key))) return { enterCount, line: 'ended' }
  return { enterCount, line: keys.startsWith(ESC) ? 'unchanged' : 'halfTyped' }
}

/** Replaces a bracketed paste at the start with a placeholder, because a line end inside a paste enters nothing. */
function withoutPaste(input: string): string {
  if (!input.startsWith(PASTE_START)) return input
  return PASTE_PLACEHOLDER + input.slice(input.lastIndexOf(PASTE_END) + PASTE_END.length)
}

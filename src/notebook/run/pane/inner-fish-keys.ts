/**
 * The keys that enter a command in a fish behind a login. A pane's own fish gets a long command through a file, but a
 * fish on another host could not read that file. So here the command follows a special key, as one URL-encoded line.
 */
import { keysToRunInInnerShell } from '../../../terminal/integration.ts'
import { PASTE_START } from '../../../text/control-codes.ts'

/** The time that fish takes over a paste grows with the square of its length. */
const MAX_PASTE_LENGTH = 400
/** At this key, `defaults/shell/inner/inner.fish` reads the command line from the terminal. */
const LOAD_LINE_KEY = '\x1b[9004~'

const urlEncode = (text: string): string => Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&')

/**
 * As `keysToRunInInnerShell`, for a fish that wtx did not start. A long command is given as a `Buffer`, which the terminal does
 * not count as typing, so its line feed is not taken for Enter.
 */
export function keysForInnerFishLine(nonce: string, text: string): (string | Buffer)[] {
  if (text.length <= MAX_PASTE_LENGTH) return keysToRunInInnerShell('fish', nonce, text)
  const loadLine = Buffer.from(`${LOAD_LINE_KEY}${urlEncode(text)}\n`)
  // These are the keys for an empty command, with `loadLine` in the place of its paste.
  return keysToRunInInnerShell('fish', nonce, '').map((keys) => (keys.startsWith(PASTE_START) ? loadLine : keys))
}

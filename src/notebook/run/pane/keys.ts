/** The keys that wtx presses on a run's behalf. */

export const ENTER = '\r'
/** Ctrl+E and Ctrl+U, which empty the line in most line editors and in the terminal driver. */
export const CLEAR_LINE = '\x05\x15'
/** Ctrl+V makes the next key a character, for readline and the terminal driver alike. */
export const LITERAL_NEXT = '\x16'

/** The standard names of the characters and introducers that terminals' sequences are made of. */

export const BEL = '\x07'
export const ESC = '\x1b'
export const DEL = '\x7f'

/** Control Sequence Introducer: it starts most keys, reports and drawing commands. */
export const CSI = `${ESC}[`
/** Single Shift 3: it starts F1 to F4, and the cursor and keypad keys in application mode. */
export const SS3 = `${ESC}O`
/** Operating System Command: it starts a string such as a title or a colour. */
export const OSC = `${ESC}]`
/** Device Control String: it starts a string such as a capability query. */
export const DCS = `${ESC}P`
/** String Terminator: it ends an OSC or DCS string. */
export const ST = `${ESC}\\`

/** A terminal in bracketed paste mode puts these two markers around pasted text. */
export const PASTE_START = `${CSI}200~`
export const PASTE_END = `${CSI}201~`

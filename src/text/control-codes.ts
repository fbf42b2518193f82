/** The control characters and common sequences of terminals, as strings. base/character-codes.ts has numbers. */

/** The bell, which may also end an OSC string. */
export const BEL = '\x07'
export const LF = '\n'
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

export const CTRL_C = '\x03'
/** This ends the input of a program that reads from the terminal. */
export const CTRL_D = '\x04'

/** These two choose whether the keypad sends sequences of its own, or digits. */
export const APPLICATION_KEYPAD = `${ESC}=`
export const NUMERIC_KEYPAD = `${ESC}>`
/** Erases from the cursor to the end of the screen. */
export const ERASE_BELOW = `${CSI}J`
/** The shortest sequence that returns to the default style. */
export const SHORT_STYLE_RESET = `${CSI}m`

/** Returns the sequence that turns a DEC private mode on. */
export const setMode = (mode: number): string => `${CSI}?${mode}h`
/** Returns the sequence that turns a DEC private mode off. */
export const resetMode = (mode: number): string => `${CSI}?${mode}l`

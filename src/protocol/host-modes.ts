/**
 * The modes that an attached client turns on in the host terminal, and how it turns them off again.
 * The client sends these itself, so that it can restore the terminal even if the daemon has died.
 */

const ESC = '\x1b'
const CSI = `${ESC}[`
const OSC = `${ESC}]`
const BEL = '\x07'
const STRING_TERMINATOR = `${ESC}\\`

/** The numbers of DEC private modes. */
const MODE = {
  autoWrap: 7,
  cursorVisible: 25,
  mouseClicks: 1000,
  mouseDrags: 1002,
  mouseMotion: 1003,
  focusReports: 1004,
  sgrMouseEncoding: 1006,
  alternateScreen: 1049,
  bracketedPaste: 2004,
  synchronizedUpdate: 2026,
  themeReports: 2031,
}

const turnOn = (mode: number): string => `${CSI}?${mode}h`
const turnOff = (mode: number): string => `${CSI}?${mode}l`

const SAVE_TITLE = `${CSI}22;0t`
const RESTORE_TITLE = `${CSI}23;0t`
/** xterm's modifyOtherKeys, at level 2, gives a sequence to chords such as Ctrl+Enter, which otherwise have none. */
const ENABLE_MODIFY_OTHER_KEYS = `${CSI}>4;2m`
const RESET_MODIFY_OTHER_KEYS = `${CSI}>4m`
/** The kitty keyboard flags 1 and 4: tell ambiguous keys apart, and report a key's shifted and base forms. */
const PUSH_KITTY_KEYBOARD = `${CSI}>5u`
const POP_KITTY_KEYBOARD = `${CSI}<u`
const NUMERIC_KEYPAD = `${ESC}>`
const END_HYPERLINK = `${OSC}8;;${STRING_TERMINATOR}`
export const RESET_CURSOR_COLOR = `${OSC}112${BEL}`
const RESET_CURSOR_SHAPE = `${CSI}0 q`

/**
 * Resets the cursor's colour and shape. The client sends this as it leaves if its daemon is of an earlier release,
 * which does not say what it has changed.
 */
export const RESET_CURSOR_STYLE = RESET_CURSOR_COLOR + RESET_CURSOR_SHAPE
export const RESET_STYLE = `${CSI}0m`
export const HIDE_CURSOR = turnOff(MODE.cursorVisible)
export const END_SYNCHRONIZED_UPDATE = turnOff(MODE.synchronizedUpdate)

/** What the client writes to the host terminal when it starts to show a session. */
export const ENTER_HOST = [
  SAVE_TITLE,
  turnOn(MODE.alternateScreen),
  turnOff(MODE.autoWrap),
  turnOn(MODE.bracketedPaste),
  turnOn(MODE.focusReports),
  turnOn(MODE.themeReports),
  ENABLE_MODIFY_OTHER_KEYS,
  PUSH_KITTY_KEYBOARD,
].join('')

/** This undoes `ENTER_HOST`, and whatever the daemon's frames may have set since, except the cursor's style. */
export const LEAVE_HOST = [
  END_SYNCHRONIZED_UPDATE,
  POP_KITTY_KEYBOARD,
  RESET_MODIFY_OTHER_KEYS,
  turnOff(MODE.themeReports),
  turnOff(MODE.focusReports),
  turnOff(MODE.bracketedPaste),
  turnOff(MODE.mouseMotion),
  turnOff(MODE.mouseDrags),
  turnOff(MODE.mouseClicks),
  turnOff(MODE.sgrMouseEncoding),
  NUMERIC_KEYPAD,
  RESET_STYLE,
  END_HYPERLINK,
  turnOn(MODE.autoWrap),
  turnOn(MODE.cursorVisible),
  turnOff(MODE.alternateScreen),
  RESTORE_TITLE,
].join('')

/** Names for the escape sequences that programs send, after xterm's "Control Sequences" document. */

// These identify sequences to the `registerEscHandler` and `registerCsiHandler` of xterm.js's parser.
/** RIS, `ESC c`. */
export const FULL_RESET = { final: 'c' }
/** HTS, `ESC H`. */
export const SET_TAB_STOP = { final: 'H' }
/** TBC, `CSI n g`. */
export const CLEAR_TAB_STOPS = { final: 'g' }
/** ED, `CSI n J`. */
export const ERASE_IN_DISPLAY = { final: 'J' }
/** DECSET, `CSI ? n h`. */
export const SET_PRIVATE_MODES = { prefix: '?', final: 'h' }
/** DECRST, `CSI ? n l`. */
export const RESET_PRIVATE_MODES = { prefix: '?', final: 'l' }
/** XTSAVE, `CSI ? n s`. */
export const SAVE_PRIVATE_MODES = { prefix: '?', final: 's' }
/** XTRESTORE, `CSI ? n r`. */
export const RESTORE_PRIVATE_MODES = { prefix: '?', final: 'r' }
/** DECSTR, `CSI ! p`. */
export const SOFT_RESET = { intermediates: '!', final: 'p' }

// These are parameters of ERASE_IN_DISPLAY.
export const ERASE_SCREEN = 2
export const ERASE_HISTORY = 3

/** A parser handler returns this when it has dealt with a sequence. */
export const HANDLED = true
/** A parser handler returns this to pass a sequence on to the handlers registered before it, and then to xterm.js. */
export const PASS_ON = false

/** The numbers of DEC private modes, which `CSI ? n h` turns on and `CSI ? n l` turns off. */
export const MODE = {
  applicationCursor: 1,
  columns132: 3,
  reverseVideo: 5,
  origin: 6,
  wraparound: 7,
  x10Mouse: 9,
  cursorVisible: 25,
  allowColumns132: 40,
  reverseWraparound: 45,
  alternateScreen: 47,
  applicationKeypad: 66,
  leftRightMargins: 69,
  mouseClicks: 1000,
  mouseDrags: 1002,
  mouseMotion: 1003,
  focusEvents: 1004,
  utf8Mouse: 1005,
  sgrMouse: 1006,
  alternateScroll: 1007,
  urxvtMouse: 1015,
  pixelMouse: 1016,
  reverseWraparoundAnywhere: 1045,
  alternateScreenClearing: 1047,
  alternateScreenSavingCursor: 1049,
  bracketedPaste: 2004,
  synchronizedOutput: 2026,
  graphemeClusters: 2027,
  themeReports: 2031,
  sizeReports: 2048,
} as const

/**
 * A terminal's modes, as the escape sequences that set them in a new terminal. Any version of wtx can read those,
 * whatever its emulator keeps inside.
 */
import type { IFunctionIdentifier } from '@xterm/headless'
import { APPLICATION_KEYPAD, CSI, resetMode, setMode } from '../../text/control-codes.ts'
import type { ProgramColors } from '../program-colors.ts'
import type { ProgramModes } from '../program-modes.ts'
import type { Screen } from '../screen.ts'
import {
  FULL_RESET,
  MODE,
  PASS_ON,
  RESET_PRIVATE_MODES,
  RESTORE_PRIVATE_MODES,
  SAVE_PRIVATE_MODES,
  SOFT_RESET,
  SET_PRIVATE_MODES,
} from '../sequences.ts'

/** The modes that are on in a new terminal. */
const MODES_SET_AT_START: readonly number[] = [MODE.wraparound, MODE.cursorVisible, MODE.alternateScroll]
/** The private mode that turns on each kind of mouse tracking, by xterm.js's name for that kind. */
const MOUSE_TRACKING_MODE = { none: undefined, x10: 9, vt200: 1000, drag: 1002, any: 1003 }
const INSERT_MODE = `${CSI}4h`

/** The sequences that can change something that `describeModes` gives. */
const MODE_CSI_SEQUENCES: readonly IFunctionIdentifier[] = [
  SET_PRIVATE_MODES,
  RESET_PRIVATE_MODES,
  SAVE_PRIVATE_MODES,
  RESTORE_PRIVATE_MODES,
  // ANSI modes, the soft reset and the cursor's shape.
  { final: 'h' },
  { final: 'l' },
  SOFT_RESET,
  { intermediates: ' ', final: 'q' },
  // kitty's keyboard protocol, and modifyOtherKeys.
  { prefix: '>', final: 'u' },
  { prefix: '<', final: 'u' },
  { prefix: '=', final: 'u' },
  { prefix: '>', final: 'm' },
  { prefix: '>', final: 'n' },
]
/** The full reset, and the keypad's two modes. */
const MODE_ESCAPE_SEQUENCES: readonly IFunctionIdentifier[] = [FULL_RESET, { final: '=' }, { final: '>' }]

/**
 * Calls the listener just before a mode may change. xterm.js tries the newest handler first, so this must be set up
 * after the handlers that act on the modes.
 */
export function watchModes(screen: Screen, listener: () => void): void {
  const { parser } = screen.xterm
  const handler = (): boolean => {
    listener()
    return PASS_ON
  }
  for (const sequence of MODE_CSI_SEQUENCES) parser.registerCsiHandler(sequence, handler)
  for (const sequence of MODE_ESCAPE_SEQUENCES) parser.registerEscHandler(sequence, handler)
  screen.emulator.onColorRequest(listener)
}

const changeMode = (mode: number, isSet: boolean): string => (isSet ? setMode(mode) : resetMode(mode))

/**
 * A program can save a mode with `CSI ? N s`, to restore it later. This returns the sequences that save the mode in
 * that state again, and then put the mode itself back as a new terminal has it.
 */
function describeSavedMode([mode, wasSet]: [number, boolean]): string {
  return `${changeMode(mode, wasSet)}${CSI}?${mode}s${changeMode(mode, MODES_SET_AT_START.includes(mode))}`
}

/** Returns the escape sequences that give a new terminal this one's modes, keyboard protocol and colours. */
export function describeModes(screen: Screen, programModes: ProgramModes, colors: ProgramColors): string {
  const { modes } = screen.xterm
  const { emulator, isAlternate } = screen
  const mouseTracking = MOUSE_TRACKING_MODE[modes.mouseTrackingMode]
  const sequences = [
    ...[...programModes.savedModes].map(describeSavedMode),
    programModes.keys.describe('main'),
    isAlternate && setMode(MODE.alternateScreenSavingCursor) + programModes.keys.describe('alternate'),
    modes.applicationCursorKeysMode && setMode(MODE.applicationCursor),
    modes.applicationKeypadMode && APPLICATION_KEYPAD,
    modes.bracketedPasteMode && setMode(MODE.bracketedPaste),
    modes.sendFocusMode && setMode(MODE.focusEvents),
    modes.insertMode && INSERT_MODE,
    modes.originMode && setMode(MODE.origin),
    modes.reverseWraparoundMode && setMode(MODE.reverseWraparound),
    !modes.wraparoundMode && resetMode(MODE.wraparound),
    mouseTracking && setMode(mouseTracking),
    emulator.usesSgrMouseEncoding && setMode(MODE.sgrMouse),
    emulator.isCursorHidden && resetMode(MODE.cursorVisible),
    emulator.cursorShape && `${CSI}${emulator.cursorShape} q`,
    ...programModes.changedModes.map(({ mode, isSet }) => changeMode(mode, isSet)),
    colors.describe(),
  ]
  return sequences.filter(Boolean).join('')
}

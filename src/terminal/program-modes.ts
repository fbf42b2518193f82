/** How a program wants its input. This joins the modes that xterm.js tracks with those that it does not. */
import type { PixelSize } from '../images/picture.ts'
import type { InputModes } from '../input/events.ts'
import { CSI } from '../text/control-codes.ts'
import { KeyProtocols } from './key-protocols.ts'
import { handleReverseWrap } from './reverse-wrap.ts'
import type { Screen } from './screen.ts'
import {
  FULL_RESET,
  HANDLED,
  MODE,
  PASS_ON,
  RESET_PRIVATE_MODES,
  RESTORE_PRIVATE_MODES,
  SAVE_PRIVATE_MODES,
  SOFT_RESET,
  SET_PRIVATE_MODES,
} from './sequences.ts'

/** wtx's name for each of xterm.js's kinds of mouse tracking. */
const MOUSE_TRACKING = { none: 'none', x10: 'x10', vt200: 'click', drag: 'drag', any: 'any' } as const

/** DECRQM, `CSI ? n $ p`, which asks for the state of a private mode. */
const QUERY_PRIVATE_MODE = { prefix: '?', intermediates: '$', final: 'p' }
/** The states of a mode, as the reply to that query numbers them. */
const MODE_STATE = { set: 1, reset: 2, alwaysSet: 3, alwaysReset: 4 }

/** Mode 2048 reports each resize to the program. A report has this number, and then the size in cells and in pixels. */
const SIZE_REPORT = 48

/** The private modes that xterm.js does not track, with the state that each starts in. */
const INITIAL_MODE_STATES: ReadonlyMap<number, number> = new Map([
  [MODE.reverseVideo, MODE_STATE.reset],
  [MODE.allowColumns132, MODE_STATE.reset],
  [MODE.reverseWraparoundAnywhere, MODE_STATE.reset],
  [MODE.sizeReports, MODE_STATE.reset],
  [MODE.utf8Mouse, MODE_STATE.reset],
  [MODE.urxvtMouse, MODE_STATE.reset],
  [MODE.alternateScroll, MODE_STATE.set],
  [MODE.themeReports, MODE_STATE.reset],
])
/** The private modes that a program can ask about, but cannot change. */
const FIXED_MODE_STATES: ReadonlyMap<number, number> = new Map([
  [MODE.leftRightMargins, MODE_STATE.alwaysReset],
  [MODE.graphemeClusters, MODE_STATE.alwaysSet],
  [MODE.pixelMouse, MODE_STATE.alwaysReset],
])

/** Returns the state of each private mode that xterm.js tracks and that a program can save. */
function emulatorModeStates({ xterm: { modes }, emulator, isAlternate }: Screen): ReadonlyMap<number, boolean> {
  return new Map([
    [MODE.applicationCursor, modes.applicationCursorKeysMode],
    [MODE.origin, modes.originMode],
    [MODE.wraparound, modes.wraparoundMode],
    [MODE.x10Mouse, modes.mouseTrackingMode === 'x10'],
    [MODE.cursorVisible, !emulator.isCursorHidden],
    [MODE.reverseWraparound, modes.reverseWraparoundMode],
    [MODE.alternateScreen, isAlternate],
    [MODE.applicationKeypad, modes.applicationKeypadMode],
    [MODE.mouseClicks, modes.mouseTrackingMode === 'vt200'],
    [MODE.mouseDrags, modes.mouseTrackingMode === 'drag'],
    [MODE.mouseMotion, modes.mouseTrackingMode === 'any'],
    [MODE.focusEvents, modes.sendFocusMode],
    [MODE.sgrMouse, emulator.usesSgrMouseEncoding],
    [MODE.alternateScreenClearing, isAlternate],
    [MODE.alternateScreenSavingCursor, isAlternate],
    [MODE.bracketedPaste, modes.bracketedPasteMode],
  ])
}

export class ProgramModes {
  readonly keys: KeyProtocols
  /** Whether each private mode was set when the program last saved it, with `CSI ? n s`. */
  readonly savedModes = new Map<number, boolean>()
  private modeStates = new Map(INITIAL_MODE_STATES)

  constructor(
    private readonly screen: Screen,
    private readonly reply: (text: string) => void,
    allowsKitty: () => boolean,
    private readonly cellSize: () => PixelSize,
  ) {
    this.keys = new KeyProtocols(screen, reply, allowsKitty)
    // A handler that returns `PASS_ON` lets xterm.js act on the sequence too, and one that returns `HANDLED` does not.
    const { parser } = screen.xterm
    parser.registerCsiHandler(SET_PRIVATE_MODES, (modes) => {
      this.changeModes(modes.flat(), MODE_STATE.set)
      return PASS_ON
    })
    parser.registerCsiHandler(RESET_PRIVATE_MODES, (modes) => {
      this.changeModes(modes.flat(), MODE_STATE.reset)
      return PASS_ON
    })
    parser.registerCsiHandler(QUERY_PRIVATE_MODE, (params) => {
      const [mode = 0] = params.flat()
      const state = FIXED_MODE_STATES.get(mode) ?? this.modeStates.get(mode)
      if (state === undefined) return PASS_ON
      reply(`${CSI}?${mode};${state}$y`)
      return HANDLED
    })
    parser.registerCsiHandler(SAVE_PRIVATE_MODES, (modes) => {
      for (const mode of modes.flat()) this.saveMode(mode)
      return HANDLED
    })
    parser.registerCsiHandler(RESTORE_PRIVATE_MODES, (modes) => {
      for (const mode of modes.flat()) this.restoreMode(mode)
      return HANDLED
    })
    parser.registerCsiHandler(SOFT_RESET, () => {
      this.modeStates.set(MODE.reverseWraparoundAnywhere, MODE_STATE.reset)
      return PASS_ON
    })
    handleReverseWrap(screen, () => this.isSet(MODE.reverseWraparoundAnywhere))
    parser.registerEscHandler(FULL_RESET, () => {
      this.reset()
      // xterm.js's own reset leaves a hidden cursor hidden.
      screen.emulator.showCursor()
      return PASS_ON
    })
  }

  get input(): InputModes {
    const { modes } = this.screen.xterm
    return {
      applicationCursor: modes.applicationCursorKeysMode,
      applicationKeypad: modes.applicationKeypadMode,
      bracketedPaste: modes.bracketedPasteMode,
      focusEvents: modes.sendFocusMode,
      kittyFlags: this.keys.kittyFlags,
      modifyOtherKeys: this.keys.modifyOtherKeys,
      mouseTracking: MOUSE_TRACKING[modes.mouseTrackingMode],
      mouseEncoding: this.mouseEncoding,
    }
  }

  /** Whether the mouse wheel should send arrow keys, as it does by default on the alternate screen. */
  get alternateScroll(): boolean {
    return this.screen.isAlternate && this.isSet(MODE.alternateScroll)
  }

  /** Whether the program wants to be told when the theme changes between dark and light. */
  get reportsTheme(): boolean {
    return this.isSet(MODE.themeReports)
  }

  /** The private modes that xterm.js does not track, and that are no longer as they started. */
  get changedModes(): { mode: number; isSet: boolean }[] {
    const changed = [...this.modeStates].filter(([mode, state]) => state !== INITIAL_MODE_STATES.get(mode))
    return changed.map(([mode]) => ({ mode, isSet: this.isSet(mode) }))
  }

  /** Tells the program its size, if it has asked to be told. Over a serial line or telnet, it has no other way. */
  reportSize(): void {
    if (!this.isSet(MODE.sizeReports)) return
    const { rows, cols } = this.screen
    const cell = this.cellSize()
    this.reply(`${CSI}${SIZE_REPORT};${rows};${cols};${rows * cell.height};${cols * cell.width}t`)
  }

  /** Resets the modes that xterm.js does not track. */
  reset(): void {
    this.modeStates = new Map(INITIAL_MODE_STATES)
    this.savedModes.clear()
    this.screen.isReverseVideo = false
    this.keys.reset()
  }

  private get mouseEncoding(): InputModes['mouseEncoding'] {
    if (this.screen.emulator.usesSgrMouseEncoding) return 'sgr'
    if (this.isSet(MODE.urxvtMouse)) return 'urxvt'
    if (this.isSet(MODE.utf8Mouse)) return 'utf8'
    return 'default'
  }

  private isSet(mode: number): boolean {
    return this.modeStates.get(mode) === MODE_STATE.set
  }

  /** Returns whether a private mode is set, or nothing for one that is not known. */
  private stateOf(mode: number): boolean | undefined {
    return this.modeStates.has(mode) ? this.isSet(mode) : emulatorModeStates(this.screen).get(mode)
  }

  private saveMode(mode: number): void {
    const isSet = this.stateOf(mode)
    if (isSet !== undefined) this.savedModes.set(mode, isSet)
  }

  private restoreMode(mode: number): void {
    const wasSet = this.savedModes.get(mode)
    if (wasSet === undefined || wasSet === this.stateOf(mode)) return
    this.changeModes([mode], wasSet ? MODE_STATE.set : MODE_STATE.reset)
    this.screen.emulator.changePrivateMode(mode, wasSet)
  }

  /** Follows a program's change of modes. It runs before xterm.js acts on the same sequence. */
  private changeModes(modes: readonly number[], state: number): void {
    for (const mode of modes) {
      if (this.modeStates.has(mode)) this.modeStates.set(mode, state)
    }
    // A full-screen program must not inherit the key flags that the one before it left behind.
    if (modes.includes(MODE.alternateScreenSavingCursor) && !this.screen.isAlternate) this.keys.resetAlternateStack()
    this.screen.isReverseVideo = this.isSet(MODE.reverseVideo)
    if (modes.includes(MODE.sizeReports)) this.reportSize()
    // A program cannot switch its pane between 80 and 132 columns. If it has allowed the switch, it still counts on the
    // clearing of the screen that goes with it.
    if (modes.includes(MODE.columns132) && this.isSet(MODE.allowColumns132)) this.screen.emulator.eraseScreenAndHome()
  }
}

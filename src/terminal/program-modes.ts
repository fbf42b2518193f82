/** How a program wants its input. This joins the modes that xterm.js tracks with those that it does not. */
import type { InputModes } from '../input/events.ts'
import { KeyProtocols } from './key-protocols.ts'
import type { Screen } from './screen.ts'
import { CSI, FULL_RESET, HANDLED, MODE, PASS_ON, RESET_PRIVATE_MODES, SET_PRIVATE_MODES } from './sequences.ts'

/** wtx's name for each of xterm.js's kinds of mouse tracking. */
const MOUSE_TRACKING = { none: 'none', x10: 'x10', vt200: 'click', drag: 'drag', any: 'any' } as const

/** DECRQM, `CSI ? n $ p`, which asks for the state of a private mode. */
const QUERY_PRIVATE_MODE = { prefix: '?', intermediates: '$', final: 'p' }
/** The states of a mode, as the reply to that query numbers them. */
const MODE_STATE = { set: 1, reset: 2, alwaysSet: 3, alwaysReset: 4 }

/** The private modes that xterm.js does not track, with the state that each starts in. */
const INITIAL_MODE_STATES: ReadonlyMap<number, number> = new Map([
  [MODE.utf8Mouse, MODE_STATE.reset],
  [MODE.urxvtMouse, MODE_STATE.reset],
  [MODE.alternateScroll, MODE_STATE.set],
  [MODE.themeReports, MODE_STATE.reset],
])
/** The private modes that a program can ask about, but cannot change. */
const FIXED_MODE_STATES: ReadonlyMap<number, number> = new Map([
  [MODE.graphemeClusters, MODE_STATE.alwaysSet],
  [MODE.pixelMouse, MODE_STATE.alwaysReset],
])

export class ProgramModes {
  readonly keys: KeyProtocols
  private modeStates = new Map(INITIAL_MODE_STATES)

  constructor(
    private readonly screen: Screen,
    reply: (text: string) => void,
    allowsKitty: () => boolean,
  ) {
    this.keys = new KeyProtocols(screen, reply, allowsKitty)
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

  /** Resets the modes that xterm.js does not track. */
  reset(): void {
    this.modeStates = new Map(INITIAL_MODE_STATES)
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

  /** Follows a program's change of modes. It runs before xterm.js acts on the same sequence. */
  private changeModes(modes: readonly number[], state: number): void {
    for (const mode of modes) {
      if (this.modeStates.has(mode)) this.modeStates.set(mode, state)
    }
    // A full-screen program must not inherit the key flags that the one before it left behind.
    if (modes.includes(MODE.alternateScreenSavingCursor) && !this.screen.isAlternate) this.keys.resetAlternateStack()
    // A program cannot change its pane's width, but it counts on the clearing that goes with the change.
    if (modes.includes(MODE.columns132)) this.screen.emulator.eraseScreenAndHome()
  }
}

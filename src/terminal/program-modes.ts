import type { InputModes } from '../input/events.ts'
import type { Screen } from './screen.ts'

const MOUSE_TRACKING = { none: 'none', x10: 'x10', vt200: 'click', drag: 'drag', any: 'any' } as const
const DEEPEST_STACK = 16

/** The private modes that xterm.js does not keep, with whether each starts set. */
const OWN_MODES = new Map([
  [1005, false],
  [1015, false],
  [1007, true],
  [2031, false],
])
/** For DECRQM: measuring by cluster is always on, and mouse reports in pixels never are. */
const FIXED_MODES = new Map([
  [2027, 3],
  [1016, 4],
])

/** How the program wants its input: what xterm.js tracks, and the key protocols and modes that it does not. */
export class ProgramModes {
  private own = new Map(OWN_MODES)
  /** The kitty keyboard protocol keeps a stack for each screen. */
  private stacks = { main: [0], alternate: [0] }
  private modifyOtherKeys: 0 | 1 | 2 = 0

  constructor(
    private readonly screen: Screen,
    reply: (text: string) => void,
    private readonly allowsKitty: () => boolean,
  ) {
    const { parser } = screen.xterm
    const on = (prefix: string, final: string, handle: (params: number[]) => unknown, intermediates?: string): void => {
      parser.registerCsiHandler({ prefix, final, intermediates }, (params) => handle(params.flat()) !== false)
    }
    for (const [final, set] of [
      ['h', true],
      ['l', false],
    ] as const)
      on('?', final, (modes) => this.setModes(modes, set))
    on(
      '?',
      'p',
      ([mode = 0]) => {
        const state = FIXED_MODES.get(mode) ?? (this.own.has(mode) ? (this.own.get(mode) ? 1 : 2) : undefined)
        return state !== undefined && reply(`\x1b[?${mode};${state}$y`)
      },
      '$',
    )

    on('>', 'u', ([flags = 0]) => this.stack.push(flags & 31) > DEEPEST_STACK && this.stack.shift())
    on('<', 'u', ([count]) => {
      this.stack.splice(-(count || 1))
      if (this.stack.length === 0) this.stack.push(0)
    })
    on('=', 'u', ([flags = 0, how]) => {
      const old = this.stack.pop()!
      this.stack.push((how === 2 ? old | flags : how === 3 ? old & ~flags : flags) & 31)
    })
    on('?', 'u', () => allowsKitty() && reply(`\x1b[?${this.stack.at(-1)}u`))
    on('>', 'm', ([resource, level]) => {
      if (resource === 4 || !resource) this.modifyOtherKeys = level === 1 || level === 2 ? level : 0
    })
    on('>', 'n', ([resource]) => resource === 4 && (this.modifyOtherKeys = 0))
    on('?', 'm', ([resource]) => resource === 4 && reply(`\x1b[>4;${this.modifyOtherKeys}m`))
    parser.registerEscHandler({ final: 'c' }, () => {
      this.reset()
      screen.emulator.showCursor()
      return false
    })
  }

  get input(): InputModes {
    const { modes } = this.screen.xterm
    const sgr = this.screen.emulator.usesSgrMouseEncoding
    return {
      applicationCursor: modes.applicationCursorKeysMode,
      applicationKeypad: modes.applicationKeypadMode,
      bracketedPaste: modes.bracketedPasteMode,
      focusEvents: modes.sendFocusMode,
      kittyFlags: this.allowsKitty() ? this.stack.at(-1)! : 0,
      modifyOtherKeys: this.modifyOtherKeys,
      mouseTracking: MOUSE_TRACKING[modes.mouseTrackingMode],
      mouseEncoding: sgr ? 'sgr' : this.own.get(1015) ? 'urxvt' : this.own.get(1005) ? 'utf8' : 'default',
    }
  }

  /** On the alternate screen the wheel sends arrows. */
  get alternateScroll(): boolean {
    return this.screen.alternate && this.own.get(1007)!
  }

  get reportsTheme(): boolean {
    return this.own.get(2031)!
  }

  reset(): void {
    this.own = new Map(OWN_MODES)
    this.stacks = { main: [0], alternate: [0] }
    this.modifyOtherKeys = 0
  }

  private get stack(): number[] {
    return this.screen.alternate ? this.stacks.alternate : this.stacks.main
  }

  private setModes(modes: readonly number[], set: boolean): false {
    for (const mode of modes) if (this.own.has(mode)) this.own.set(mode, set)
    if (modes.includes(1049) && !this.screen.alternate) this.stacks.alternate = [0]
    if (modes.includes(3)) {
      // A pane cannot change its width, but programs count on the clearing that goes with it.
      this.screen.emulator.eraseScreenAndHome()
    }
    return false
  }
}

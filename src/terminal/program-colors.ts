/** The colours that a program asks about, and those that it sets for its own pane (OSC 4, 10, 11 and 12). */
import { CSI, OSC, ST } from '../text/control-codes.ts'
import { standardColor, toXColor } from '../text/palette.ts'
import { isLight, PALETTE_SIZE, type Color, type Palette } from '../text/style.ts'
import { replaceColorNames } from './color-names.ts'
import type { Screen } from './screen.ts'
import { FULL_RESET, HANDLED, PASS_ON } from './sequences.ts'
import type { ColorRequest } from './xterm-internals.ts'

// The emulator gives three more colours an index, after those of the palette.
const FOREGROUND = 256
const BACKGROUND = 257
const CURSOR = 258

const OSC_PALETTE_COLOR = 4
/** The number of the OSC sequence that sets each of those three colours. */
const OSC_BY_INDEX: Readonly<Record<number, number>> = { [FOREGROUND]: 10, [BACKGROUND]: 11, [CURSOR]: 12 }

// Where the host terminal has not told its colours, it is taken to be white on black, so that every query is answered.
const ASSUMED_FOREGROUND = standardColor(7)
const ASSUMED_BACKGROUND = standardColor(0)

/** The private form of the device status query (DSR): `CSI ? number n`. */
const PRIVATE_STATUS_QUERY = { prefix: '?', final: 'n' }
/** This parameter of the status query asks whether the theme is dark or light. */
const THEME_QUERY = 996
const DARK_THEME_REPORT = `${CSI}?997;1n`
const LIGHT_THEME_REPORT = `${CSI}?997;2n`

/** The same sequence sets a colour and answers a query for it. */
function colorSequence(index: number, color: Color): string {
  const subject = index < PALETTE_SIZE ? `${OSC_PALETTE_COLOR};${index}` : OSC_BY_INDEX[index]
  return `${OSC}${subject};${toXColor(color)}${ST}`
}

export class ProgramColors {
  /** The colours that the program has set, by index. */
  private readonly overrides = new Map<number, Color>()
  private lastThemeReport: string | undefined

  constructor(
    screen: Screen,
    /** Sends the program an answer, which is made once the host has had time to report its colours. */
    private readonly reply: (makeReply: () => string) => void,
    /** Returns the colours that the pane has apart from the program's own. */
    private readonly basePalette: () => Palette,
  ) {
    const { parser } = screen.xterm
    screen.emulator.rewriteColorPayloads(replaceColorNames)
    screen.emulator.onColorRequest((request) => this.handleRequest(request))
    parser.registerCsiHandler(PRIVATE_STATUS_QUERY, ([query]) => {
      if (query !== THEME_QUERY) return PASS_ON
      this.reportTheme()
      return HANDLED
    })
    parser.registerEscHandler(FULL_RESET, () => {
      this.overrides.clear()
      return PASS_ON
    })
  }

  /** Returns the palette with the program's own colours laid over it. */
  applyTo(palette: Palette, overrides = this.overrides): Palette {
    if (overrides.size === 0) return palette
    return {
      ...palette,
      foreground: overrides.get(FOREGROUND) ?? palette.foreground,
      background: overrides.get(BACKGROUND) ?? palette.background,
      cursor: overrides.get(CURSOR) ?? palette.cursor,
      indexed: Array.from({ length: PALETTE_SIZE }, (_, index) => overrides.get(index) ?? palette.indexed?.[index]),
    }
  }

  /** Returns the sequences that would set the program's own colours in a new terminal, as after a hand-over. */
  describe(): string {
    return [...this.overrides].map(([index, color]) => colorSequence(index, color)).join('')
  }

  /** Tells the program whether the theme is dark or light, unless it was last told the same. */
  reportThemeIfChanged(): void {
    if (this.themeReport() !== this.lastThemeReport) this.reportTheme()
  }

  private reportTheme(): void {
    this.reply(() => {
      this.lastThemeReport = this.themeReport()
      return this.lastThemeReport
    })
  }

  private themeReport(): string {
    return isLight(this.colorAt(BACKGROUND)) ? LIGHT_THEME_REPORT : DARK_THEME_REPORT
  }

  private handleRequest(request: ColorRequest): void {
    // A request that neither reports nor sets a colour resets one. With no index, it resets the whole palette.
    if (request.kind === 'report') this.reportColor(request.index)
    else if (request.kind === 'set') this.overrides.set(request.index, request.color)
    else if (request.index === undefined) this.restorePalette()
    else this.overrides.delete(request.index)
  }

  private reportColor(index: number): void {
    // The program may change its own colours again before the answer is made.
    const overrides = new Map(this.overrides)
    this.reply(() => colorSequence(index, this.colorAt(index, overrides)))
  }

  /** Forgets the program's palette colours, but keeps its foreground, background and cursor. */
  private restorePalette(): void {
    for (const index of this.overrides.keys()) {
      if (index < PALETTE_SIZE) this.overrides.delete(index)
    }
  }

  private colorAt(index: number, overrides = this.overrides): Color {
    const palette = this.applyTo(this.basePalette(), overrides)
    if (index < PALETTE_SIZE) return palette.indexed?.[index] ?? standardColor(index)
    if (index === BACKGROUND) return palette.background ?? ASSUMED_BACKGROUND
    const foreground = palette.foreground ?? ASSUMED_FOREGROUND
    return index === CURSOR ? (palette.cursor ?? foreground) : foreground
  }
}

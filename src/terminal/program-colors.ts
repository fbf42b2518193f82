import { standardColor, toXColor } from '../text/palette.ts'
import { isLight, type Color, type Palette } from '../text/style.ts'
import type { Screen } from './screen.ts'

const FOREGROUND = 256
const BACKGROUND = 257
const CURSOR = 258

/** The colours that a program asks about, and those that it sets for its own pane (OSC 4, 10, 11 and 12). */
export class ProgramColors {
  private readonly own = new Map<number, Color>()
  private reportedLight: boolean | undefined

  constructor(
    screen: Screen,
    private readonly reply: (text: string) => void,
    private readonly shown: () => Palette,
  ) {
    screen.emulator.onColorRequest((request) => {
      const { kind, index } = request
      if (kind === 'report')
        reply(`\x1b]${index! < FOREGROUND ? `4;${index}` : index! - 246};${toXColor(this.colorAt(index!))}\x1b\\`)
      else if (kind === 'set') this.own.set(index!, request.color)
      else
        for (const each of index === undefined ? [...this.own.keys()].filter((key) => key < FOREGROUND) : [index])
          this.own.delete(each)
    })
    screen.xterm.parser.registerCsiHandler({ prefix: '?', final: 'n' }, ([what]) => {
      if (what === 996) this.reportTheme()
      return what === 996
    })
    screen.xterm.parser.registerEscHandler({ final: 'c' }, () => {
      this.own.clear()
      return false
    })
  }

  /** A palette with the program's own colours on top. */
  over(palette: Palette): Palette {
    if (this.own.size === 0) return palette
    return {
      ...palette,
      foreground: this.own.get(FOREGROUND) ?? palette.foreground,
      background: this.own.get(BACKGROUND) ?? palette.background,
      cursor: this.own.get(CURSOR) ?? palette.cursor,
      indexed: Array.from({ length: 256 }, (_, index) => this.own.get(index) ?? palette.indexed?.[index]),
    }
  }

  reportThemeIfChanged(): void {
    if (isLight(this.colorAt(BACKGROUND)) !== this.reportedLight) this.reportTheme()
  }

  private reportTheme(): void {
    this.reportedLight = isLight(this.colorAt(BACKGROUND))
    this.reply(`\x1b[?997;${this.reportedLight ? 2 : 1}n`)
  }

  /** Where the host has not said, it is taken to be dark, so that no program is left waiting. */
  private colorAt(index: number): Color {
    const { foreground = standardColor(7), background = standardColor(0), cursor, indexed } = this.over(this.shown())
    if (index < FOREGROUND) return indexed?.[index] ?? standardColor(index)
    return index === BACKGROUND ? background : ((index === CURSOR ? cursor : undefined) ?? foreground)
  }
}

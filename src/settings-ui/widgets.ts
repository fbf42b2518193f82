/** The Settings UI's screen, on blessed. */
import { dirname, join } from 'node:path'
import type * as Blessed from 'blessed'
import { installed } from '../protocol/installation.ts'
import type { Scheme } from '../settings/schemes.ts'
import { sgrOf } from '../text/ansi.ts'
import { nearestIndex } from '../text/palette.ts'
import { paletteColor, type Color } from '../text/style.ts'

export type List = Blessed.Widgets.ListElement & { selected: number; childBase: number }

export interface Widgets {
  readonly screen: Blessed.Widgets.Screen
  readonly pages: List
  readonly rows: List
  readonly about: Blessed.Widgets.BoxElement
  readonly footer: Blessed.Widgets.BoxElement
  readonly choices: List
}

export const PAGES_WIDTH = 18

export function createWidgets(): Widgets {
  const blessed = installed()('blessed') as typeof Blessed & {
    unicode: { charWidth(text: string | number, at?: number): number; chars: Record<'all' | 'wide', RegExp> }
    Tput: { prototype: { readTerminfo(file?: string): unknown } }
  }
  // blessed cannot read today's terminfo, so it gets the description that it ships with.
  const { prototype } = blessed.Tput
  const read = prototype.readTerminfo
  prototype.readTerminfo = function () {
    return read.call(this, join(dirname(installed().resolve('blessed/package.json')), 'usr', 'xterm-256color'))
  }
  // Its tables are older than emoji, which it takes for one cell.
  const { unicode } = blessed
  const { charWidth, chars } = unicode
  unicode.charWidth = (text, at) =>
    typeof text === 'string' && /^\p{Emoji_Presentation}/u.test(text.slice(at)) ? 2 : charWidth(text, at)
  chars.all = new RegExp(`(\\p{Emoji_Presentation}|[\\u{20000}-\\u{3fffd}]|${chars.wide.source.slice(1, -1)})`, 'gu')
  const screen = blessed.screen({
    terminal: 'xterm-256color',
    smartCSR: false,
    fullUnicode: true,
    forceUnicode: true,
    title: 'Settings',
  })
  const list = (options: Blessed.Widgets.ListOptions<Blessed.Widgets.ListElementStyle>): List =>
    blessed.list({
      parent: screen,
      border: 'line',
      style: { selected: { inverse: true } },
      invertSelected: false,
      ...options,
    }) as List
  return {
    screen,
    pages: list({ width: PAGES_WIDTH, bottom: 5, label: ' Settings ' }),
    rows: list({ left: PAGES_WIDTH, bottom: 5 }),
    about: blessed.box({ parent: screen, bottom: 1, height: 4, padding: { left: 1, right: 1 } }),
    footer: blessed.box({ parent: screen, bottom: 0, height: 1, wrap: false, style: { inverse: true } }),
    choices: list({ left: 'center', top: 2, width: 36, hidden: true }),
  }
}

/** Two rows of sample text. blessed has 256 colours, so these are the nearest. */
export function previewOf({ palette: { foreground, background, indexed = [] } }: Scheme): string {
  const nearest = (color: Color | undefined): Color =>
    color === undefined ? 0 : paletteColor(nearestIndex(color, 256))
  const paint = (text: string, color: Color | undefined): string =>
    `${sgrOf({ fg: nearest(color), bg: nearest(background) })}${text}`
  const names = ['black', 'red', 'green', 'yellow', 'blue', 'purple', 'cyan', 'white']
  const row = (start: string, first: number): string =>
    `${paint(start, foreground)}${names.map((name, at) => paint(`${name} `, indexed[first + at])).join('')}\x1b[m`
  return `${row(' Preview  $ ls  ', 0)}\n${row('        bright  ', 8)}`
}

/** Draws a terminal's screen as an SVG picture. picture.test.ts makes the README's picture with it. */
import type { IBufferCell, Terminal } from '@xterm/headless'
import { schemes } from '../defaults/defaults.json'

type Theme = (typeof schemes)[number]

export const THEMES = {
  dark: schemes.find(({ name }) => name === 'One Half Dark'),
  light: schemes.find(({ name }) => name === 'One Half Light'),
}

// All sizes are in pixels.
const CELL_WIDTH = 8.4
const CELL_HEIGHT = 18
const MARGIN = 10
/** The distance from the top of a cell to the baseline of its text. */
const BASELINE = 13.5
/** A cell's background overlaps the next one's a little, so that no seam shows between them. */
const BACKGROUND_WIDTH = CELL_WIDTH + 0.3

const FONT = 'font-family="DejaVu Sans Mono, Menlo, monospace" font-size="14"'

/** The theme's names for the eight ANSI colours. The bright ones are drawn with the same eight. */
const ANSI_COLORS = ['black', 'red', 'green', 'yellow', 'blue', 'purple', 'cyan', 'white'] as const

// Path commands that draw from the centre of a cell to one of its edges.
const UP = `v-${CELL_HEIGHT / 2}`
const DOWN = `v${CELL_HEIGHT / 2}`
const LEFT = `h-${CELL_WIDTH / 2}`
const RIGHT = `h${CELL_WIDTH / 2}`

/** Box-drawing characters are drawn as strokes, because fonts leave gaps between rows. */
const BOX_STROKES: Record<string, string[]> = {
  '│': [UP, DOWN],
  '─': [LEFT, RIGHT],
  '━': [LEFT, RIGHT],
  '┬': [DOWN, LEFT, RIGHT],
  '┴': [UP, LEFT, RIGHT],
  '├': [UP, DOWN, RIGHT],
  '┤': [UP, DOWN, LEFT],
  '┼': [UP, DOWN, LEFT, RIGHT],
  '╭': [DOWN, RIGHT],
  '╮': [DOWN, LEFT],
  '╰': [UP, RIGHT],
  '╯': [UP, LEFT],
}

/** One layer of the picture. Shapes with the same attributes share an element, which keeps the file small. */
class Layer {
  private readonly shapesByAttributes = new Map<string, string>()

  constructor(private readonly makeElement: (attributes: string, shapes: string) => string) {}

  add(attributes: string, shape: string): void {
    this.shapesByAttributes.set(attributes, (this.shapesByAttributes.get(attributes) ?? '') + shape)
  }

  elements(): string[] {
    return Array.from(this.shapesByAttributes, ([attributes, shapes]) => this.makeElement(attributes, shapes)).sort()
  }
}

const pathElement = (attributes: string, shapes: string): string => `<path ${attributes} d="${shapes}"/>`
const textElement = (attributes: string, shapes: string): string => `<text ${attributes}>${shapes}</text>`
const escapeXml = (text: string): string => text.replace(/[<&]/g, (character) => `&#${character.charCodeAt(0)};`)

/** The colours that a cell is drawn in, as `#rrggbb`. */
function colorsOf(cell: IBufferCell, theme: Theme): { foreground: string; background: string } {
  const rgb = (value: number): string => `#${value.toString(16).padStart(6, '0')}`
  const ansi = (index: number): string => theme[ANSI_COLORS[index % ANSI_COLORS.length]!]

  let { foreground, background } = theme
  if (cell.isFgRGB()) foreground = rgb(cell.getFgColor())
  if (cell.isFgPalette()) foreground = ansi(cell.getFgColor())
  if (cell.isBgRGB()) background = rgb(cell.getBgColor())
  if (cell.isBgPalette()) background = ansi(cell.getBgColor())
  return cell.isInverse() ? { foreground: background, background: foreground } : { foreground, background }
}

export function svgOf({ cols, rows, buffer }: Terminal, theme: Theme): string {
  const backgrounds = new Layer(pathElement)
  const boxes = new Layer(pathElement)
  const texts = new Layer(textElement)

  function drawCell(cell: IBufferCell, left: number, top: number): void {
    const { foreground, background } = colorsOf(cell, theme)
    if (background !== theme.background) {
      const rectangle = `M${left} ${top}h${BACKGROUND_WIDTH}v${CELL_HEIGHT}h-${BACKGROUND_WIDTH}z`
      backgrounds.add(`fill="${background}"`, rectangle)
    }

    const text = cell.getChars().trim()
    const strokes = BOX_STROKES[text]
    const opacity = cell.isDim() ? ' opacity=".55"' : ''
    if (strokes) {
      const moveToCentre = `M${(left + CELL_WIDTH / 2).toFixed(1)} ${top + CELL_HEIGHT / 2}`
      const width = text === '━' ? ' stroke-width="3"' : ''
      for (const stroke of strokes) boxes.add(`stroke="${foreground}"${opacity}${width}`, moveToCentre + stroke)
    } else if (text) {
      const weight = cell.isBold() ? ' font-weight="bold"' : ''
      const attributes = `y="${top + BASELINE}" fill="${foreground}"${opacity}${weight}`
      texts.add(attributes, `<tspan x="${left}">${escapeXml(text)}</tspan>`)
    }
  }

  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < cols; x++) {
      const left = Number((MARGIN + x * CELL_WIDTH).toFixed(1))
      drawCell(buffer.active.getLine(y)!.getCell(x)!, left, MARGIN + y * CELL_HEIGHT)
    }
  }

  const size = `width="${cols * CELL_WIDTH + 2 * MARGIN}" height="${rows * CELL_HEIGHT + 2 * MARGIN}"`
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${FONT}>`,
    `<rect ${size} rx="8" fill="${theme.background}"/>`,
    ...backgrounds.elements(),
    ...boxes.elements(),
    ...texts.elements(),
    '</svg>\n',
  ].join('\n')
}

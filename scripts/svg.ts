/** A terminal's screen as a picture. */
import type { Terminal } from '@xterm/headless'
import { schemes } from '../defaults/defaults.json'

type Theme = (typeof schemes)[number]

export const THEMES = {
  dark: schemes.find(({ name }) => name === 'One Half Dark'),
  light: schemes.find(({ name }) => name === 'One Half Light'),
}

const [WIDTH, HEIGHT, MARGIN] = [8.4, 18, 10]
const INDEXED = ['black', 'red', 'green', 'yellow', 'blue', 'purple', 'cyan', 'white'] as const
/** Drawn as lines, since fonts leave gaps between rows: up, down, left and right. */
const LINES: Record<string, string> = {
  '│': 'ud',
  '─': 'lr',
  '┬': 'dlr',
  '┴': 'ulr',
  '├': 'udr',
  '┤': 'udl',
  '┼': 'udlr',
  '╭': 'dr',
  '╮': 'dl',
  '╰': 'ur',
  '╯': 'ul',
}
const STROKES: Record<string, string> = {
  u: `v-${HEIGHT / 2}`,
  d: `v${HEIGHT / 2}`,
  l: `h-${WIDTH / 2}`,
  r: `h${WIDTH / 2}`,
}

export function svgOf({ cols, rows, buffer }: Terminal, theme: Theme): string {
  const colorOf = (value: number, isRgb: boolean, usual: string): string =>
    value < 0 ? usual : isRgb ? `#${value.toString(16).padStart(6, '0')}` : theme[INDEXED[value % 8]!]
  // Parts with the same opening tag share it. A key's first digit is its layer.
  const groups = new Map<string, string[]>()
  const add = (key: string, part: string): unknown => groups.set(key, [...(groups.get(key) ?? []), part])
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < cols; x++) {
      const cell = buffer.active.getLine(y)!.getCell(x)!
      const colors = [
        colorOf(cell.getFgColor(), cell.isFgRGB(), theme.foreground),
        colorOf(cell.getBgColor(), cell.isBgRGB(), theme.background),
      ]
      const [fg, bg] = cell.isInverse() ? colors.reverse() : colors
      const [left, top, text] = [Number((MARGIN + x * WIDTH).toFixed(1)), MARGIN + y * HEIGHT, cell.getChars().trim()]
      const faint = cell.isDim() ? ' opacity=".55"' : ''
      if (bg !== theme.background)
        add(`0<path fill="${bg}"`, `M${left} ${top}h${WIDTH + 0.3}v${HEIGHT}h-${WIDTH + 0.3}z`)
      for (const way of LINES[text] ?? '')
        add(`1<path stroke="${fg}"${faint}`, `M${(left + WIDTH / 2).toFixed(1)} ${top + HEIGHT / 2}${STROKES[way]}`)
      if (text && !LINES[text])
        add(
          `2<text y="${top + 13.5}" fill="${fg}"${faint}${cell.isBold() ? ' font-weight="bold"' : ''}>`,
          `<tspan x="${left}">${text.replace(/[<&]/g, (char) => `&#${char.charCodeAt(0)};`)}</tspan>`,
        )
    }
  }
  const body = [...groups]
    .sort()
    .map(([key, parts]) => key.slice(1) + (key[0] === '2' ? `${parts.join('')}</text>` : ` d="${parts.join('')}"/>`))
  const size = `width="${cols * WIDTH + 2 * MARGIN}" height="${rows * HEIGHT + 2 * MARGIN}"`
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="DejaVu Sans Mono, Menlo, monospace" font-size="14">\n<rect ${size} rx="8" fill="${theme.background}"/>\n${body.join('\n')}\n</svg>\n`
}

/** Stand-ins for hosts with fewer colours, or without UTF-8. */
import { nearestIndex, standardColor } from '../text/palette.ts'
import { colorValue, isRgb, paletteColor, type Color } from '../text/style.ts'

const nearest = { 16: new Map<Color, Color>(), 256: new Map<Color, Color>() }

export function reduceColor(color: Color, depth: 16 | 256 | 'rgb'): Color {
  if (!color || depth === 'rgb' || (!isRgb(color) && colorValue(color) < depth)) return color
  const known = nearest[depth]
  if (known.size > 10_000) known.clear()
  if (!known.has(color))
    known.set(color, paletteColor(nearestIndex(isRgb(color) ? color : standardColor(colorValue(color)), depth)))
  return known.get(color)!
}

const STAND_INS = {
  '-': '─━═–—',
  '|': '│┃║┊',
  '+': '┌┐└┘├┤┬┴┼╭╮╰╯✓',
  '>': '▶▸❯›→',
  '<': '‹←',
  '^': '↑',
  v: '▾↓',
  '*': '●•◦◆◌',
  x: '✗×',
  '.': '·…',
  '#': '⛨',
}
const byCharacter = new Map(
  Object.entries(STAND_INS).flatMap(([ascii, chars]) => [...chars].map((char) => [char, ascii])),
)

export const toAscii = (cluster: string, width: number): string =>
  (byCharacter.get(cluster) ?? (cluster < '\x7f' ? cluster[0]! : '?')).padEnd(width, '?')

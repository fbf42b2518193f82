/** Substitutes for the colours and characters that the user's terminal cannot show. */
import { DEL } from '../text/control-codes.ts'
import { nearestIndex, standardColor } from '../text/palette.ts'
import { colorValue, isRgb, paletteColor, type Color } from '../text/style.ts'

/** The size of a terminal's palette, or `rgb` if it shows any 24-bit colour. */
export type ColorDepth = 16 | 256 | 'rgb'

/** Finding the nearest colour is slow, so the answers are cached, for each size of palette. */
const nearestColorCaches = { 16: new Map<Color, Color>(), 256: new Map<Color, Color>() }
const MAX_CACHED_COLORS = 10_000

/** Returns the colour itself if a terminal of this depth can show it, and otherwise the nearest that it can. */
export function reduceColor(color: Color, depth: ColorDepth): Color {
  // The colour 0 is the terminal's default, which every terminal has.
  if (!color || depth === 'rgb') return color
  const isInPalette = !isRgb(color) && colorValue(color) < depth
  if (isInPalette) return color

  const cache = nearestColorCaches[depth]
  const cached = cache.get(color)
  if (cached !== undefined) return cached

  const rgb = isRgb(color) ? color : standardColor(colorValue(color))
  const nearest = paletteColor(nearestIndex(rgb, depth))
  if (cache.size >= MAX_CACHED_COLORS) cache.clear()
  cache.set(color, nearest)
  return nearest
}

/** Each ASCII character, and the symbols of wtx's own interface that it stands in for. */
const SYMBOLS_BY_ASCII = {
  '-': '─═–—',
  '=': '━',
  '|': '│┃║┊┆',
  '+': '┌┐└┘├┤┬┴┼╭╮╰╯✓',
  '>': '▶▸❯›→↪',
  '<': '‹←',
  '^': '↑',
  o: '☐',
  v: '▾↓',
  '*': '●•◦◆◌',
  x: '✗×☑',
  '.': '·…',
  '#': '■',
}

const ASCII_BY_SYMBOL = new Map<string, string>()
for (const [ascii, symbols] of Object.entries(SYMBOLS_BY_ASCII)) {
  for (const symbol of symbols) ASCII_BY_SYMBOL.set(symbol, ascii)
}

/** Returns ASCII that fills the `width` cells of one character. An ASCII letter loses any combining characters. */
export function toAscii(cluster: string, width: number): string {
  const first = cluster[0]!
  // Every character below DEL is ASCII.
  const fallback = first < DEL ? first : '?'
  return (ASCII_BY_SYMBOL.get(cluster) ?? fallback).padEnd(width, '?')
}

/** xterm's 256 colours: what an index is taken to mean when neither a scheme nor the host says. */
import { colorValue, rgbColor, type Color } from './style.ts'

const BASIC = [
  0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5, 0x7f7f7f, 0xff0000, 0x00ff00,
  0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
]
const CUBE = [0, 95, 135, 175, 215, 255]

const channelsOf = (color: Color): [number, number, number] => [(color >> 16) & 255, (color >> 8) & 255, color & 255]

export const fromChannels = ([red = 0, green = 0, blue = 0]: readonly number[]): Color =>
  rgbColor((red << 16) | (green << 8) | blue)

export function standardColor(index: number): Color {
  if (index < 16) return rgbColor(BASIC[index]!)
  if (index >= 232) return rgbColor((8 + (index - 232) * 10) * 0x010101)
  return fromChannels([36, 6, 1].map((step) => CUBE[Math.floor((index - 16) / step) % 6]!))
}

const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, at) => from + at)

/** The index nearest to an RGB colour. Of 256, the first 16 are passed over, since themes change them. */
export function nearestIndex(color: Color, count: 16 | 256): number {
  const channels = channelsOf(color)
  const level = (value: number): number => (value < 48 ? 0 : value < 115 ? 1 : Math.floor((value - 35) / 40))
  const inCube = 16 + 36 * level(channels[0]) + 6 * level(channels[1]) + level(channels[2])
  const grey = 232 + Math.min(23, Math.max(0, Math.round(((channels[0] + channels[1] + channels[2]) / 3 - 8) / 10)))
  const distance = (index: number): number =>
    channelsOf(standardColor(index)).reduce((sum, value, at) => sum + (value - channels[at]!) ** 2, 0)
  return (count === 16 ? range(0, 16) : [inCube, grey]).reduce((best, index) =>
    distance(index) < distance(best) ? index : best,
  )
}

/** `share` of the way from one RGB colour to another. */
export function blend(from: Color, to: Color, share: number): Color {
  const target = channelsOf(to)
  return fromChannels(channelsOf(from).map((value, at) => Math.round(value + (target[at]! - value) * share)))
}

/** As terminals report a colour: `rgb:rrrr/gggg/bbbb`. */
export function toXColor(color: Color): string {
  return `rgb:${colorValue(color).toString(16).padStart(6, '0').replace(/../g, '$&$&/').slice(0, -1)}`
}

export function parseXColor(text: string): Color | undefined {
  const parts = /^rgba?:([\da-f]{1,4})\/([\da-f]{1,4})\/([\da-f]{1,4})/i.exec(text)?.slice(1)
  return parts && fromChannels(parts.map((part) => Math.round((parseInt(part, 16) * 255) / (16 ** part.length - 1))))
}

/**
 * Arithmetic on RGB colours, and xterm's palette of 256, which says what an index means when neither a colour scheme
 * nor the host terminal does. The palette has 16 basic colours, then a 6×6×6 colour cube, then 24 greys.
 */
import { clamp } from './geometry.ts'
import { channelsOf, rgbColor, type Color } from './style.ts'

/** Black, red, green, yellow, blue, magenta, cyan and white, and then the bright form of each. */
const BASIC_COLORS = [
  0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5, 0x7f7f7f, 0xff0000, 0x00ff00,
  0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
]

const FIRST_CUBE_INDEX = 16
/** The values that each of red, green and blue can have in the cube. */
const CUBE_LEVELS = [0, 95, 135, 175, 215, 255]
const CUBE_SIDE = CUBE_LEVELS.length
/** How far the index moves for one level of red, of green and of blue. */
const CUBE_STRIDES = [CUBE_SIDE * CUBE_SIDE, CUBE_SIDE, 1]

const FIRST_GREY_INDEX = 232
const GREY_COUNT = 24
const DARKEST_GREY = 8
const GREY_STEP = 10

const MAX_CHANNEL = 255

/** Makes an RGB colour from red, green and blue, each from 0 to 255. */
export function fromChannels([red = 0, green = 0, blue = 0]: readonly number[]): Color {
  return rgbColor((red << 16) | (green << 8) | blue)
}

/** Returns the RGB colour that xterm gives a palette index. */
export function standardColor(index: number): Color {
  if (index < FIRST_CUBE_INDEX) return rgbColor(BASIC_COLORS[index]!)
  if (index >= FIRST_GREY_INDEX) {
    const grey = DARKEST_GREY + (index - FIRST_GREY_INDEX) * GREY_STEP
    return fromChannels([grey, grey, grey])
  }
  const cubeOffset = index - FIRST_CUBE_INDEX
  return fromChannels(CUBE_STRIDES.map((stride) => CUBE_LEVELS[Math.floor(cubeOffset / stride) % CUBE_SIDE]!))
}

/** Returns the index nearest to an RGB colour. In a palette of 256 it avoids the basic colours, which themes change. */
export function nearestIndex(color: Color, paletteSize: 16 | 256): number {
  const channels = channelsOf(color)
  const candidates =
    paletteSize === 16 ? [...BASIC_COLORS.keys()] : [nearestCubeIndex(channels), nearestGreyIndex(channels)]
  const squaredDistance = (index: number): number =>
    channelsOf(standardColor(index)).reduce((sum, value, channel) => sum + (value - channels[channel]!) ** 2, 0)
  return candidates.reduce((best, index) => (squaredDistance(index) < squaredDistance(best) ? index : best))
}

function nearestCubeIndex(channels: readonly number[]): number {
  const offsets = channels.map((value, channel) => nearestCubeLevel(value) * CUBE_STRIDES[channel]!)
  return offsets.reduce((sum, offset) => sum + offset, FIRST_CUBE_INDEX)
}

/** Returns the index in `CUBE_LEVELS` of the level nearest to a channel's value. A tie goes to the brighter. */
function nearestCubeLevel(value: number): number {
  let level = 0
  while (level + 1 < CUBE_SIDE && value >= (CUBE_LEVELS[level]! + CUBE_LEVELS[level + 1]!) / 2) level++
  return level
}

function nearestGreyIndex([red, green, blue]: readonly [number, number, number]): number {
  const average = (red + green + blue) / 3
  return FIRST_GREY_INDEX + clamp(Math.round((average - DARKEST_GREY) / GREY_STEP), 0, GREY_COUNT - 1)
}

/** Mixes two RGB colours. A `share` of 0 gives `from`, and 1 gives `to`. */
export function blend(from: Color, to: Color, share: number): Color {
  const target = channelsOf(to)
  return fromChannels(channelsOf(from).map((value, channel) => Math.round(value + (target[channel]! - value) * share)))
}

/** Writes a colour in the X11 form that terminals report, with 16 bits to a channel: `rgb:ffff/8080/0000`. */
export function toXColor(color: Color): string {
  const channels = channelsOf(color).map((value) => value.toString(16).padStart(2, '0').repeat(2))
  return `rgb:${channels.join('/')}`
}

const X_CHANNEL = String.raw`([\da-f]{1,4})`
/** Matches `rgb:ff/80/00`, and the first three channels of `rgba:ffff/8080/0000/ffff`. */
const X_COLOR = new RegExp(`^rgba?:${X_CHANNEL}/${X_CHANNEL}/${X_CHANNEL}`, 'i')

/** Reads a colour in the X11 form, in which a channel has from one to four hexadecimal digits. */
export function parseXColor(text: string): Color | undefined {
  const match = X_COLOR.exec(text)
  if (!match) return undefined
  const channels = match.slice(1).map((digits) => {
    const fullScale = 16 ** digits.length - 1
    return Math.round((parseInt(digits, 16) * MAX_CHANNEL) / fullScale)
  })
  return fromChannels(channels)
}

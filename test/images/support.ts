/** Small pictures in each protocol, and a terminal to print them on. */
import { PNG } from 'pngjs'
import { onTestFinished } from 'vitest'
import { takeTiles } from '../../src/render/pictures/cells.ts'
import { Terminal } from '../../src/terminal/terminal.ts'
import { Grid } from '../../src/text/grid.ts'
import { Surface } from '../../src/text/surface.ts'

export const ORANGE = [255, 128, 0]
export const TEAL = [0, 153, 153]

/** `colorAt` is a colour, or gives one for each pixel. A colour is red, green, blue and perhaps alpha. */
export function pixels(width, height, colorAt) {
  const data = Buffer.alloc(width * height * 4, 255)
  for (let index = 0; index < width * height; index++) {
    data.set(Array.isArray(colorAt) ? colorAt : colorAt(index % width, Math.floor(index / width)), index * 4)
  }
  return data
}

export const png = (width, height, colorAt = ORANGE) =>
  PNG.sync.write({ width, height, data: pixels(width, height, colorAt) })

/** A picture that compresses as badly as a photograph. It is the same at every call. */
export function noisyPng(width, height) {
  let seed = 1
  function nextByte() {
    seed = (seed * 48271) % 0x7fffffff
    return seed & 0xff
  }
  return png(width, height, () => [nextByte(), nextByte(), nextByte()])
}

/** The height must be a multiple of 6. */
export function sixel(width, height, color = ORANGE) {
  const percents = color.map((channel) => Math.round(channel / 2.55)).join(';')
  const bands = Array(height / 6).fill(`!${width}~`)
  return `\x1bPq#1;2;${percents}#1${bands.join('-')}\x1b\\`
}

export const kitty = (keys, data = '') => `\x1b_G${keys};${Buffer.from(data).toString('base64')}\x1b\\`

export const iterm = (file, args = '') => `\x1b]1337;File=inline=1${args}:${file.toString('base64')}\x07`

/** A terminal whose cells are 10 by 20 pixels. In place of a program, it has a list of the replies to one. */
export function openTerminal(size = { cols: 10, rows: 5 }) {
  const terminal = new Terminal(size, { historySize: 100, colors: () => ({}), enclosing: () => [] })
  onTestFinished(() => terminal.dispose())
  const replies = []
  const faults = []
  terminal.replies.write = (text) => replies.push(text)
  terminal.on('fault', (error) => faults.push(error.message))

  function draw() {
    const grid = new Grid(terminal.screen)
    terminal.draw(new Surface(grid))
    return grid
  }
  return {
    terminal,
    replies,
    faults,
    draw,
    feed(output) {
      terminal.feed(output)
      terminal.settle()
    },
    /** The screen as text, without empty rows at its end. A tile shows as a letter: A for its picture's first row. */
    map() {
      const grid = draw()
      const tiles = takeTiles(grid)
      const cellText = (index) =>
        tiles?.has(index) ? String.fromCharCode(65 + tiles.get(index).row) : grid.textAt(index)
      const rowText = (y) => Array.from({ length: grid.cols }, (_, x) => cellText(y * grid.cols + x)).join('')
      const rows = Array.from({ length: grid.rows }, (_, y) => rowText(y).trimEnd())
      return rows.join('|').replace(/\|+$/, '')
    },
  }
}

/** A PNG file that is whole, so that only decoding it shows that its pixels are damaged. */
export function damagedPng(width, height) {
  const file = png(width, height)
  const dataStart = file.indexOf('IDAT') + 4
  return file.fill(0xff, dataStart, dataStart + 4)
}

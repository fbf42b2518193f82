/** Real terminals on a virtual X display, and the pixels that they show. Everything ends with the test. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import { scratch } from './wtx.ts'

const SCREEN = { width: 1200, height: 700 }
const DISPLAY_DESCRIPTOR = 3

/** Xvfb keeps its screen in an XWD file: a header, a list of colours, and then blue, green, red and a spare byte. */
const XWD = { headerSizeOffset: 0, colorCountOffset: 76, bytesPerColor: 12, bytesPerPixel: 4 }
/** Sixel gives each channel in whole percent, and img2sixel keeps only five bits of it. */
const CHANNEL_TOLERANCE = 10

/** Each terminal's command line, up to the program that it runs. xterm is wider than the area that it admits to. */
const TERMINALS = {
  xterm: ['xterm', '-ti', 'vt340', '-fa', 'DejaVu Sans Mono', '-fs', '11', '-geometry', '120x30+0+0', '-e'],
  kitty: [
    ...['kitty', '--config', 'NONE', '-o', 'update_check_interval=0', '-o', 'remember_window_size=no'],
    ...['-o', 'initial_window_width=120c', '-o', 'initial_window_height=30c'],
  ],
}

function startUntilTestEnds(program, args, options) {
  const child = spawn(program, args, options)
  const exited = once(child, 'exit')
  const stop = async () => {
    child.kill('SIGTERM')
    await exited
  }
  onTestFinished(stop)
  return { child, stop }
}

/** The number of pixels of a colour, and the rectangle that they fill. */
function findColor(xwd, [red, green, blue]) {
  const start = xwd.readUInt32BE(XWD.headerSizeOffset) + xwd.readUInt32BE(XWD.colorCountOffset) * XWD.bytesPerColor
  const isNear = (offset, value) => Math.abs(xwd[offset] - value) <= CHANNEL_TOLERANCE
  let count = 0
  let left = Infinity
  let top = Infinity
  let right = -1
  let bottom = -1
  for (let y = 0; y < SCREEN.height; y++) {
    for (let x = 0; x < SCREEN.width; x++) {
      const offset = start + (y * SCREEN.width + x) * XWD.bytesPerPixel
      if (!isNear(offset, blue) || !isNear(offset + 1, green) || !isNear(offset + 2, red)) continue
      count++
      left = Math.min(left, x)
      top = Math.min(top, y)
      right = Math.max(right, x)
      bottom = Math.max(bottom, y)
    }
  }
  return count === 0 ? { count } : { count, left, top, width: right - left + 1, height: bottom - top + 1 }
}

export async function startDisplay() {
  const folder = scratch()
  const args = ['-displayfd', `${DISPLAY_DESCRIPTOR}`, '-fbdir', folder, '-nolisten', 'tcp', '-noreset']
  const { child } = startUntilTestEnds('Xvfb', [...args, '-screen', '0', `${SCREEN.width}x${SCREEN.height}x24`], {
    stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
  })
  const [number] = await once(child.stdio[DISPLAY_DESCRIPTOR], 'data')
  const displayEnv = { DISPLAY: `:${String(number).trim()}`, LIBGL_ALWAYS_SOFTWARE: '1' }

  return {
    /** Runs a command in `xterm` or `kitty`. Returns a function that closes the terminal. */
    open(terminal, argv, { cwd, env }) {
      const [program, ...options] = TERMINALS[terminal]
      const spawnOptions = { cwd, env: { ...env, ...displayEnv }, stdio: 'ignore' }
      return startUntilTestEnds(program, [...options, ...argv], spawnOptions).stop
    },
    /** Where a colour, given as red, green and blue, is on the screen now. */
    find: (color) => findColor(readFileSync(join(folder, 'Xvfb_screen0')), color),
  }
}

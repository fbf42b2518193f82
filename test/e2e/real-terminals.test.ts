/** Pictures from end to end: a program draws in a pane, and the pixels of a real terminal are checked. */
import { describe, expect, test } from 'vitest'
import { iterm, kitty, ORANGE, png, sixel, TEAL } from '../images/support.ts'
import { missing } from '../support/programs.ts'
import { startDisplay } from '../support/real-terminals.ts'
import { LAUNCHER, startWtx } from '../support/wtx.ts'

const WIDTH = 120
const HEIGHT = 60
/** What a whole picture looks like on the screen: a full rectangle of its own size. */
const WHOLE = { count: WIDTH * HEIGHT, width: WIDTH, height: HEIGHT }
const NOTHING = { count: 0 }
const VIOLET = [153, 51, 204]
/** Reading the screen is slow, and so is a terminal that draws with no graphics card. */
const PATIENTLY = { timeout: 60_000, interval: 200 }
const TEST_TIMEOUT_MS = 240_000

const FILES = {
  sixel: sixel(WIDTH, HEIGHT, ORANGE),
  kitty: `${kitty('a=T,f=100', png(WIDTH, HEIGHT, TEAL))}\n`,
  iterm: `${iterm(png(WIDTH, HEIGHT, VIOLET))}\n`,
  'orange.png': png(WIDTH, HEIGHT, ORANGE),
  'teal.png': png(WIDTH, HEIGHT, TEAL),
  'violet.png': png(WIDTH, HEIGHT, VIOLET),
  'wide.png': png(2000, HEIGHT, ORANGE),
  // This waits until the pane has the host's size in pixels, in place of the size that is assumed at first.
  'await-size': `while printf '\\033[16t'; read -rsd t reply; [ "$reply" = $'\\033[6;20;10' ]; do sleep 0.1; done`,
}

async function startInTerminal(terminal) {
  const display = await startDisplay()
  const wtx = startWtx({ files: FILES })
  const open = (...args) =>
    display.open(terminal, [process.execPath, LAUNCHER, ...args], { cwd: wtx.home, env: wtx.env })
  const close = open()
  await expect.poll(wtx.text, PATIENTLY).toContain('$')
  await wtx.type('. ./await-size; clear')
  const pixelsOf = (color) => expect.poll(() => display.find(color), PATIENTLY)
  return { wtx, display, open, close, pixelsOf }
}

// kitty's icat needs ImageMagick's `identify`.
const lacksPrograms = missing('Xvfb', 'xterm', 'kitty', 'img2sixel', 'chafa', 'identify')

describe.skipIf(lacksPrograms).each(['xterm', 'kitty'])('in %s', { timeout: TEST_TIMEOUT_MS }, (terminal) => {
  test('each protocol draws its picture, pixel for pixel, and so do the usual programs', async () => {
    const { wtx, pixelsOf } = await startInTerminal(terminal)
    await wtx.type('cat sixel kitty iterm')
    for (const color of [ORANGE, TEAL, VIOLET]) await pixelsOf(color).toMatchObject(WHOLE)

    await wtx.type('clear')
    for (const color of [ORANGE, TEAL, VIOLET]) await pixelsOf(color).toEqual(NOTHING)

    await wtx.type('img2sixel orange.png')
    // On a busy machine icat can throw away the answer to its own query, in any terminal, and then it fails.
    await wtx.type('until kitty +kitten icat --detection-timeout 3 teal.png; do :; done')
    for (const color of [ORANGE, TEAL]) await pixelsOf(color).toMatchObject(WHOLE)

    for (const format of ['sixels', 'kitty', 'iterm']) {
      await wtx.type('clear')
      await pixelsOf(VIOLET).toEqual(NOTHING)
      await wtx.type(`chafa --format ${format} --size 20x5 violet.png`)
      await pixelsOf(VIOLET).toSatisfy(({ count }) => count > WHOLE.count)
    }
  })

  test('a picture scrolls, goes under a floating pane, comes back, and stays in its pane', async () => {
    const { wtx, display, open, close, pixelsOf } = await startInTerminal(terminal)
    await wtx.type('seq 8; cat sixel')
    await pixelsOf(ORANGE).toMatchObject(WHOLE)
    const { top } = display.find(ORANGE)
    await wtx.type(String.raw`printf '\033[3S'`)
    await pixelsOf(ORANGE).toSatisfy((found) => found.top < top && found.count === WHOLE.count)

    await wtx.ok('-w', '1', 'new-tab')
    await pixelsOf(ORANGE).toEqual(NOTHING)
    await wtx.act('prevTab')
    await pixelsOf(ORANGE).toMatchObject(WHOLE)

    await close()
    await pixelsOf(ORANGE).toEqual(NOTHING)
    await wtx.ok('restart-server')
    open('-w', '1', 'attach')
    await pixelsOf(ORANGE).toMatchObject(WHOLE)

    await wtx.type('clear; seq 10; img2sixel wide.png')
    await pixelsOf(ORANGE).toSatisfy(({ count, width }) => width > 1000 && count === width * HEIGHT)
    const whole = display.find(ORANGE)
    await wtx.ok('-w', '1', 'popup', '--noWait')
    await pixelsOf(ORANGE).toSatisfy(({ count, width }) => width === whole.width && count < whole.count / 2)
    await wtx.act('closePane')
    await pixelsOf(ORANGE).toEqual(whole)

    await wtx.ok('-w', '1', 'split-pane', '-V')
    await pixelsOf(ORANGE).toSatisfy(({ count, width }) => width <= whole.width / 2 && count === width * HEIGHT)
  })
})

import { deflateSync } from 'node:zlib'
import fc from 'fast-check'
import jpeg from 'jpeg-js'
import { describe, expect, test } from 'vitest'
import { pictureFromFile } from '../../src/images/file-formats.ts'
import { decodePicture } from '../../src/images/thread/decode.ts'
import { JOBS } from '../../src/images/thread/render.ts'
import { decodeSixel } from '../../src/images/thread/sixel.ts'
import { diffFrames } from '../../src/render/diff.ts'
import { Host } from '../../src/render/host.ts'
import { PictureLayer } from '../../src/render/pictures/picture-layer.ts'
import { SixelRuler } from '../../src/terminal/graphics/sixel.ts'
import { Surface } from '../../src/text/surface.ts'
import { damagedPng, iterm, kitty, noisyPng, openTerminal, ORANGE, pixels, png, sixel, TEAL } from './support.ts'

const SIZE = { cols: 40, rows: 12 }
const CELL_SIZE_REPLY = '\x1b[6;20;10t'
const KITTY_REPLY = '\x1b_Gi=31;OK\x1b\\'
const SIXEL_REPLY = '\x1b[?62;4;22c'
const REPLIES = { kitty: [CELL_SIZE_REPLY, KITTY_REPLY], sixel: [CELL_SIZE_REPLY, SIXEL_REPLY], blocks: [] }
/** What starts a picture's data in each protocol. */
const PICTURE_DATA = { kitty: /a=t,/g, sixel: /\x1bP0;1;0q/g }

function hostThatReplied(replies, size = SIZE) {
  const host = new Host({ TERM: 'xterm-256color', COLORTERM: 'truecolor' })
  for (const reply of replies) {
    host.graphics.recordDeviceAttributes(reply)
    host.graphics.recordReply(reply, size)
  }
  return host
}

/** A pane, a client that shows it, and a second terminal that stands for the client's host. */
function openClient(protocol) {
  const pane = openTerminal(SIZE)
  const screen = openTerminal(SIZE)
  screen.feed('\x1b[?1049h')
  const host = hostThatReplied(REPLIES[protocol])
  const jobs = []
  let isFrameWanted = false
  const runJob = async (name, input) => {
    jobs.push(name)
    return JOBS[name](input)
  }
  const layer = new PictureLayer(host, runJob, () => {
    isFrameWanted = true
  })
  let shown

  function frame({ overlay, hasCaughtUp = true } = {}) {
    const grid = pane.draw()
    if (overlay) new Surface(grid).sub(overlay).fill({}, 'o')
    layer.resolveTiles(grid)
    const next = { grid, cursor: undefined }
    const text = diffFrames(shown, next, host, (writer, erased) => layer.paint(writer, { ...erased, hasCaughtUp }))
    shown = next
    screen.feed(text)
    return text
  }

  /** Draws frames until nothing is left to do, and returns them. */
  async function frames(options?) {
    const texts = []
    do {
      isFrameWanted = false
      texts.push(frame(options))
      await new Promise(setImmediate)
    } while (isFrameWanted || layer.hasMoreToSend)
    return texts
  }
  const sent = async (options?) => (await frames(options)).join('')
  /** The host's screen as text, with `|` between rows and `#` for each cell of a picture. */
  const map = () => screen.map().replace(/[A-Z]/g, '#')
  function forgetFrame() {
    shown = undefined
  }
  return { pane, host, layer, jobs, frame, frames, sent, map, forgetFrame }
}

describe.each(['kitty', 'sixel'])('on a host with %s', (protocol) => {
  test('a picture is sent once, however the text around it changes', async () => {
    const { pane, sent, map } = openClient(protocol)
    pane.feed(` ${sixel(30, 36)}`)
    expect((await sent()).match(PICTURE_DATA[protocol])).toHaveLength(1)
    pane.feed('\x1b[H❯\x1b[5Gx\x1b[4Hy')
    expect(await sent()).not.toMatch(/\x1b[P_]/)
    expect(map()).toBe('❯###x| ###||y')
  })

  test('a picture goes under an overlay, and comes back', async () => {
    const { pane, sent, map } = openClient(protocol)
    pane.feed(sixel(50, 60))
    await sent({ overlay: { x: 1, y: 1, cols: 2, rows: 5 } })
    expect(map()).toBe('#####|#oo##|#oo##| oo| oo| oo')
    await sent()
    expect(map()).toBe('#####|#####|#####')
  })

  test('a picture is drawn again after the screen has been cleared, without being decoded again', async () => {
    const { pane, sent, map, jobs, forgetFrame } = openClient(protocol)
    pane.feed(sixel(30, 36))
    await sent()
    forgetFrame()
    await sent()
    expect({ map: map(), jobs }).toEqual({ map: '###|###', jobs: ['render'] })
  })

  test('a large picture goes in small batches, and text goes on while the host is behind', async () => {
    const { pane, frame, frames, map } = openClient(protocol)
    pane.feed(iterm(noisyPng(400, 160)))
    frame()
    await new Promise(setImmediate)
    expect(frame().length).toBeLessThan(40_000)
    pane.feed('\r\nx')
    expect(frame({ hasCaughtUp: false })).toBe('\x1b[9;1Hx')
    await frames()
    expect(map()).toBe(`${'#'.repeat(40)}|`.repeat(8) + 'x')
  })

  test('a film keeps its last picture up, and skips those that it has no time for', async () => {
    const { pane, frame, sent, map, jobs } = openClient(protocol)
    pane.feed(sixel(30, 36))
    await sent()
    for (let count = 0; count < 10; count++) {
      pane.feed(`\x1b[H${sixel(30, 36, TEAL)}`)
      frame()
      expect(map()).toBe('###|###')
    }
    await sent()
    expect(jobs).toHaveLength(3)
  })
})

test('a picture that scrolls on a host with kitty graphics is only placed again', async () => {
  const { pane, sent, map } = openClient('kitty')
  pane.feed(sixel(30, 36))
  await sent()
  pane.feed('\x1b[S')
  expect(await sent()).not.toMatch(PICTURE_DATA.kitty)
  expect(map()).toBe('###')
})

test('sixel is taken off a host with spaces, since xterm keeps it under cells that are only erased', async () => {
  const { pane, sent } = openClient('sixel')
  pane.feed(sixel(30, 18))
  await sent()
  pane.feed('\x1b[2J')
  expect(await sent()).toBe('\x1b[1;1H   ')
})

test.each([
  // xterm keeps only 16 sixel pictures, and loses the others while its window is hidden.
  ['XTerm(379)', 17],
  ['foot(1.13.1)', 0],
])('%s is sent %i of 17 sixel pictures again when it gets the focus back', async (name, count) => {
  const { pane, host, layer, sent } = openClient('sixel')
  host.name = name
  pane.feed(iterm(png(10, 20)).repeat(17))
  await sent()
  layer.noteFocus(false)
  layer.noteFocus(true)
  expect((await sent()).match(PICTURE_DATA.sixel) ?? []).toHaveLength(count)
})

test('the last row of a host with sixel gets half blocks, so that it does not scroll', async () => {
  const { pane, sent, map } = openClient('sixel')
  pane.feed(`top\x1b[11H${iterm(png(20, 40, (_, y) => (y < 30 ? ORANGE : TEAL)))}`)
  await sent()
  expect(map()).toBe(`top${'|'.repeat(10)}##|▀▀`)
})

test('any other host gets half blocks, and no colour where the picture is transparent', async () => {
  const { pane, sent } = openClient('blocks')
  const upperColorAt = (x) => (x < 10 ? ORANGE : [0, 0, 0, 0])
  const colorAt = (x, y) => (y < 10 ? upperColorAt(x) : TEAL)
  pane.feed(iterm(png(20, 20, colorAt)))
  expect(await sent()).toContain('\x1b[38;2;255;128;0m\x1b[48;2;0;153;153m▀\x1b[38;2;0;153;153m\x1b[49m▄')
})

test('a picture that cannot be decoded says so in its cells, in whole words', async () => {
  const { pane, sent, map } = openClient('kitty')
  pane.feed(iterm(damagedPng(150, 80)))
  await sent()
  expect(map()).toMatch(/^\[the picture *\|cannot be *\|shown:/)
})

test('the address of a tile never reaches the host, even when its picture has gone', async () => {
  const { pane, sent, jobs } = openClient('kitty')
  pane.feed(kitty('a=T,f=100', png(30, 36)) + kitty('a=d'))
  expect(await sent()).not.toContain('wtx-picture')
  expect(jobs).toEqual([])
})

describe('what a host can do', () => {
  const cell = { width: 10, height: 20 }
  test.each([
    ['both protocols', [SIXEL_REPLY, KITTY_REPLY, CELL_SIZE_REPLY], { protocol: 'kitty', cell }],
    ["only its window's size", [SIXEL_REPLY, '\x1b[4;244;404t'], { protocol: 'sixel', cell, colorCount: 256 }],
    ['few colours', [SIXEL_REPLY, '\x1b[?1;0;16S', '\x1b[?2;0;400;240S'], { protocol: 'sixel', cell, colorCount: 16 }],
    ['no size', [SIXEL_REPLY, KITTY_REPLY, '\x1b[6;0;0t'], { protocol: 'blocks' }],
    ['a model number of 4', ['\x1b[?4;6c', CELL_SIZE_REPLY], { protocol: 'blocks' }],
  ])('follows from replies that give %s', (_, replies, output) => {
    expect(hostThatReplied(replies).graphics.output(0)).toMatchObject(output)
  })

  test.each(['sixel', 'blocks'])('is held down to %s by the setting pictureOutput', (preference) => {
    const { graphics } = hostThatReplied([SIXEL_REPLY, KITTY_REPLY, CELL_SIZE_REPLY])
    expect(graphics.output(0, preference).protocol).toBe(preference)
  })

  test('is measured with a ruler in an xterm that is wider than it admits', () => {
    const size = { cols: 140, rows: 24 }
    const { graphics } = hostThatReplied([SIXEL_REPLY])
    // xterm reports at most 1000 pixels, so wtx draws an empty picture 900 wide. The cursor then moves 100 columns.
    expect(graphics.recordReply('\x1b[?2;0;1000;456S', size)).toContain('"1;1;900;1')
    graphics.recordReply('\x1b[?1;101;1R', size)
    expect(graphics.cellSize).toEqual({ width: 9, height: 19 })
  })
})

describe('decoding', () => {
  const rgb = Buffer.from([...ORANGE, ...ORANGE])
  const size = { width: 2, height: 1 }
  test.each([
    ['PNG', pictureFromFile(Buffer.concat([png(2, 1), Buffer.from('and more')]))],
    ['JPEG', pictureFromFile(jpeg.encode({ ...size, data: pixels(2, 1, ORANGE) }, 100).data)],
    ['RGB', { ...size, format: 'rgb', bytes: rgb }],
    ['deflated RGB', { ...size, format: 'rgb', bytes: deflateSync(rgb), isDeflated: true }],
    ['sixel', { ...size, format: 'sixel', bytes: Buffer.from('#1;2;100;50;0#1@@') }],
  ])('%s gives its pixels', (_, picture) => {
    const near = (value) => expect.closeTo(value, -1)
    expect([...decodePicture(picture).data]).toEqual([...ORANGE, 255, ...ORANGE, 255].map(near))
  })

  test('stops inflating at the size that the picture claims', () => {
    const bomb = { ...size, format: 'rgba', bytes: deflateSync(Buffer.alloc(2 ** 20)), isDeflated: true }
    expect(() => decodePicture(bomb)).toThrow(/larger than/)
  })

  test("refuses a PNG file's second header", () => {
    const file = png(2, 1)
    // A PNG file's signature takes 8 bytes, and its header ends at byte 33.
    const twoHeaders = Buffer.concat([file.subarray(0, 33), file.subarray(8)])
    expect(() => decodePicture(pictureFromFile(twoHeaders))).toThrow('two headers')
  })

  test('finds no pixel of a sixel picture outside the size that was measured', () => {
    const token = fc.constantFrom('~', '@', '?', 'O', '!7~', '!12B', '$', '-', '#2', '#3;2;10;20;30', '\n')
    fc.assert(
      fc.property(fc.array(token), (tokens) => {
        const body = Buffer.from(tokens.join(''))
        const ruler = new SixelRuler()
        ruler.read(body, 0, body.length)
        const { width, data } = decodeSixel(body)
        const isOutside = (pixel) => pixel % width >= ruler.width || Math.floor(pixel / width) >= ruler.height
        expect(data.findIndex((byte, offset) => byte !== 0 && isOutside(offset >> 2))).toBe(-1)
      }),
    )
  })
})

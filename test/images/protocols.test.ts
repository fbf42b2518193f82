import { execFileSync } from 'node:child_process'
import { existsSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { deflateSync } from 'node:zlib'
import fc from 'fast-check'
import { encode as encodeJpeg } from 'jpeg-js'
import { describe, expect, test } from 'vitest'
import { pictureFromFile } from '../../src/images/file-formats.ts'
import { Failure } from '../../src/base/errors.ts'
import { CellReader } from '../../src/ui/copy/cell-reader.ts'
import { scratch } from '../support/wtx.ts'
import { iterm, kitty, openTerminal, ORANGE, pixels, png, sixel } from './support.ts'

/** Three columns by two rows. */
const FILE = png(30, 36)
const BASE64 = FILE.toString('base64')
const SIXEL = sixel(30, 36)

/** The screen as text, with `|` between rows. A picture shows as A in its first row, B in its second, and so on. */
function mapAfter(output, size?) {
  const pane = openTerminal(size)
  pane.feed(output)
  return pane.map()
}

test.each([
  ['sixel', SIXEL, 'AAA|BBB|x'],
  ['sixel on the alternate screen', `\x1b[?1049h${SIXEL}`, 'AAA|xBB'],
  ['sixel in mode 8452', `\x1b[?8452h${SIXEL}`, 'AAA|BBBx'],
  ['sixel in mode 80', `\x1b[?80h\x1b[4H${SIXEL}`, 'AAA|BBB||x'],
  ['sixel that states its size', '\x1bPq"1;1;20;20#0~\x1b\\', 'AA|x'],
  ['a cancelled sixel', '\x1bPq#0!30~\x18', 'x'],
  ['a kitty PNG', kitty('a=T,f=100', FILE), 'AAA|BBBx'],
  ['a deflated kitty PNG', kitty('a=T,f=100,o=z', deflateSync(FILE)), 'AAA|BBBx'],
  ['kitty pixels', kitty('a=T,s=20,v=20', pixels(20, 20, ORANGE)), 'AAx'],
  ['kitty chunks', kitty('a=T,f=100,m=1', FILE.subarray(0, 10)) + kitty('m=0', FILE.subarray(10)), 'AAA|BBBx'],
  ['a kitty picture with a size', kitty('a=T,f=100,c=5,r=1', FILE), 'AAAAAx'],
  ['a kitty picture with only a width', kitty('a=T,f=100,c=5', FILE), 'AAAAA|BBBBB|CCCCCx'],
  ['part of a kitty picture', kitty('a=T,f=100,x=10,h=20', FILE), 'AAx'],
  ['a kitty picture that keeps the cursor', kitty('a=T,f=100,C=1', FILE), 'xAA|BBB'],
  ['a kitty picture behind text', `ab\r${kitty('a=T,f=100,z=-1', FILE)}`, 'abA|BBBx'],
  ['a kitty picture that is placed later', kitty('f=100,i=1', FILE) + '-' + kitty('a=p,i=1'), '-AAA| BBBx'],
  ['a kitty placement that moves', kitty('a=T,f=100,i=1,p=1,C=1', FILE) + '\n\n' + kitty('a=p,i=1,p=1'), '||AAA|BBBx'],
  ['an iTerm2 picture', iterm(FILE), 'AAA|BBBx'],
  ['an iTerm2 picture with a width', iterm(FILE, ';width=50%'), 'AAAAA|BBBBB|CCCCCx'],
  ['a stretched iTerm2 picture', iterm(FILE, ';width=4;height=20px;preserveAspectRatio=0'), 'AAAAx'],
  ['an iTerm2 picture that is wider than the pane', iterm(png(200, 40)), 'AAAAAAAAAA|x'],
  [
    'an iTerm2 picture in parts',
    ['MultipartFile=inline=1', `FilePart=${BASE64.slice(0, 9)}`, `FilePart=${BASE64.slice(9)}`, 'FileEnd']
      .map((part) => `\x1b]1337;${part}\x07`)
      .join(''),
    'AAA|BBBx',
  ],
  ['an iTerm2 download', `\x1b]1337;File=name=YQ==:${BASE64}\x07`, 'x'],
])('%s takes its cells, and leaves the cursor where programs expect it', (_, output, expected) => {
  expect(mapAfter(`${output}x`)).toBe(expected)
})

test('Unicode placeholders show a virtual placement, and take what they leave out from the left', () => {
  // The colour of a placeholder names its picture. Its accents give a row and then a column: U+0305 is 0, U+030D is 1.
  const cell = '\u{10eeee}'
  const rows = `\x1b[38;5;7m${cell}\u0305${cell}${cell}\r\n${cell}\u030d\u0305${cell}\x1b[38;5;8m${cell}x`
  expect(mapAfter(kitty('a=T,f=100,i=7,U=1,c=3,r=2', FILE) + rows)).toBe('AAA|BB x')
})

test('Unicode placeholders are spaces in captured and copied text', () => {
  const pane = openTerminal()
  pane.feed('a\u{10eeee}\u0305\u030d\u{10eeee}b\u{10eeee}\u0305')
  const snapshot = pane.terminal.snapshot()
  expect(snapshot.text(0, 0, {})).toBe('a  b\n')
  expect(new CellReader(snapshot, '').shortText({ start: { x: 0, y: 0 }, end: { x: 4, y: 0 } })).toBe('a  b')
})

describe('a picture belongs to its cells', () => {
  test.each([
    ['scrolls with the text', `${SIXEL}\n\n\nx`, 'BBB||||x'],
    ['scrolls the screen to make room', `a\r\nb\x1b[5H${SIXEL}`, '||AAA|BBB'],
    ['is cut at the right edge', `\x1b[9G${SIXEL}`, '        AA|        BB'],
    ['is erased by clear', `${SIXEL}\x1b[H\x1b[2J`, ''],
    ['is erased with its line', `${SIXEL}\x1b[1;2H\x1b[K`, 'A|BBB'],
    ['gives way to text', `${SIXEL}\x1b[1;2Hx`, 'AxA|BBB'],
    ['moves when lines are inserted', `${SIXEL}\x1b[H\x1b[L`, '|AAA|BBB'],
    ['is there again after a full-screen program', `${SIXEL}\x1b[?1049hx\x1b[?1049l`, 'AAA|BBB'],
    ['leaves no half of a wide character', `a漢字\x1b[3G${sixel(10, 6)}`, 'a A字'],
  ])('and %s', (_, output, expected) => {
    expect(mapAfter(output)).toBe(expected)
  })

  test('and is cut, not wrapped, in a narrower pane, and whole again in a wider one', () => {
    const pane = openTerminal()
    pane.feed(`  ${sixel(70, 36)}`)
    pane.terminal.resize({ cols: 4, rows: 5 })
    expect(pane.map()).toBe('  AA|  BB')
    pane.terminal.resize({ cols: 12, rows: 5 })
    expect(pane.map()).toBe('  AAAAAAA|  BBBBBBB')
  })

  test('and comes back from history', () => {
    const pane = openTerminal()
    pane.feed(`${SIXEL}\n\n\n\nx`)
    pane.terminal.resize({ cols: 10, rows: 7 })
    expect(pane.map()).toBe('AAA|BBB|||||x')
  })

  test('and is only spaces in captured text', () => {
    const pane = openTerminal()
    pane.feed(`${iterm(FILE)}x`)
    expect(pane.terminal.snapshot().text(0, 1, { ansi: true })).toBe('\n   x\n')
  })

  test('and is handed to the next daemon', () => {
    const old = openTerminal()
    old.feed(SIXEL + kitty('f=100,i=5', FILE))
    const state = JSON.parse(JSON.stringify(old.terminal.describe('restart')))
    old.terminal.dispose()
    const next = openTerminal()
    next.terminal.restore(state, { cause: 'restart', history: [] })
    next.feed(kitty('a=p,i=5'))
    expect(next.map()).toBe('AAA|BBB|AAA|BBB')
  })
})

test.each([
  ['d=a', 'text'],
  ['d=i,i=1', 'text AAA|     BBB'],
  ['d=i,i=1,p=9', 'AAAt AAA|BBB  BBB'],
  ['d=p,x=6,y=2', 'AAAt|BBB'],
  ['d=x,x=1', 'text AAA|     BBB'],
  ['d=z,z=3', 'AAAt|BBB'],
  ['d=r,x=2,y=9', 'AAAt|BBB'],
])('the kitty deletion %s uncovers the text', (keys, expected) => {
  const pictures = `text\r${kitty('a=T,f=100,i=1,C=1', FILE)}\x1b[6G${kitty('a=T,f=100,i=2,z=3', FILE)}`
  expect(mapAfter(pictures + kitty(`a=d,${keys}`))).toBe(expected)
})

test('deleting a picture that lay over another leaves a hole, until the lower one is placed again', () => {
  const pane = openTerminal()
  pane.feed(kitty('a=T,f=100,i=1,C=1', FILE) + kitty('a=T,f=100,i=2,c=1,r=1,C=1', FILE) + kitty('a=d,d=i,i=2'))
  expect(pane.map()).toBe(' AA|BBB')
  pane.feed(kitty('a=p,i=1'))
  expect(pane.map()).toBe('AAA|BBB')
})

test.each([
  ['the size in pixels', '\x1b[14t', ['\x1b[4;100;100t']],
  ["a cell's size", '\x1b[16t', ['\x1b[6;20;10t']],
  ['the colours and the area for sixel', '\x1b[?1;1S\x1b[?2;1S', ['\x1b[?1;0;256S', '\x1b[?2;0;100;100S']],
  ['an id for a number', kitty('f=100,I=4', FILE), ['\x1b_Gi=2147483648,I=4;OK\x1b\\']],
  [
    'that a file is cut short',
    kitty('f=100,i=1', FILE.subarray(0, -20)),
    ['\x1b_Gi=1;EINVAL:the file is cut short\x1b\\'],
  ],
  ['nothing, when quiet', kitty('f=100,i=1,q=1', FILE) + kitty('a=p,i=2,q=2'), []],
  [
    'that a freed image has gone',
    kitty('f=100,i=1,q=1', FILE) + kitty('a=d,d=I,i=1') + kitty('a=p,i=1'),
    ['\x1b_Gi=1;ENOENT:there is no such image\x1b\\'],
  ],
])('a program is told %s', (_, output, expected) => {
  const pane = openTerminal()
  pane.feed(output)
  expect(pane.replies).toEqual(expected)
})

test('a kitty query is answered after a moment, but still before the next question', async () => {
  const pane = openTerminal()
  pane.terminal.feed(`${kitty('a=q,i=31,s=1,v=1,f=24', 'abc')}\x1b[16t`)
  expect(pane.replies).toEqual([])
  await expect.poll(() => pane.replies).toEqual(['\x1b_Gi=31;OK\x1b\\', '\x1b[6;20;10t'])
})

describe('limits', () => {
  const hugePng = Buffer.from(FILE)
  // A PNG file has its width at byte 16.
  hugePng.writeUInt32BE(60_000, 16)

  test.each([
    ['sixel', '\x1bPq!999999999~\x1b\\', 'it is 999999999 by 6 pixels: the limit is 25 megapixels'],
    ['kitty', kitty('a=T,s=9000,v=9000,o=z', 'x'), 'it is 9000 by 9000 pixels'],
    ['kitty', kitty('a=T,f=100,c=9,r=99999', FILE), 'it would cover 9 by 99999 cells: the limit is 500 rows'],
    ['kitty', kitty('a=T,f=100,c=1001,r=1', FILE), 'it would cover 1001 by 1 cells: the limit is 1000 columns'],
    [
      'kitty',
      kitty('a=T,f=100,c=1000,r=500', FILE),
      'it would cover 1000 by 500 cells, which is 10000 by 10000 pixels: the limit is 25 megapixels',
    ],
    ['kitty', kitty('a=T,s=9,v=9', 'x'), 'it has too few pixels'],
    ['iTerm2', iterm(hugePng), 'it is 60000 by 36 pixels: the limit is 10000 pixels on a side'],
    ['iTerm2', iterm(Buffer.from('GIF89a')), 'it is not a PNG or JPEG file'],
    ['iTerm2', iterm(FILE.subarray(0, 18)), 'the file is cut short'],
  ])('a bad %s picture is refused with its reason, and the text goes on (%#)', (_, output, reason) => {
    const pane = openTerminal()
    pane.feed(`${output}x`)
    expect(pane.faults).toEqual([expect.stringContaining(`a picture was not shown: ${reason}`)])
    expect(pane.map()).toBe('x')
  })

  test('a pane with too many pictures forgets the oldest', () => {
    const pane = openTerminal()
    const dot = (id) => kitty(`i=${id},s=1,v=1,q=1`, 'abcd')
    pane.feed(Array.from({ length: 2001 }, (_, index) => dot(index + 1)).join(''))
    pane.feed(kitty('a=p,i=1') + kitty('a=p,i=2'))
    expect(pane.replies).toEqual([expect.stringContaining('i=1;ENOENT'), '\x1b_Gi=2;OK\x1b\\'])
  })

  test.each([
    ['a film keeps only its last two pictures', `\x1b[H${SIXEL}`.repeat(20), 2],
    ['clear frees the pictures', `${SIXEL.repeat(5)}\x1b[H\x1b[2J\x1b[3J`, 0],
  ])('%s', (_, output, count) => {
    const pane = openTerminal()
    pane.feed(output)
    expect(pane.terminal.describe('restart').graphics.pictures).toHaveLength(count)
  })
})

describe('a file that a program names', () => {
  async function send(keys, path) {
    const pane = openTerminal()
    pane.terminal.feed(`${kitty(`a=T,i=1,${keys}`, path)}x`)
    pane.terminal.feed('y\x1b[16t')
    await expect.poll(() => pane.replies).toHaveLength(2)
    return { reply: pane.replies[0], map: pane.map() }
  }

  function write(name, data) {
    const path = join(scratch(), name)
    writeFileSync(path, data)
    return path
  }

  test('is shown before the output that follows it', async () => {
    expect(await send('f=100,t=f', write('a.png', FILE))).toEqual({ reply: '\x1b_Gi=1;OK\x1b\\', map: 'AAA|BBBxy' })
  })

  test('gets the same refusal if it is missing, a folder, a pipe or no picture', async () => {
    const folder = scratch()
    execFileSync('mkfifo', [join(folder, 'pipe')])
    const paths = [join(folder, 'none'), folder, join(folder, 'pipe'), write('notes', 'some words that are private')]
    for (const path of paths) {
      const reply = '\x1b_Gi=1;EBADF:the file cannot be read, or is not a PNG or JPEG within the limits\x1b\\'
      expect(await send('f=100,t=f', path)).toEqual({ reply, map: 'xy' })
    }
  })

  test('is never read as raw pixels', async () => {
    expect((await send('s=1,v=1,t=f', write('notes', 'abcd'))).reply).toContain('ENOTSUP')
  })

  test.each([
    ['is deleted if it is a temporary picture', 'tty-graphics-protocol-1', FILE, false],
    ['stays if its name does not mark it as temporary', 'holiday.png', FILE, true],
    [
      'stays if it only starts as a PNG does',
      'tty-graphics-protocol-1',
      Buffer.concat([FILE.subarray(0, 33), Buffer.from('some words that are private')]),
      true,
    ],
    ['stays if it is no picture', 'tty-graphics-protocol-1', 'some words that are private', true],
  ])('%s', async (_, name, data, stays) => {
    const path = write(name, data)
    await send('f=100,t=t', path)
    expect(existsSync(path)).toBe(stays)
  })

  test('stays if only a link to its folder has the temporary name', async () => {
    const path = write('holiday.png', FILE)
    const link = join(scratch(), 'tty-graphics-protocol')
    symlinkSync(join(path, '..'), link)
    await send('f=100,t=t', join(link, 'holiday.png'))
    expect(existsSync(path)).toBe(true)
  })
})

test('no sequence of any protocol is worse than refused', () => {
  const number = fc.constantFrom(0, 1, 2, 24, 32, 100, 400, -1, 4294967295)
  const numberKey = fc.tuple(fc.constantFrom(...'qfsviIpmxywhXYcrCUz'), number)
  const letterKey = fc.tuple(fc.constantFrom('a', 'd', 'o'), fc.constantFrom(...'tTpdfzaAIcnrx'))
  const keys = fc.array(fc.oneof(numberKey, letterKey)).map((pairs) => pairs.map((pair) => pair.join('=')).join())
  const data = fc.oneof(fc.constant(FILE), fc.uint8Array().map(Buffer.from))
  const sequence = fc.oneof(
    fc.tuple(keys, data).map(([text, bytes]) => kitty(`a=T,f=100,${text}`, bytes)),
    fc.tuple(data, number, number).map(([bytes, width, height]) => iterm(bytes, `;width=${width};height=${height}%`)),
    fc.string({ unit: fc.constantFrom(...'"#!$-;019?~é') }).map((body) => `\x1bPq${body}\x1b\\`),
    fc
      .tuple(number, number)
      .map(([first, second]) => `\x1b]8;;wtx-picture:a:0:0:${first}:${second}\x07 \x1b]8;;\x07\r\n`),
  )
  const pane = openTerminal()
  fc.assert(
    fc.property(fc.array(sequence), fc.integer({ min: 2, max: 20 }), (sequences, cols) => {
      pane.feed(sequences.join(''))
      pane.terminal.resize({ cols, rows: 5 })
      pane.map()
      expect(pane.faults.filter((fault) => !fault.startsWith('a picture was not shown'))).toEqual([])
    }),
  )
})

test.each([
  ['PNG', FILE],
  ['JPEG', encodeJpeg({ width: 8, height: 8, data: pixels(8, 8, ORANGE) }).data],
])('a %s file is refused wherever it is cut off, but may have bytes after its end', (_, file) => {
  for (let length = 0; length < file.length; length++) {
    expect(() => pictureFromFile(file.subarray(0, length))).toThrow(Failure)
  }
  expect(pictureFromFile(Buffer.concat([file, Buffer.from('more')])).width).toBeGreaterThan(0)
})

test('any header gives a size within the limits, or a refusal', () => {
  const start = fc.constantFrom(FILE.subarray(0, 16), Buffer.from([0xff, 0xd8, 0xff]), Buffer.from('II*\0\x08\0\0\0'))
  fc.assert(
    fc.property(start, fc.uint8Array({ maxLength: 60 }), (first, rest) => {
      try {
        expect(pictureFromFile(Buffer.concat([first, rest])).width).toBeLessThanOrEqual(10_000)
      } catch (error) {
        expect(error).toBeInstanceOf(Failure)
      }
    }),
  )
})

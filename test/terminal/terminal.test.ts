import { once } from 'node:events'
import { existsSync, readdirSync } from 'node:fs'
import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { Pty } from '../../src/terminal/pty.ts'
import { Terminal } from '../../src/terminal/terminal.ts'
import { Grid } from '../../src/text/grid.ts'
import { rgbColor, textOf } from '../../src/text/style.ts'
import { Surface } from '../../src/text/surface.ts'
import { scratch } from '../support/wtx.ts'

const OPTIONS = {
  historySize: 1000,
  colors: () => ({ background: rgbColor(0x102030) }),
  enclosing: () => [],
  allowOSC52: true,
  allowOSC777: false,
  kittyKeyboard: true,
  autoMarkPrompts: false,
  shellIntegration: false,
}
const launch = (script) => ({ argv: ['sh', '-c', script], cwd: '/', env: { PATH: process.env.PATH } })

function open(options) {
  const terminal = new Terminal({ cols: 80, rows: 24 }, { ...OPTIONS, ...options })
  const replies = []
  terminal.on('fault', (error) => replies.push(error.message))
  // In place of a program, to see what it would be told.
  terminal.pty = { queuedBytes: 0, write: (text) => replies.push(text), close() {}, resize() {} }
  onTestFinished(() => terminal.dispose())
  return { terminal, replies }
}

test.each(
  [
    ['\x1b]11;?\x07', '\x1b]11;rgb:1010/2020/3030\x1b\\'],
    ['\x1b]10;#ff0000\x07\x1b]10;?\x1b\\', '\x1b]10;rgb:ffff/0000/0000\x1b\\'],
    ['\x1b]4;196;?\x07', '\x1b]4;196;rgb:ffff/0000/0000\x1b\\'],
    ['\x1b[c', '\x1b[?62;22;52c'],
    ['\x1b[18t', '\x1b[8;24;80t'],
    ['漢\x1b[6n', '\x1b[1;3R'],
    ['👨‍👩‍👧❤️🫠👍🏽🇯🇵\x1b[6n', '\x1b[1;11R'],
    ['\x1b[>q', expect.stringMatching(/^\x1bP>\|wtx \d/)],
    ['\x1bP+q524742\x1b\\', '\x1bP1+r524742=382F382F38\x1b\\'],
    ['\x1bP+q6e6f\x1b\\', '\x1bP0+r6e6f\x1b\\'],
    ['\x1b[5 q\x1bP$q q\x1b\\', '\x1bP1$r5 q\x1b\\'],
    ['\x1b[1;38;2;1;2;3m\x1bP$qm\x1b\\', '\x1bP1$r0;1;38;2;1;2;3m\x1b\\'],
    ['\x1b[>1u\x1b[>3u\x1b[<u\x1b[?u', '\x1b[?1u'],
    ['\x1b[>1u\x1b[?1049h\x1b[?u', '\x1b[?0u'],
    ['\x1b[?2026$p', '\x1b[?2026;2$y'],
    ['\x1b[?2027$p', '\x1b[?2027;3$y'],
    ['\x1b[?996n', '\x1b[?997;1n'],
    ['\x1b]52;c;?\x07', '\x1b]52;c;\x1b\\'],
    [`\x1b]52;c;${'QUJD'.repeat(400_000)}\x07`, 'nothing was copied: the limit is 1 MB'],
  ].map(([query, reply]) => [JSON.stringify(query.slice(0, 40)), query, reply]),
)('%s gets one answer', async (_, query, reply) => {
  const { terminal, replies } = open()
  terminal.feed(query)
  await expect.poll(() => replies).toEqual([reply])
})

test('a reset clears the mouse and both key protocols', () => {
  const { terminal } = open()
  const plain = terminal.inputModes
  terminal.feed('\x1b[?1003;1006;2004h\x1b[>31u\x1b[>4;2m')
  expect(terminal.inputModes).toMatchObject({
    mouseTracking: 'any',
    mouseEncoding: 'sgr',
    kittyFlags: 31,
    modifyOtherKeys: 2,
    bracketedPaste: true,
  })
  terminal.feed('\x1bc')
  expect(terminal.inputModes).toEqual(plain)
})

test('a synchronized update shows only when it is whole', () => {
  const { terminal } = open()
  const drawn = () => {
    const grid = new Grid({ cols: 80, rows: 24 })
    terminal.draw(new Surface(grid))
    return textOf(grid.lineAt(0)).trimEnd()
  }
  terminal.feed('old\x1b[?2026h\rnew')
  expect(drawn()).toBe('old')
  terminal.feed('\x1b[?2026l')
  expect(drawn()).toBe('new')
})

test('repeat counts are clamped', () => {
  const { terminal } = open()
  terminal.feed('a\x1b[2000000000b\x1b[2000000000I\x1b[2000000000Z')
  expect(terminal.snapshot().text(-Infinity, 23, { join: true }).trim()).toBe('a'.repeat(4097))
  terminal.feed('\x1b[2000000000S\x1b[2000000000T\x1b[2000000000L\x1b[2000000000M')
  expect(terminal.snapshot().lastText).toBe(-1)
})

test('no bytes make the emulator throw, at any size', async () => {
  const piece = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 5 }),
    fc.stringMatching(/^\x1b\[[?>=<]?[0-9;:]{0,8}[ $!"']?[@-~]$/),
    fc.constantFrom(
      '\x1bc',
      '\x1b#8',
      '\x1bM',
      '\x1b7',
      '\x1b8',
      '\x1b]',
      '\x1bP',
      '\x07',
      '\n',
      '漢',
      '\x1b[?1049h',
      '\x1b[?1049l',
      '\x1b]133;A\x07',
    ),
  )
  const size = fc.record({ cols: fc.integer({ min: 2, max: 30 }), rows: fc.integer({ min: 1, max: 8 }) })
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.array(piece, { maxLength: 30 }), size), { maxLength: 4 }), (steps) => {
      const terminal = new Terminal({ cols: 10, rows: 3 }, OPTIONS)
      for (const [pieces, next] of steps) {
        terminal.screen.parse(pieces.join(''))
        terminal.resize(next)
        terminal.draw(new Surface(new Grid(next)))
        expect(
          terminal
            .snapshot()
            .text(0, next.rows - 1, {})
            .split('\n'),
        ).toHaveLength(next.rows + 1)
        terminal.snapshot().text(-Infinity, 0, { ansi: true })
      }
      terminal.dispose()
    }),
    { numRuns: 1000 },
  )
})

test('all of 20 KB is there before the exit is reported, in 100 runs, and no descriptor is left', async () => {
  const descriptors = () => readdirSync('/dev/fd').length
  let baseline
  for (let run = 0; run < 100; run++) {
    const terminal = new Terminal({ cols: 80, rows: 24 }, { ...OPTIONS, historySize: 9001 })
    terminal.start(launch('seq 10000 13000; exit 3'))
    const [{ code }] = await once(terminal, 'exit')
    expect([code, terminal.snapshot().text(-Infinity, 23, {}).trim().split('\n').length]).toEqual([3, 3001])
    terminal.dispose()
    baseline ??= descriptors()
  }
  await expect.poll(descriptors).toBeLessThanOrEqual(baseline)
})

test('nothing is lost when a program exits while its reader is paused', async () => {
  let text = ''
  await new Promise((exited) => {
    new Pty(launch('seq 1 500'), { cols: 80, rows: 24 }, { output: (chunk) => (text += chunk), exited }).paused = true
  })
  expect(text.trim().split('\r\n')).toHaveLength(500)
})

test('what a program printed before a resize is read at the old size', () => {
  const printed = `${scratch()}/printed`
  const terminal = new Terminal({ cols: 80, rows: 24 }, OPTIONS)
  onTestFinished(() => terminal.dispose())
  // As zsh does before a prompt: it fills the row, and goes back over it.
  terminal.start(launch(`printf '%%%79s\\r$' ''; touch ${printed}; cat`))
  // Without giving the event loop a turn, as in the middle of a chain.
  while (!existsSync(printed));
  terminal.resize({ cols: 40, rows: 24 })
  expect(terminal.snapshot().text(0, 23, {}).trim()).toBe('$')
})

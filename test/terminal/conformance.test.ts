// Each case gives the result that xterm has. The bytes are written out, since they are what is being tested.
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { Terminal } from '../../src/terminal/terminal.ts'
import { applySgr, parseAnsi, toAnsi } from '../../src/text/ansi.ts'
import { Grid } from '../../src/text/grid.ts'
import { INVERSE, paletteColor, rgbColor, textOf } from '../../src/text/style.ts'
import { Surface } from '../../src/text/surface.ts'

const SIZE = { cols: 10, rows: 10 }
const OPTIONS = { historySize: 100, colors: () => ({}), enclosing: () => [], allowOSC52: true, kittyKeyboard: true }

/** Opens a terminal that has printed this, with a stand-in for its program. */
function printed(output, options = {}) {
  const terminal = new Terminal(SIZE, { ...OPTIONS, ...options })
  const replies = []
  terminal.pty = { queuedBytes: 0, write: (text) => replies.push(text), close() {}, resize() {}, catchUp() {} }
  onTestFinished(() => terminal.dispose())
  terminal.feed(output)
  const lineAt = (y) => {
    const grid = new Grid(SIZE)
    terminal.draw(new Surface(grid))
    return grid.lineAt(y)
  }
  const screenText = () =>
    Array.from({ length: SIZE.rows }, (_, y) => textOf(lineAt(y)).trimEnd())
      .join('\n')
      .trimEnd()
  return { terminal, replies, lineAt, screenText }
}

const ORIGIN_AT_ROW_3 = '\x1b[3;8r\x1b[?6h'
const FULL_ROW = '0123456789'

test.each([
  ['a move right in origin mode', `${ORIGIN_AT_ROW_3}a\x1b[Cb`, '\n\na b'],
  ['a move to a column in origin mode', `${ORIGIN_AT_ROW_3}a\x1b[4Gb\x1b[6\`c`, '\n\na  b c'],
  ['a move down in origin mode', `${ORIGIN_AT_ROW_3}a\x1b[Bb`, '\n\na\n b'],
  ['restoring a cursor saved in origin mode', `${ORIGIN_AT_ROW_3}\x1b7\x1b[?6l\x1b8\x1b[Ha`, '\n\na'],
  ['restoring a cursor saved outside origin mode', `\x1b7${ORIGIN_AT_ROW_3}\x1b8a`, 'a'],
  ['restoring a cursor saved at the right margin', `${FULL_ROW}\x1b7\x1b[H\x1b8a`, `${FULL_ROW}\na`],
  ['tput init', 'a\x1b[!p\x1b[?3;4l\x1b[4l\x1b>b', 'ab'],
  ['a change of width that the program has allowed', 'a\x1b[?40h\x1b[?3lb', 'b'],
  ['an APC that is not ASCII', 'a\x1b_caf\u00e9 noir\x1b\\b', 'ab'],
  ['a privacy message that is not ASCII', 'a\x1b^漢字\x1b\\b', 'ab'],
  ['Backspace after a full row', `${FULL_ROW}\ba`, '01234567a9'],
  ['moving back over a wrap', `\x1b[?45h${FULL_ROW}ab\x1b[4Dx`, '01234567x9\nab'],
  ['moving back to a row that did not wrap', '\x1b[?45ha\r\n\bx', 'a\nx'],
  ['moving back to any row', '\x1b[?1045ha\r\n\bx', 'a        x'],
  ['restoring saved wraparound', `\x1b[?7s\x1b[?7l\x1b[?7r${FULL_ROW}a`, `${FULL_ROW}\na`],
])('the screen is right after %s', (_, output, text) => {
  expect(printed(output).screenText()).toBe(text)
})

test.each([
  ['the cursor in origin mode', `${ORIGIN_AT_ROW_3}\x1b[2;4H\x1b[6n\x1b[?6n`, '\x1b[2;4R\x1b[?2;4R'],
  ['the cursor after a full row', `${FULL_ROW}\x1b[6n`, '\x1b[1;10R'],
  ['a background set by name', '\x1b]11;red\x07\x1b]11;?\x07', '\x1b]11;rgb:ffff/0000/0000\x1b\\'],
  ["X11's green", '\x1b]4;1;Green\x07\x1b]4;1;?\x07', '\x1b]4;1;rgb:0000/ffff/0000\x1b\\'],
  ['a grey by percentage', '\x1b]10;gray20\x07\x1b]10;?\x07', '\x1b]10;rgb:3333/3333/3333\x1b\\'],
  ['the printer', '\x1b[?15n', '\x1b[?13n'],
  ["the terminal's identity", '\x1bZ', expect.stringMatching(/^\x1b\[\?62;/)],
  ['left and right margins', '\x1b[?69$p', '\x1b[?69;4$y'],
  ['the mode for size reports', '\x1b[?2048$p', '\x1b[?2048;2$y'],
])('a program that asks about %s gets the answer', (_, output, answer) => {
  expect(printed(output).replies.join('')).toEqual(answer)
})

describe.each([
  [38, 'fg'],
  [48, 'bg'],
  [58, 'underlineColor'],
])('SGR %s', (code, property) => {
  test.each(['2:255:128:10', '2::255:128:10', '2:0:255:128:10'])('reads :%s, on the screen and in history', (color) => {
    const parameters = `4;${code}:${color};1`
    const { pen } = printed(`\x1b[${parameters}m`).terminal.screen.emulator
    expect(pen[property]).toBe(rgbColor(0xff800a))
    expect(applySgr({}, parameters)).toEqual(pen)
  })
})

test.each([
  ['scrolling up', '\x1b[3S'],
  ['a full reset', '\x1bc'],
])('%s keeps the rows in history', (_, sequence) => {
  const { terminal, screenText } = printed(`a\r\nb\r\nc${sequence}`)
  expect(screenText()).toBe('')
  expect(terminal.snapshot().text(-Infinity, -1, {}).trim()).toBe('a\nb\nc')
})

test("scrolling down fills the new rows with the pen's background", () => {
  const { lineAt } = printed('\x1b[44m\x1b[2T')
  expect([0, 1, 2].map((y) => lineAt(y)[0].style.bg)).toEqual([paletteColor(4), paletteColor(4), 0])
})

test('a soft reset leaves bracketed paste and focus reports on', () => {
  const { terminal } = printed('\x1b[?1;1004;2004h\x1b[!p')
  expect(terminal.inputModes).toMatchObject({ applicationCursor: false, bracketedPaste: true, focusEvents: true })
})

test('a visual bell inverts the screen while it lasts', () => {
  const { terminal, lineAt } = printed('a\x1b[7mb\x1b[?5h')
  const firstAttributes = () =>
    lineAt(0)
      .slice(0, 2)
      .map(({ style }) => style.attrs)
  expect(firstAttributes()).toEqual([INVERSE, 0])
  terminal.feed('\x1b[?5l')
  expect(firstAttributes()).toEqual([0, INVERSE])
})

test('saved modes are restored, in the next daemon too', () => {
  const { terminal } = printed('\x1b[?1002;1015h\x1b[?1000;1002;1015;2004s\x1b[?1002;1015l\x1b[?2004h')
  const next = printed(terminal.describe('crash').modes).terminal
  expect(next.inputModes).toEqual(terminal.inputModes)
  next.feed('\x1b[?1002;1015;2004r')
  expect(next.inputModes).toMatchObject({ mouseTracking: 'drag', mouseEncoding: 'urxvt', bracketedPaste: false })
})

test('mode 2048 reports the size at once, and after each resize', () => {
  const { terminal, replies } = printed('\x1b[?2048h')
  terminal.resize({ cols: 30, rows: 5 })
  expect(replies.map((reply) => reply.split(';', 3).join(';'))).toEqual(['\x1b[48;10;10', '\x1b[48;5;30'])
})

test("a link's id reaches the host, from the screen and from history", () => {
  const link = '\x1b]8;id=7;http://a/;b\x1b\\x\x1b]8;;\x1b\\'
  expect(toAnsi(printed(link).lineAt(0)).trim()).toBe(link)
  expect(toAnsi(parseAnsi(link))).toBe(link)
})

test("an answer about colours waits for the host's, and later answers wait behind it", async () => {
  const colors = {}
  const { replies } = printed('\x1b]11;?\x07\x1b[5n', {
    colors: () => colors,
    awaitsHostColors: () => !colors.background,
  })
  expect(replies).toEqual([])
  colors.background = rgbColor(0xffffff)
  await expect.poll(() => replies).toEqual(['\x1b]11;rgb:ffff/ffff/ffff\x1b\\', '\x1b[0n'])
})

describe('OSC 52', () => {
  test.each([
    ['p', 'p'],
    ['cp', 'cp'],
    ['', 'c'],
    ['x!', 'c'],
  ])('copies to "%s" as "%s"', (names, targets) => {
    const { terminal } = printed('')
    const onCopy = vi.fn()
    terminal.on('clipboard', onCopy).feed(`\x1b]52;${names};aGk=\x07`)
    expect(onCopy).toHaveBeenCalledExactlyOnceWith('hi', targets)
  })

  test('answers a read with the target that was asked for', () => {
    expect(printed('\x1b]52;p;?\x07', { readClipboard: () => 'hi' }).replies).toEqual(['\x1b]52;p;aGk=\x1b\\'])
  })
})

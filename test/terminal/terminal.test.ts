import { once } from 'node:events'
import { existsSync, readdirSync } from 'node:fs'
import fc from 'fast-check'
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { Pty } from '../../src/terminal/pty.ts'
import { Terminal } from '../../src/terminal/terminal.ts'
import { Grid } from '../../src/text/grid.ts'
import { rgbColor, textOf } from '../../src/text/style.ts'
import { Surface } from '../../src/text/surface.ts'
import { fuzzRuns } from '../support/fuzz.ts'
import { scratch } from '../support/wtx.ts'

const SIZE = { cols: 80, rows: 24 }
const LAST_ROW = SIZE.rows - 1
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

const FULL_RESET = '\x1bc'
const ENTER_ALTERNATE_SCREEN = '\x1b[?1049h'
const LEAVE_ALTERNATE_SCREEN = '\x1b[?1049l'

const shellLaunch = (script) => ({ argv: ['sh', '-c', script], cwd: '/', env: { PATH: process.env.PATH } })

/** Opens a terminal with a stand-in for its program. It collects what the program is sent, and the faults. */
function openTerminal() {
  const terminal = new Terminal(SIZE, OPTIONS)
  const replies = []
  const faults = []
  terminal.pty = { queuedBytes: 0, write: (text) => replies.push(text), close() {}, resize() {} }
  terminal.on('fault', (error) => faults.push(error.message))
  onTestFinished(() => terminal.dispose())
  return { terminal, replies, faults }
}

test.each([
  ['the background colour', '\x1b]11;?\x07', '\x1b]11;rgb:1010/2020/3030\x1b\\'],
  ['a foreground that it has set', '\x1b]10;#ff0000\x07\x1b]10;?\x1b\\', '\x1b]10;rgb:ffff/0000/0000\x1b\\'],
  ['a palette colour', '\x1b]4;196;?\x07', '\x1b]4;196;rgb:ffff/0000/0000\x1b\\'],
  ['the device attributes', '\x1b[c', '\x1b[?62;4;22;52c'],
  ['the size', '\x1b[18t', '\x1b[8;24;80t'],
  ['the cursor after a wide character', '漢\x1b[6n', '\x1b[1;3R'],
  ['the cursor after five emoji', '👨‍👩‍👧❤️🫠👍🏽🇯🇵\x1b[6n', '\x1b[1;11R'],
  ['the version', '\x1b[>q', expect.stringMatching(/^\x1bP>\|wtx \d/)],
  // Names and values are in hex here: 524742 is "RGB", and 382F382F38 is "8/8/8".
  ['the capability RGB', '\x1bP+q524742\x1b\\', '\x1bP1+r524742=382F382F38\x1b\\'],
  ['an unknown capability', '\x1bP+q6e6f\x1b\\', '\x1bP0+r6e6f\x1b\\'],
  ['a cursor shape that it has set', '\x1b[5 q\x1bP$q q\x1b\\', '\x1bP1$r5 q\x1b\\'],
  ['a style that it has set', '\x1b[1;38;2;1;2;3m\x1bP$qm\x1b\\', '\x1bP1$r0;1;38;2;1;2;3m\x1b\\'],
  ['the kitty flags after two pushes and a pop', '\x1b[>1u\x1b[>3u\x1b[<u\x1b[?u', '\x1b[?1u'],
  ["the alternate screen's own kitty flags", `\x1b[>1u${ENTER_ALTERNATE_SCREEN}\x1b[?u`, '\x1b[?0u'],
  ['the mode for synchronized updates', '\x1b[?2026$p', '\x1b[?2026;2$y'],
  ['the mode for grapheme clusters', '\x1b[?2027$p', '\x1b[?2027;3$y'],
  ['the theme', '\x1b[?996n', '\x1b[?997;1n'],
  ['a clipboard that it may not read', '\x1b]52;c;?\x07', '\x1b]52;c;\x1b\\'],
])('a program that asks for %s gets one answer', async (_, query, answer) => {
  const { terminal, replies, faults } = openTerminal()
  terminal.feed(query)
  await expect.poll(() => replies).toEqual([answer])
  expect(faults).toEqual([])
})

test('a copy over the limit is reported to the user, and not to the program', async () => {
  const { terminal, replies, faults } = openTerminal()
  const base64 = Buffer.from('ABC'.repeat(400_000)).toString('base64')
  terminal.feed(`\x1b]52;c;${base64}\x07`)
  await expect.poll(() => faults).toEqual(['nothing was copied: the limit is 1 MB'])
  expect(replies).toEqual([])
})

describe('input modes', () => {
  const MOUSE_AND_PASTE_ON = '\x1b[?1003;1006;2004h'
  const PUSH_ALL_KITTY_FLAGS = '\x1b[>31u'
  const MODIFY_OTHER_KEYS_LEVEL_2 = '\x1b[>4;2m'
  const ALL_MODES_ON = MOUSE_AND_PASTE_ON + PUSH_ALL_KITTY_FLAGS + MODIFY_OTHER_KEYS_LEVEL_2

  test('follow what the program asks for', () => {
    const { terminal } = openTerminal()
    terminal.feed(ALL_MODES_ON)
    expect(terminal.inputModes).toMatchObject({
      mouseTracking: 'any',
      mouseEncoding: 'sgr',
      kittyFlags: 31,
      modifyOtherKeys: 2,
      bracketedPaste: true,
    })
  })

  test('are all cleared by a full reset', () => {
    const { terminal } = openTerminal()
    const initialModes = terminal.inputModes
    terminal.feed(ALL_MODES_ON)
    terminal.feed(FULL_RESET)
    expect(terminal.inputModes).toEqual(initialModes)
  })
})

describe('a synchronized update', () => {
  const BEGIN_UPDATE = '\x1b[?2026h'
  const END_UPDATE = '\x1b[?2026l'
  const TIMEOUT_MS = 500

  beforeEach(() => {
    vi.useFakeTimers()
    return () => vi.useRealTimers()
  })

  /** Opens a terminal that shows "old", while an update that writes "new" over it is under way. */
  function openDuringUpdate() {
    const { terminal } = openTerminal()
    terminal.feed(`old${BEGIN_UPDATE}\rnew`)
    return terminal
  }

  function drawnTopRow(terminal) {
    const grid = new Grid(SIZE)
    terminal.draw(new Surface(grid))
    return textOf(grid.lineAt(0)).trimEnd()
  }

  test('shows only when it is whole', () => {
    const terminal = openDuringUpdate()
    expect(drawnTopRow(terminal)).toBe('old')
    terminal.feed(END_UPDATE)
    expect(drawnTopRow(terminal)).toBe('new')
  })

  test('that never ends shows after half a second', () => {
    const terminal = openDuringUpdate()
    vi.advanceTimersByTime(TIMEOUT_MS - 1)
    expect(drawnTopRow(terminal)).toBe('old')
    vi.advanceTimersByTime(1)
    expect(drawnTopRow(terminal)).toBe('new')
  })

  test('that times out asks for a redraw', () => {
    const terminal = openDuringUpdate()
    const onChange = vi.fn()
    terminal.on('change', onChange)
    vi.advanceTimersByTime(TIMEOUT_MS)
    expect(onChange).toHaveBeenCalledOnce()
  })

  test('times out even while the program goes on printing', () => {
    const terminal = openDuringUpdate()
    vi.advanceTimersByTime(TIMEOUT_MS / 2)
    terminal.feed('er')
    vi.advanceTimersByTime(TIMEOUT_MS / 2)
    expect(drawnTopRow(terminal)).toBe('newer')
  })
})

describe('a huge count', () => {
  const withHugeCount = (final) => `\x1b[2000000000${final}`

  test('repeats a character only 4,096 times', () => {
    const { terminal } = openTerminal()
    terminal.feed(`a${withHugeCount('b')}`)
    const text = terminal.snapshot().text(-Infinity, LAST_ROW, { join: true })
    expect(text.trim()).toBe('a'.repeat(1 + 4096))
  })

  test.each([
    ['forward', 'I', SIZE.cols - 1],
    ['backward', 'Z', 0],
  ])('of tabs %s stops at the margin', (_, final, margin) => {
    const { terminal } = openTerminal()
    terminal.feed(`text${withHugeCount(final)}`)
    expect(terminal.screen.cursor.x).toBe(margin)
    expect(terminal.snapshot().text(0, LAST_ROW, {}).trim()).toBe('text')
  })

  test.each([
    ['scroll up', 'S'],
    ['scroll down', 'T'],
    ['insert', 'L'],
    ['delete', 'M'],
  ])('of rows to %s leaves the screen blank', (_, final) => {
    const { terminal } = openTerminal()
    terminal.feed(`text${withHugeCount(final)}`)
    expect(terminal.snapshot().text(0, LAST_ROW, {}).trim()).toBe('')
  })
})

test('no output makes the emulator throw, at any size', () => {
  const NOTABLE_OUTPUT = {
    FULL_RESET,
    ENTER_ALTERNATE_SCREEN,
    LEAVE_ALTERNATE_SCREEN,
    alignmentPattern: '\x1b#8',
    reverseLineFeed: '\x1bM',
    saveCursor: '\x1b7',
    restoreCursor: '\x1b8',
    unfinishedOsc: '\x1b]',
    unfinishedDcs: '\x1bP',
    bell: '\x07',
    lineFeed: '\n',
    wideCharacter: '漢',
    promptMark: '\x1b]133;A\x07',
  }
  // A CSI sequence has a prefix, parameters, an intermediate and a final character, as in `ESC [ ? 25 $ p`.
  const csiSequence = fc.stringMatching(/^\x1b\[[?>=<]?[0-9;:]{0,8}[ $!"']?[@-~]$/)
  const fragment = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 5 }),
    csiSequence,
    fc.constantFrom(...Object.values(NOTABLE_OUTPUT)),
  )
  const round = fc.record({
    fragments: fc.array(fragment, { maxLength: 30 }),
    newSize: fc.record({ cols: fc.integer({ min: 2, max: 30 }), rows: fc.integer({ min: 1, max: 8 }) }),
  })
  fc.assert(
    fc.property(fc.array(round, { maxLength: 4 }), (rounds) => {
      const terminal = new Terminal({ cols: 10, rows: 3 }, OPTIONS)
      for (const { fragments, newSize } of rounds) {
        terminal.screen.parse(fragments.join(''))
        terminal.resize(newSize)
        terminal.draw(new Surface(new Grid(newSize)))
        const screenText = terminal.snapshot().text(0, newSize.rows - 1, {})
        expect(screenText.match(/\n/g)).toHaveLength(newSize.rows)
        terminal.snapshot().text(-Infinity, 0, { ansi: true })
      }
      terminal.dispose()
    }),
    { numRuns: fuzzRuns(250) },
  )
})

describe('a program that exits', () => {
  /** Runs a program that prints 3,001 lines, about 20 KB. Returns its exit code, and the lines that show by then. */
  async function runToExit() {
    const terminal = new Terminal(SIZE, { ...OPTIONS, historySize: 9001 })
    terminal.start(shellLaunch('seq 10000 13000; exit 3'))
    const [{ code }] = await once(terminal, 'exit')
    const lines = terminal.snapshot().text(-Infinity, LAST_ROW, {}).trim().split('\n')
    terminal.dispose()
    return { code, lines }
  }

  test('has all its output on the screen before the exit is reported, run after run', async () => {
    for (let run = 0; run < fuzzRuns(25); run++) {
      const { code, lines } = await runToExit()
      expect(code).toBe(3)
      expect(lines).toHaveLength(3001)
    }
  })

  test('leaves no descriptor open', async () => {
    const countDescriptors = () => readdirSync('/dev/fd').length
    // The first run may open descriptors that Node keeps for good.
    await runToExit()
    const baseline = countDescriptors()
    for (let run = 0; run < 5; run++) await runToExit()
    await expect.poll(countDescriptors).toBeLessThanOrEqual(baseline)
  })

  test('loses nothing while its reader is paused', async () => {
    let text = ''
    await new Promise((exited) => {
      const output = (bytes) => {
        text += bytes
      }
      const pty = new Pty(shellLaunch('seq 1 500'), SIZE, { output, exited })
      pty.paused = true
    })
    expect(text.trim().split('\r\n')).toHaveLength(500)
  })
})

test('what a program printed before a resize is read at the old size', () => {
  const doneFile = `${scratch()}/printed`
  const terminal = new Terminal(SIZE, OPTIONS)
  onTestFinished(() => terminal.dispose())
  // The program fills the row and goes back over it, as zsh does before a prompt.
  terminal.start(shellLaunch(`printf '%%%79s\\r$' ''; touch ${doneFile}; cat`))
  while (!existsSync(doneFile)) {
    // The event loop must not get a turn, just as it gets none in the middle of a chain of commands.
  }
  terminal.resize({ ...SIZE, cols: 40 })
  expect(terminal.snapshot().text(0, LAST_ROW, {}).trim()).toBe('$')
})

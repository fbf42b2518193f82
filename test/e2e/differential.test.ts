/** Runs each program twice inside tmux, once directly and once through wtx, and compares the two screens. */
import { execFileSync } from 'node:child_process'
import { constants, writeFileSync } from 'node:fs'
import fc from 'fast-check'
import { describe, expect, onTestFinished, test } from 'vitest'
import { quoteWord } from '../../src/base/shell-words.ts'
import { missing } from '../support/programs.ts'
import { LAUNCHER, startWtx } from '../support/wtx.ts'

const TEXT = Array.from({ length: 200 }, (_, line) => `line ${line}\t${'漢字 é words '.repeat(line % 9)}`).join('\n')
const TMUX_CONFIG = 'set -g status off\nset -g prefix None\nset -g escape-time 0\n'

/** Starts a command in a private tmux server, in a home of its own that holds the files. */
function startInTmux(argv, files) {
  const wtx = startWtx({
    files: { 'text.txt': TEXT, 'tmux.conf': TMUX_CONFIG, ...files },
    // The usual prefix key is one that the programs need.
    settings: { prefix: 'f12' },
  })
  const tmux = (...args) =>
    execFileSync('tmux', ['-S', wtx.path('tmux'), '-f', wtx.path('tmux.conf'), ...args], {
      env: wtx.env,
      cwd: wtx.home,
      encoding: 'utf8',
    })
  tmux('new-session', '-d', '-x', '80', '-y', '24', argv.map(quoteWord).join(' '))
  onTestFinished(() => {
    tmux('kill-server')
  })
  return {
    readFile: (name) => wtx.read(name),
    sendKeys: (keys) => tmux('send-keys', ...keys),
    screen: () => tmux('capture-pane', '-p'),
  }
}

/** Starts the same shell command directly in tmux, and in wtx inside tmux. */
function sideBySide(command, files = {}) {
  const argv = ['env', 'TERM=xterm-256color', 'sh', '-c', command]
  const direct = startInTmux(argv, files)
  const throughWtx = startInTmux([process.execPath, LAUNCHER, '--focus', ...argv], files)
  const sides = [direct, throughWtx]
  return {
    sides,
    throughWtx,
    /** Sends keys to both sides, by tmux's names for them. */
    sendKeys(...keys) {
      for (const side of sides) side.sendKeys(keys)
    },
    /** Waits until each side's screen matches the pattern. */
    async expectBothToShow(pattern) {
      for (const side of sides) await expect.poll(side.screen).toMatch(pattern)
    },
    /** Waits until the screens match `landmark` and are equal, once `normalize` has removed what may differ. */
    async expectSameScreens(landmark, normalize = (screen) => screen) {
      const compareScreens = () => {
        const expected = direct.screen()
        expect(expected).toMatch(landmark)
        expect(normalize(throughWtx.screen())).toBe(normalize(expected))
        return true
      }
      await expect.poll(compareScreens).toBe(true)
    },
  }
}

/** Removes from top's screen what changes from moment to moment. */
function withoutLiveFigures(screen) {
  const summaryLine = /^top -.*/
  const figure = /[ :]*\d[\d.:]*[a-z]?/g
  const processStateBetweenFigures = /# [RSD]#/
  return screen.replace(summaryLine, '').replace(figure, '#').replace(processStateBetweenFigures, '')
}

/** The output that random streams are made of. */
const FIXED_OUTPUT = {
  word: 'word ',
  overprintedText: `${'x'.repeat(30)}\r`,
  lineEnd: '\r\n',
  lineEndAgain: '\r\n',
  carriageReturn: '\r',
  accentedLetter: 'é',
  eraseToLineEnd: '\x1b[K',
  eraseToLineStart: '\x1b[1K',
  eraseBelow: '\x1b[J',
  red: '\x1b[31m',
  resetStyle: '\x1b[m',
  setScrollRegion: '\x1b[5;15r',
  resetScrollRegion: '\x1b[r',
  writeElsewhereAndReturn: '\x1b7\x1b[3;3Hsaved\x1b8',
}
/** The final characters of sequences that take a count, as in `ESC [ 3 A`. */
const COUNTED_FINALS = {
  cursorUp: 'A',
  cursorDown: 'B',
  cursorRight: 'C',
  cursorLeft: 'D',
  deleteCharacters: 'P',
  eraseCharacters: 'X',
  scrollUp: 'S',
  scrollDown: 'T',
}
const moveCursorTo = (row, column) => `\x1b[${row};${column}H`
const outputFragment = fc.oneof(
  fc.constantFrom(...Object.values(FIXED_OUTPUT)),
  fc
    .tuple(fc.integer({ min: 1, max: 24 }), fc.integer({ min: 1, max: 40 }))
    .map(([row, column]) => moveCursorTo(row, column)),
  fc
    .tuple(fc.integer({ min: 1, max: 4 }), fc.constantFrom(...Object.values(COUNTED_FINALS)))
    .map(([count, final]) => `\x1b[${count}${final}`),
)
const outputStream = fc.array(outputFragment, { minLength: 300, maxLength: 300 }).map((fragments) => fragments.join(''))

describe.skipIf(missing('tmux'))('tmux sees the same screen with and without wtx', () => {
  test.skipIf(missing('vim'))('vim', async () => {
    const { sendKeys, expectSameScreens } = sideBySide('vim -u NONE -N -n -i NONE +"set nu enc=utf-8" text.txt')
    await expectSameScreens(/line 5/)
    sendKeys('C-f', 'C-e', 'C-y', 'dd', 'Onew 漢 text', 'C-o', ':vsplit', 'Enter', 'C-o', '90G')
    await expectSameScreens(/line 89[^]*text\.txt/)
  })

  test.skipIf(missing('less'))('less', async () => {
    const { sendKeys, expectSameScreens } = sideBySide('LESSHISTFILE=- less text.txt')
    await expectSameScreens(/text\.txt/)
    sendKeys('Space', 'Up', 'Up', '/line 150', 'Enter')
    await expectSameScreens(/^line 150/)
  })

  test.skipIf(missing('nano'))('nano', async () => {
    const { sendKeys, expectSameScreens } = sideBySide('nano -I text.txt')
    await expectSameScreens(/Read 200 lines/)
    sendKeys('NPage', 'Down', 'End', ' typed', 'C-k')
    await expectSameScreens(/Modified|text\.txt \*/)
  })

  test.skipIf(missing('top'))('top', async () => {
    const { expectSameScreens } = sideBySide('top -p 1 -d 100')
    await expectSameScreens(/PID USER/, withoutLiveFigures)
  })

  test('tmux itself', async () => {
    const tmuxCommands = [
      'new-session cat',
      'set destroy-unattached on',
      "set status-right ''",
      "split-window -h 'tail -30 text.txt; cat'",
      'rename-window w',
    ]
    const { sendKeys, expectSameScreens } = sideBySide(`tmux -S inner -f /dev/null ${tmuxCommands.join(' \\; ')}`)
    await expectSameScreens(/│line 199/)
    sendKeys('C-b', 'o', 'typed', 'Enter')
    await expectSameScreens(/^typed +│.*\ntyped/)
  })

  test.skipIf(missing('vttest'))("vttest's cursor and screen pages", async () => {
    const { sides, throughWtx, sendKeys, expectBothToShow, expectSameScreens } =
      sideBySide('tty > tty; vttest 24x80.80')

    // Some pages come twice in a row, and vttest drops a key that comes before its page. So the test prints an @ after
    // the "Push <RETURN>" of a page that it has seen, and knows the next page by the lack of one.
    async function stampPageAsSeen() {
      for (const side of sides) {
        const device = side.readFile('tty').trim()
        writeFileSync(device, '@', { flag: constants.O_WRONLY | constants.O_NOCTTY })
      }
      await expectBothToShow(/RETURN> *@/)
    }
    async function compareNextPage(landmark) {
      sendKeys('Enter')
      await expectSameScreens(new RegExp(`${landmark}[^]*RETURN(?!> *@)`))
    }

    await expectSameScreens(/Enter choice number/)
    sendKeys('1')
    await compareNextPage('The screen should be cleared')
    await stampPageAsSeen()
    await compareNextPage('The screen should be cleared')
    // tmux gets the next two pages wrong, so wtx's are checked against what the pages themselves describe.
    for (let page = 0; page < 2; page++) {
      sendKeys('Enter')
      await expectBothToShow(/letters in order[^]*RETURN>$/m)
      expect(throughWtx.screen()).toMatch(/letters in order:\n([A-Z] {78}[a-z]\n){18}/)
      await stampPageAsSeen()
    }
    await compareNextPage('cursor-control characters inside')
    await compareNextPage('leading zeros')

    sendKeys('Enter')
    await expectSameScreens(/Enter choice number/)
    sendKeys('2')
    await compareNextPage('WRAP AROUND')
    await compareNextPage('TAB setting')
  })

  test.each(fc.sample(outputStream, 5))('seeded stream %#', async (stream) => {
    const ending = `${FIXED_OUTPUT.resetScrollRegion}${moveCursorTo(24, 70)}the end`
    const { expectSameScreens } = sideBySide('stty -opost; cat stream; cat', { stream: stream + ending })
    await expectSameScreens(/the end/)
  })
})

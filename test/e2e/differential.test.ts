import { execFileSync } from 'node:child_process'
import { constants, writeFileSync } from 'node:fs'
import fc from 'fast-check'
import { describe, expect, onTestFinished, test } from 'vitest'
import { quoteWord } from '../../src/base/shell-words.ts'
import { missing } from '../support/programs.ts'
import { LAUNCHER, startWtx } from '../support/wtx.ts'

const TEXT = Array.from({ length: 200 }, (_, at) => `line ${at}\t${'漢字 é words '.repeat(at % 9)}`).join('\n')

/** The same program in tmux, and in wtx inside tmux. Each has a home of its own with the same files. */
function sideBySide(command, files = {}) {
  const homes = []
  const sides = [false, true].map((throughWtx) => {
    const wtx = startWtx({
      files: {
        'text.txt': TEXT,
        'tmux.conf': 'set -g status off\nset -g prefix None\nset -g escape-time 0\n',
        ...files,
      },
      settings: { prefix: 'f12' },
    })
    homes.push(wtx)
    const tmux = (...args) =>
      execFileSync('tmux', ['-S', wtx.path('tmux'), '-f', wtx.path('tmux.conf'), ...args], {
        env: wtx.env,
        cwd: wtx.home,
        encoding: 'utf8',
      })
    const program = ['env', 'TERM=xterm-256color', 'sh', '-c', command]
    const argv = throughWtx ? [process.execPath, LAUNCHER, '--focus', ...program] : program
    tmux('new-session', '-d', '-x', '80', '-y', '24', argv.map(quoteWord).join(' '))
    onTestFinished(() => void tmux('kill-server'))
    return tmux
  })
  const screens = () => sides.map((tmux) => tmux('capture-pane', '-p'))
  return {
    keys: (...keys) => sides.forEach((tmux) => tmux('send-keys', ...keys)),
    screens,
    homes,
    async agree(landmark, mask = (screen) => screen) {
      await expect
        .poll(() => {
          const [direct, through] = screens()
          expect(direct).toMatch(landmark)
          expect(mask(through)).toBe(mask(direct))
          return true
        })
        .toBe(true)
    },
  }
}

describe.skipIf(missing('tmux'))('tmux sees the same screen with and without wtx', () => {
  test.skipIf(missing('vim'))('vim', async () => {
    const { keys, agree } = sideBySide('vim -u NONE -N -n -i NONE +"set nu enc=utf-8" text.txt')
    await agree(/line 5/)
    keys('C-f', 'C-e', 'C-y', 'dd', 'Onew 漢 text', 'C-o', ':vsplit', 'Enter', 'C-o', '90G')
    await agree(/line 89[^]*text\.txt/)
  })

  test.skipIf(missing('less'))('less', async () => {
    const { keys, agree } = sideBySide('LESSHISTFILE=- less text.txt')
    await agree(/text\.txt/)
    keys('Space', 'Up', 'Up', '/line 150', 'Enter')
    await agree(/^line 150/)
  })

  test.skipIf(missing('nano'))('nano', async () => {
    const { keys, agree } = sideBySide('nano -I text.txt')
    await agree(/Read 200 lines/)
    keys('NPage', 'Down', 'End', ' typed', 'C-k')
    await agree(/Modified|text\.txt \*/)
  })

  test.skipIf(missing('top'))('top', async () => {
    const { agree } = sideBySide('top -p 1 -d 100')
    await agree(/PID USER/, (screen) =>
      screen
        .replace(/^top -.*/, '')
        .replace(/[ :]*\d[\d.:]*[a-z]?/g, '#')
        .replace(/# [RSD]#/, ''),
    )
  })

  test('tmux itself', async () => {
    const { keys, agree } = sideBySide(
      `tmux -S inner -f /dev/null new-session cat \\; set destroy-unattached on \\; set status-right '' \\; split-window -h 'tail -30 text.txt; cat' \\; rename-window w`,
    )
    await agree(/│line 199/)
    keys('C-b', 'o', 'typed', 'Enter')
    await agree(/^typed +│.*\ntyped/)
  })

  test.skipIf(missing('vttest'))("vttest's cursor and screen pages", async () => {
    const { keys, agree, screens, homes } = sideBySide('tty > tty; vttest 24x80.80')
    const page = (landmark) => (keys('Enter'), agree(new RegExp(`${landmark}[^]*RETURN(?!> *@)`)))
    // Pages come in equal pairs, and vttest drops a key that comes before its page. A printed @ tells the two apart.
    const markPage = () => {
      for (const home of homes)
        writeFileSync(home.read('tty').trim(), '@', { flag: constants.O_WRONLY | constants.O_NOCTTY })
      return expect.poll(() => screens().map((screen) => /RETURN> *@/.test(screen))).toEqual([true, true])
    }
    await agree(/Enter choice number/)
    keys('1')
    await page('The screen should be cleared')
    await markPage()
    await page('The screen should be cleared')
    // tmux gets these two pages wrong, so they are held to what they say themselves.
    for (let twice = 0; twice < 2; twice++) {
      keys('Enter')
      await expect
        .poll(() => screens().map((screen) => /letters in order[^]*RETURN>$/m.test(screen)))
        .toEqual([true, true])
      expect(screens()[1]).toMatch(/letters in order:\n([A-Z] {78}[a-z]\n){18}/)
      await markPage()
    }
    for (const landmark of ['cursor-control characters inside', 'leading zeros']) await page(landmark)
    keys('Enter')
    await agree(/Enter choice number/)
    keys('2')
    for (const landmark of ['WRAP AROUND', 'TAB setting']) await page(landmark)
  })

  const piece = fc.oneof(
    fc.constantFrom(
      'word ',
      `${'x'.repeat(30)}\r`,
      '\r\n',
      '\r\n',
      '\r',
      'é',
      '\x1b[K',
      '\x1b[1K',
      '\x1b[J',
      '\x1b[31m',
      '\x1b[m',
      '\x1b[5;15r',
      '\x1b[r',
      '\x1b7\x1b[3;3Hsaved\x1b8',
    ),
    fc.tuple(fc.integer({ min: 1, max: 24 }), fc.integer({ min: 1, max: 40 })).map(([y, x]) => `\x1b[${y};${x}H`),
    fc
      .tuple(fc.integer({ min: 1, max: 4 }), fc.constantFrom(...'ABCDPXST'))
      .map(([count, final]) => `\x1b[${count}${final}`),
  )
  test.each(
    fc.sample(fc.array(piece, { minLength: 300, maxLength: 300 }), 5).map((pieces, at) => [at, pieces.join('')]),
  )('seeded stream %i', async (_, stream) => {
    await sideBySide('stty -opost; cat stream; cat', { stream: `${stream}\x1b[r\x1b[24;70Hthe end` }).agree(/the end/)
  })
})

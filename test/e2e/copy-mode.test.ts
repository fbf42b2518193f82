import { expect, test } from 'vitest'
import { runBehindCopyMode, typeLine } from '../support/ui.ts'
import { startWtx } from '../support/wtx.ts'

/** This line is wider than the screen, so it wraps. */
const LONG_LINE = `${'long '.repeat(20)}end`
const TEXT = `one two.three\n漢字 wide\n${LONG_LINE}\nlast\n`

const ENTER_COPY_MODE = ['prefix', '[']
const PASTE = ['prefix', ']']

/** Attaches a client to a pane that shows `TEXT`, and then echoes its input. */
async function attachToText(options) {
  const wtx = startWtx({ files: { text: TEXT }, ...options })
  const client = wtx.client(['cat', 'text', '-'])
  await client.shows('last')
  return { wtx, client }
}

/** Attaches a client to a shell that has run these commands. */
async function attachAfterRunning(...commands) {
  const wtx = startWtx()
  const client = await wtx.attach()
  for (const command of commands) await wtx.type(command)
  return { wtx, client }
}

const searchUp = (query) => ['?', ...query, 'enter']
const searchDown = (query) => ['/', ...query, 'enter']

// Each case ends by pressing y, which copies.
test.each([
  { behaviour: 'e goes to the end of a word', keys: [...'gve'], copied: 'one' },
  { behaviour: 'E passes over delimiters', keys: [...'gwvE'], copied: 'two.three' },
  { behaviour: 'b goes back to the start of a word', keys: [...'g$vb'], copied: 'three' },
  { behaviour: 'l passes over a whole wide character', keys: [...'gjvl'], copied: '漢字' },
  { behaviour: 'V takes a wrapped line as one', keys: [...'gjjV'], copied: LONG_LINE },
  { behaviour: 'ctrl+v takes a rectangle', keys: ['g', 'ctrl+v', ...'j3l'], copied: 'one tw\n漢字 w' },
  { behaviour: "o goes to the selection's other end", keys: [...'gwvloh'], copied: ' tw' },
  { behaviour: 'a search moves the cursor', keys: [...searchUp('t[wh]\\w+'), ...'ve'], copied: 'three' },
  { behaviour: 'n goes to the next match', keys: [...searchUp('t[wh]\\w+'), 'n'], copied: 'two' },
  {
    behaviour: 'a search works after one that found nothing',
    keys: [...searchUp('LAST'), 'q', ...ENTER_COPY_MODE, ...searchUp('last')],
    copied: 'last',
  },
])('in copy mode, $behaviour', async ({ keys, copied }) => {
  const { client } = await attachToText()
  client.press(...ENTER_COPY_MODE, ...keys, 'y')
  await expect.poll(client.clipboard).toBe(copied)
})

test.each([
  { copyAction: 'copy', copied: TEXT.trimEnd() },
  { copyAction: { action: 'copy', singleLine: true }, copied: TEXT.trimEnd().replaceAll('\n', ' ') },
])('selectAll and then $copyAction copies everything', async ({ copyAction, copied }) => {
  const { wtx, client } = await attachToText()
  await wtx.act({ action: 'multipleActions', actions: ['selectAll', copyAction] })
  await expect.poll(client.clipboard).toBe(copied)
})

test.each([
  [{}, 'two'],
  [{ wordDelimiters: ' ' }, 'two.three'],
])('with the settings %j, a double click copies %j', async (settings, copied) => {
  const { client } = await attachToText({ settings })
  client.click('two')
  client.click('two')
  await expect.poll(client.clipboard).toBe(copied)
})

test('actions scroll by rows, by a page, to a prompt and back to the bottom', async () => {
  const { wtx, client } = await attachAfterRunning('seq 100', 'echo out$?')
  await wtx.act({ action: 'scrollUp', rowsToScroll: 5 })
  await client.shows('history ↑5')
  await wtx.act('scrollUpPage')
  await client.shows('history ↑28')
  await wtx.act({ action: 'scrollToMark', direction: 'first' })
  await client.shows('$ seq 100')
  await wtx.act('scrollToBottom')
  await client.hides('history')
})

test('actions copy the last command and its output', async () => {
  const { wtx, client } = await attachAfterRunning('seq 100', 'echo out$?')
  await wtx.act({ action: 'multipleActions', actions: ['selectCommand', 'copy'] })
  await expect.poll(client.clipboard).toBe('echo out$?')
  await wtx.act('copyLastOutput')
  await expect.poll(client.clipboard).toBe('out0')
})

test('a bookmark shows in copy mode until it is cleared', async () => {
  const { wtx, client } = await attachAfterRunning('seq 100')
  await wtx.act({ action: 'multipleActions', actions: ['addMark', 'markMode'] })
  await client.shows('◆')
  await wtx.act('clearMark')
  await client.hides('◆')
})

test('copy mode shows the exit code of a failed command, but not of the empty line after it', async () => {
  const { client } = await attachAfterRunning('true', '(exit 7)', '')
  client.press(...ENTER_COPY_MODE)
  await client.shows(/\$ \(exit 7\) +✗ 7\n\$\n/)
})

test('the output of a command that cleared the screen can be copied', async () => {
  const clearScreenAndHistory = String.raw`printf '\33[H\33[2J\33[3J'`
  const { client } = await attachAfterRunning(`${clearScreenAndHistory}; seq 3`)
  client.press(...ENTER_COPY_MODE, 'Y')
  await expect.poll(client.clipboard).toBe('1\n2\n3')
})

const PRINT_TWO_LINES = String.raw`printf 'ab cd\nef gh\n'`

test("a copy goes to the user's terminal and to this machine's clipboard program", async () => {
  const wtx = startWtx()
  wtx.write('bin/xclip', '#!/bin/sh\ncat > ~/clipboard', 0o755)
  const client = await wtx.attach([], { env: { DISPLAY: ':none', PATH: `${wtx.path('bin')}:${process.env.PATH}` } })
  await wtx.type(PRINT_TWO_LINES)
  client.press(...ENTER_COPY_MODE, 'Y')
  await expect.poll(client.clipboard).toBe('ab cd\nef gh')
  await expect.poll(() => wtx.read('clipboard')).toBe('ab cd\nef gh')
})

test("a rectangle can be copied from a command's output", async () => {
  const { client } = await attachAfterRunning(PRINT_TWO_LINES)
  await client.shows(/^ef gh/m)
  client.press(...ENTER_COPY_MODE, ...'0kk', 'ctrl+v', ...'jly')
  await expect.poll(client.clipboard).toBe('ab\nef')
})

test('copy mode holds still under new output, so that an old argument can be found and pasted', async () => {
  const { wtx, client } = await attachAfterRunning('ls /nowhere', 'seq 1000 1200', PRINT_TWO_LINES)
  client.press(...ENTER_COPY_MODE, ...searchUp('10[45]7'), 'n')
  await client.shows(/1047/)
  await runBehindCopyMode(wtx, 'seq 5000')

  // Each [ goes back by one prompt.
  client.press('[', '[')
  await client.shows(/\$ ls \/nowhere/)
  client.press(...'k0wwv$y')
  await expect.poll(client.clipboard).toBe('/nowhere')

  client.type('echo ')
  client.press(...PASTE)
  typeLine(client, 'x')
  await client.shows(/^\/nowherex$/m)
})

test('the paste action asks before several lines, and pastes a single word at once', async () => {
  const { wtx, client } = await attachToText()
  client.press(...ENTER_COPY_MODE, ...'gVjy', ...PASTE)
  await client.shows('Paste 2 lines')
  client.press('n')

  client.press(...ENTER_COPY_MODE, ...'gvey', ...PASTE)
  await client.shows(/^last\none\n/m)
  // The two lines were refused, so the second of them is on the screen only once.
  expect((await wtx.text()).match(/wide/g)).toHaveLength(1)
})

test.each([
  { cols: 50, rows: 24 },
  { cols: 80, rows: 23 },
  { cols: 140, rows: 40 },
])('a selection keeps its text when the window becomes $cols×$rows, although more has been printed', async (size) => {
  const wtx = startWtx()
  const client = await wtx.attach()
  // The lines have many lengths, so that a resize changes which of them wrap.
  const line = (number) => `line ${number} ${'漢字 word '.repeat(number % 12)}end`
  wtx.write('text', Array.from({ length: 200 }, (_, number) => `${line(number)}\n`).join(''))
  await wtx.type('cat text')

  // The selection runs from the number of line 103 to the first letter of line 107.
  client.press(...ENTER_COPY_MODE, ...searchUp('line 103 '), 'w', 'v', ...searchDown('line 107 '))
  await client.shows(/line 107[^]*copy|copy[^]*line 107/)
  await runBehindCopyMode(wtx, 'seq 30')
  client.resize(size)
  await expect.poll(async () => (await wtx.panes())[0]).toMatchObject({ cols: size.cols, rows: size.rows - 1 })

  client.press('y')
  const selectedLines = [line(103).slice('line '.length), line(104), line(105), line(106), 'l']
  await expect.poll(client.clipboard).toBe(selectedLines.join('\n'))
})

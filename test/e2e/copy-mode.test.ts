import { expect, test } from 'vitest'
import { PREFIX, startWtx } from '../support/wtx.ts'

const TEXT = `one two.three\n漢字 wide\n${'long '.repeat(20)}end\nlast\n`

async function showing(options) {
  const wtx = startWtx({ files: { text: TEXT }, ...options })
  const client = wtx.client(['cat', 'text', '-'])
  await client.shows('last')
  return { wtx, client }
}

test.each([
  ['gvey', 'one'],
  ['gwvEy', 'two.three'],
  ['g$vby', 'three'],
  ['gjvly', '漢字'],
  ['gjjVy', `${'long '.repeat(20)}end`],
  ['g\x16j3ly', 'one tw\n漢字 w'],
  ['gwvlohy', ' tw'],
  ['?t[wh]\\w+\rvey', 'three'],
  ['?t[wh]\\w+\rny', 'two'],
  ['?LAST\rq\x02[?last\ry', 'last'],
])('the keys %j copy %j', async (keys, copied) => {
  const { client } = await showing()
  client.type(`${PREFIX}[${keys}`)
  await expect.poll(client.clipboard).toBe(copied)
})

test.each([
  [['selectAll', 'copy'], TEXT.trimEnd()],
  [['selectAll', { action: 'copy', singleLine: true }], TEXT.trimEnd().replaceAll('\n', ' ')],
])('%j copies everything', async (actions, copied) => {
  const { wtx, client } = await showing()
  await wtx.act({ action: 'multipleActions', actions })
  await expect.poll(client.clipboard).toBe(copied)
})

test.each([
  [{}, 'two'],
  [{ wordDelimiters: ' ' }, 'two.three'],
])('with the settings %j a double click copies %j', async (settings, copied) => {
  const { client } = await showing({ settings })
  client.click('two')
  client.click('two')
  await expect.poll(client.clipboard).toBe(copied)
})

test('actions scroll, go to marks, and select commands and their output', async () => {
  const wtx = startWtx()
  const client = await wtx.attach()
  await wtx.type('seq 100')
  await wtx.type('echo out$?')
  await wtx.act({ action: 'scrollUp', rowsToScroll: 5 })
  await client.shows('history ↑5')
  await wtx.act('scrollUpPage')
  await client.shows('history ↑28')
  await wtx.act({ action: 'scrollToMark', direction: 'first' })
  await client.shows('$ seq 100')
  await wtx.act('scrollToBottom')
  await client.hides('history')
  await wtx.act({ action: 'multipleActions', actions: ['selectCommand', 'copy'] })
  await expect.poll(client.clipboard).toBe('echo out$?')
  await wtx.act('copyLastOutput')
  await expect.poll(client.clipboard).toBe('out0')

  await wtx.act({ action: 'multipleActions', actions: ['addMark', 'markMode'] })
  await client.shows('◆')
  await wtx.act('clearMark')
  await client.hides('◆')
})

test('the output of a command that cleared the screen can be copied', async () => {
  const wtx = startWtx()
  const client = await wtx.attach()
  await wtx.type(String.raw`printf '\33[H\33[2J\33[3J'; seq 3`)
  client.type(`${PREFIX}[Y`)
  await expect.poll(client.clipboard).toBe('1\n2\n3')
})

test('the paste action asks before lines that would run, and trims a single one', async () => {
  const { wtx, client } = await showing()
  client.type(`${PREFIX}[gVjy${PREFIX}]`)
  await client.shows('Paste 2 lines')
  client.type(`n${PREFIX}[gvey${PREFIX}]`)
  await client.shows(/^last\none\n/m)
  expect((await wtx.text()).match(/wide/g)).toHaveLength(1)
})

test.each([
  { cols: 50, rows: 24 },
  { cols: 80, rows: 23 },
  { cols: 140, rows: 40 },
])('a selection keeps its text when the window becomes $cols×$rows, although more has been printed', async (size) => {
  const wtx = startWtx()
  const client = await wtx.attach()
  const line = (at) => `line ${at} ${'漢字 word '.repeat(at % 12)}end`
  wtx.write('text', Array.from({ length: 200 }, (_, at) => `${line(at)}\n`).join(''))
  await wtx.type('cat text')
  client.type(`${PREFIX}[?line 103 \rwv/line 107 \r`)
  await client.shows(/line 107[^]*copy|copy[^]*line 107/)
  await wtx.ok('action', '{"action": "sendInput", "input": "seq 30\\r"}', ';', 'wait', '--prompt')
  client.resize(size)
  await expect.poll(async () => (await wtx.panes())[0]).toMatchObject({ cols: size.cols, rows: size.rows - 1 })
  client.type('y')
  await expect.poll(client.clipboard).toBe([line(103).slice(5), line(104), line(105), line(106), 'l'].join('\n'))
})

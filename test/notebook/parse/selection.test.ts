import { expect, test } from 'vitest'
import {
  blocksBetween,
  blocksInOrder,
  rangeOf,
  selectCommands,
  sourceOfItems,
} from '../../../src/notebook/parse/selection.ts'
import { renderPage } from '../../../src/notebook/render/page.ts'
import { fence, read, sourceOf } from './documents.ts'

test('a run skips unlabelled output only in a file that labels its shell blocks', () => {
  const texts = (text) => selectCommands(read(text), {}).map((command) => command.text)
  expect(texts(fence('a') + fence('output', '') + fence('$ b', ''))).toEqual(['a', 'b'])
  expect(texts(fence('a') + fence('> tsc -p .', '') + fence('$ b', ''))).toEqual(['a', 'b'])
  expect(texts(fence('a', '') + '\n    b\n')).toEqual(['a', 'b'])
})

test('a section runs with its subsections', () => {
  const document = read(`# A\n${fence('a')}## B\n${fence('b')}### C\n${fence('c')}## D\n${fence('d')}`)
  expect(selectCommands(document, { section: 'b' }).map(({ text }) => text)).toEqual(['b', 'c'])
  expect(() => selectCommands(document, { section: 'E' })).toThrow('there is no section "E"')
})

/** The <pre> block comes second but has the id 4: blocks that wtx 0.1.0 did not find are numbered after the others. */
const LATE_NUMBER = `# A\n${fence('echo a')}\n<pre lang="sh">echo b</pre>\n\n# B\n${fence('echo c')}${fence('{}', 'json')}`
const idsOf = (blocks) => blocks.map(({ id }) => id)

test('blocks in order follow the file, and not their ids', () => {
  expect(idsOf(blocksInOrder(read(LATE_NUMBER)))).toEqual([1, 4, 2, 3])
})

test('a block with a late number has its own commands', () => {
  expect(selectCommands(read(LATE_NUMBER), { blocks: ['4', '1'] }).map(({ text }) => text)).toEqual([
    'echo b',
    'echo a',
  ])
})

test.each([
  [{ section: 'A' }, [1, 4]],
  [{ from: '4' }, [4, 2, 3]],
])('the selection %j covers the blocks %j', (selection, ids) => {
  const document = read(LATE_NUMBER)
  const { fromLine, toLine } = rangeOf(document, selection)
  expect(idsOf(blocksBetween(document, fromLine, toLine))).toEqual(ids)
})

test('a block that cannot run says why', () => {
  expect(() => selectCommands(read(LATE_NUMBER), { blocks: ['3'] })).toThrow(
    'block 3 (json) is not runnable: json is data',
  )
})

test.each(['Drain <node-name> first', 'Drain first', 'drain-first'])(
  'a section with a name in it is found as %j',
  (section) => {
    expect(selectCommands(read(`# Drain <node-name> first\n${fence('ls')}`), { section })).toHaveLength(1)
  },
)

test('blocks that a run leaves out say why', () => {
  const { blocks } = read(fence('ls') + fence('touch needed', '') + fence('ls', 'sh {excludeFromRunAll=true}'))
  expect(blocks.map(({ leftOut }) => leftOut)).toEqual([undefined, 'unlabelled', 'excluded'])
})

test.each([
  ['a.md', fence('a:\n\tb', 'yaml')],
  ['a.md', '> ```yaml\n> a:\n> \tb\n> ```'],
  ['a.md', '<pre><b>a</b>&#58;\n\tb</pre>'],
  ['a.yaml', 'a:\r\n\tb\r\n'],
  ['a.ipynb', JSON.stringify({ cells: [{ cell_type: 'code', source: ['a:\n', '\tb'] }] })],
])('a selection in %s %j gives the exact lines', (name, text) => {
  const page = renderPage(sourceOf(text, name))
  expect(sourceOfItems(page, text, 0, page.items.length - 1)).toEqual(['a:', '\tb'])
})

test('any item of a very long line stands for all of it', () => {
  const line = 'x'.repeat(10_000)
  const page = renderPage(sourceOf(`    ${line}`))
  expect(sourceOfItems(page, `    ${line}`, 2, 3)).toEqual([line])
})

test('the text of a call-out keeps its id, but is not among the blocks in order', () => {
  expect(idsOf(blocksInOrder(read(`!!! note\n\n    Text.\n\n${fence('ls')}`)))).toEqual([2])
})

/** Copy mode's motions and its recognition of paths, on a screen that needs no program. */
import fc from 'fast-check'
import { describe, expect, onTestFinished, test } from 'vitest'
import { CellReader } from '../../src/ui/copy/cell-reader.ts'
import { hintLabels } from '../../src/ui/copy/hints.ts'
import { findCharacter, findMatchingBracket, findParagraphEdge } from '../../src/ui/copy/motions.ts'
import { recogniseInRows } from '../../src/ui/copy/recognise.ts'
import { openScreen } from '../support/terminal.ts'

const ORIGIN = { x: 0, y: 0 }

async function cellsOf(text, cols = 40) {
  const { screen, feed, dispose } = openScreen({ cols, rows: 8 })
  onTestFinished(dispose)
  await feed(text.replaceAll('\n', '\r\n'))
  return new CellReader(screen.snapshot(), ' ')
}

describe('a jump to a character', () => {
  const forward = { character: ',', direction: 1, stopsShort: false }

  test.each([
    { behaviour: 'lands on it', jump: forward, count: 1, x: 1 },
    { behaviour: 'takes a count', jump: forward, count: 2, x: 6 },
    { behaviour: 'stops short on a whole wide character', jump: { ...forward, stopsShort: true }, count: 1, x: 4 },
    { behaviour: 'does not leave the line', jump: forward, count: 3, x: undefined },
  ])('$behaviour', async ({ jump, count, x }) => {
    expect(findCharacter(await cellsOf('a,漢字,b\n,'), ORIGIN, jump, count)?.x).toBe(x)
  })

  test('follows a line that wraps', async () => {
    expect(findCharacter(await cellsOf('abcdefg,', 5), ORIGIN, forward, 1)).toMatchObject({ x: 2, y: 1 })
  })
})

test.each([
  { behaviour: 'from before a bracket', from: ORIGIN, to: { x: 1, y: 1 } },
  { behaviour: 'backwards', from: { x: 1, y: 1 }, to: { x: 1, y: 0 } },
  { behaviour: 'for an inner pair', from: { x: 3, y: 0 }, to: { x: 5, y: 0 } },
])('the matching bracket is found $behaviour', async ({ from, to }) => {
  expect(await findMatchingBracket(await cellsOf('f(a(b)\nc) {'), from)).toMatchObject(to)
})

test.each([
  { fromRow: 0, direction: 1, count: 1, y: 2 },
  { fromRow: 2, direction: 1, count: 1, y: 5 },
  { fromRow: 0, direction: 1, count: 99, y: 7 },
  { fromRow: 4, direction: -1, count: 1, y: 3 },
  { fromRow: 3, direction: -1, count: 1, y: 0 },
])(
  '$count paragraphs in direction $direction from row $fromRow end at row $y',
  async ({ fromRow, direction, count, y }) => {
    expect(await findParagraphEdge(await cellsOf('a\nb\n\n\nc\n\nd'), fromRow, direction, count)).toEqual({ x: 0, y })
  },
)

test.each([
  ['see https://example.com/a?b=c#d.', ['https://example.com/a?b=c#d']],
  ['(https://example.com/Tmux_(program))', ['https://example.com/Tmux_(program)']],
  ['clone git@example.com:a/b.git now', ['git@example.com:a/b.git']],
  ['src/my-app/main.ts:12:3: error', ['src/my-app/main.ts']],
  ['root@vm:~/日本語/x$ cd ../..', ['~/日本語/x', '../..']],
  ['Edit .bashrc and "notes.md".', ['.bashrc', 'notes.md']],
  ['e2db0be defaced 3.14 a / b', ['e2db0be']],
  ['id 86ef45b1-7958-5e41-865e-49b0b2138e46', ['86ef45b1-7958-5e41-865e-49b0b2138e46']],
])('in %s, the addresses, paths and hashes are %j', async (text, expected) => {
  const cells = await cellsOf(text, 20)
  expect(recogniseInRows(cells.snapshot, 0, 7).map((range) => cells.shortText(range))).toEqual(expected)
})

test('every hint has a label, and no label is the start of another', () => {
  const property = fc.property(fc.integer({ min: 1, max: 26 ** 2 }), (count) => {
    const labels = new Set(hintLabels(count))
    expect(labels.size).toBe(count)
    expect([...labels].filter((label) => label.length > 1 && labels.has(label[0]))).toEqual([])
  })
  fc.assert(property, { examples: [[26], [27], [26 ** 2]] })
})

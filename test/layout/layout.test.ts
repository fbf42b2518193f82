import fc from 'fast-check'
import { expect, test } from 'vitest'
import { arrange, nudge } from '../../src/layout/arrange.ts'
import { evenOut, leavesOf, remove, split, swap, turn } from '../../src/layout/tree.ts'

const step = fc.record({
  kind: fc.constantFrom('split', 'split', 'split', 'remove', 'swap', 'turn', 'nudge', 'even'),
  one: fc.nat(),
  other: fc.nat(),
  direction: fc.constantFrom('left', 'right', 'up', 'down'),
  share: fc.double({ min: 0.01, max: 0.99, noNaN: true }),
})

test('panes and dividers always tile the screen', () => {
  fc.assert(
    fc.property(
      fc.array(step, { maxLength: 30 }),
      fc.integer({ min: 1, max: 90 }),
      fc.integer({ min: 1, max: 40 }),
      (steps, cols, rows) => {
        const screen = { x: 0, y: 0, cols, rows }
        const layout = steps.reduce((tree, { kind, one, other, direction, share }, at) => {
          const [a, b] = [one, other].map((index) => leavesOf(tree)[index % leavesOf(tree).length])
          return {
            split: () => split(tree, a, at + 1, direction, share),
            remove: () => remove(tree, a) ?? tree,
            swap: () => swap(tree, a, b),
            turn: () => turn(tree, a),
            nudge: () => nudge(tree, screen, a, direction, 1 + (other % 20)),
            even: () => evenOut(tree),
          }[kind]()
        }, 0)
        const { rects, dividers } = arrange(layout, screen)
        const covered = [...rects.values(), ...dividers.map(({ rect }) => rect)].flatMap((rect) =>
          Array.from(
            { length: rect.cols * rect.rows },
            (_, at) => (rect.y + Math.floor(at / rect.cols)) * 1000 + rect.x + (at % rect.cols),
          ),
        )
        expect(covered.sort((a, b) => a - b)).toEqual(
          Array.from({ length: cols * rows }, (_, at) => Math.floor(at / cols) * 1000 + (at % cols)),
        )
        expect([...rects.keys()].sort()).toEqual(leavesOf(layout).sort())
      },
    ),
  )
})

test('evening out gives three panes in a row the same width', () => {
  const layout = evenOut(split(split(0, 0, 1, 'right', 0.8), 1, 2, 'right', 0.1))
  expect([...arrange(layout, { x: 0, y: 0, cols: 62, rows: 5 }).rects.values()].map(({ cols }) => cols)).toEqual([
    20, 20, 20,
  ])
})

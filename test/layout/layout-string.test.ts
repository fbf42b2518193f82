import fc from 'fast-check'
import { expect, it } from 'vitest'
import { UsageError } from '../../src/base/errors.ts'
import { fillPlaces, layoutString, parseLayoutString } from '../../src/layout/layout-string.ts'

const SIZE = { cols: 80, rows: 24 }

// tmux 3.3a prints these for the same panes.
it('writes one pane as tmux does', () => expect(layoutString(0, SIZE)).toBe('b25d,80x24,0,0,0'))

it('writes nested splits as tmux does', () => {
  const layout = { axis: 'cols', ratio: 0.5, first: 0, second: { axis: 'rows', ratio: 0.5, first: 1, second: 2 } }
  expect(layoutString(layout, SIZE)).toBe('d67e,80x24,0,0{40x24,0,0,0,39x24,41,0[39x12,41,0,1,39x11,41,13,2]}')
})

const NESTED = 'd67e,80x24,0,0{40x24,0,0,0,39x24,41,0[39x12,41,0,1,39x11,41,13,2]}'

it('reads back what it writes', () => expect(layoutString(parseLayoutString(NESTED), SIZE)).toBe(NESTED))

it('refuses a wrong checksum, and gives the right one', () => {
  expect(() => parseLayoutString(NESTED.replace('d67e', '0000'))).toThrow('checksum should be d67e')
})

it('drops the places that no pane fills', () => {
  expect(fillPlaces(parseLayoutString(NESTED), [7, 8])).toMatchObject({ axis: 'cols', first: 7, second: 8 })
})

it('refuses a layout with too few places', () => {
  expect(() => fillPlaces(parseLayoutString(NESTED), [1, 2, 3, 4])).toThrow('has room for 3')
})

it('refuses any other text with a usage error', () => {
  const pieces = fc.array(fc.constantFrom('80x24,0,0', ',', ',1', '{', '}', '[', ']', 'x', '0'))
  fc.assert(
    fc.property(pieces, (body) => void expect(() => parseLayoutString(`zzzz,${body.join('')}`)).toThrow(UsageError)),
  )
})

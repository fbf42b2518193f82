import { expect, it } from 'vitest'
import { layoutString } from '../../src/workspace/formats/layout-string.ts'

const SIZE = { cols: 80, rows: 24 }

// tmux 3.3a prints these for the same panes.
it('writes one pane as tmux does', () => expect(layoutString(0, SIZE)).toBe('b25d,80x24,0,0,0'))

it('writes nested splits as tmux does', () => {
  const layout = { axis: 'cols', ratio: 0.5, first: 0, second: { axis: 'rows', ratio: 0.5, first: 1, second: 2 } }
  expect(layoutString(layout, SIZE)).toBe('d67e,80x24,0,0{40x24,0,0,0,39x24,41,0[39x12,41,0,1,39x11,41,13,2]}')
})

import { expect, test } from 'vitest'
import { load } from './load.ts'

const loadBinding = (binding) => load({ keybindings: [{ keys: 'ctrl+h', command: 'newTab', ...binding }] })

test.each([
  [{ unless: '(vim' }, 'expected a regular expression'],
  [{ repeat: 'yes' }, 'expected true or false'],
  [{ mode: 'cpy' }, 'Did you mean "copy"?'],
  [{ mode: 'copy', keys: 'ctrl+h g' }, 'should have one chord'],
])('a binding with %j is reported, and binds nothing', (binding, message) => {
  const { warnings, keymap } = loadBinding(binding)
  expect(warnings).toEqual([expect.stringContaining(message)])
  expect(keymap.bindings.filter(({ keys }) => keys.startsWith('ctrl+h'))).toEqual([])
})

test.each([{ repeat: true }, { mode: 'copy', unless: 'vim' }])(
  'a binding with %j is told that it has no effect',
  (binding) => {
    expect(loadBinding(binding).noEffectNotes).toEqual([expect.stringContaining('has no effect')])
  },
)

test('a binding for copy mode leaves the key alone elsewhere', () => {
  expect(loadBinding({ mode: 'copy' }).commandBoundTo('ctrl+h')).toBeUndefined()
})

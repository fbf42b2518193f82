import fc from 'fast-check'
import { expect, test } from 'vitest'
import { withoutCredentials } from '../../src/base/credentials.ts'
import { Failure } from '../../src/base/errors.ts'

test.each([
  ['https://ann:secret@example.com/a.md', 'https://example.com/a.md'],
  ['https://token@example.com', 'https://example.com'],
  ['HTTP://ann:se@cr et@example.com:8080/a@b', 'HTTP://example.com:8080/a@b'],
  ['https://ann:se/cr#et@example.com/a.md', 'https://example.com/a.md'],
  ['https://example.com/@scope/a.md?to=a@b', 'https://example.com/@scope/a.md?to=a@b'],
])('%s is shown as %s', (address, shown) => {
  expect(withoutCredentials(address)).toBe(shown)
})

test('no password survives, whatever it holds', () => {
  const character = fc.constantFrom(...'x%:/\\?# []\n')
  fc.assert(
    fc.property(fc.string({ unit: character }), (password) => {
      expect(withoutCredentials(`https://ann:x${password}@example.com/a.md`)).toBe('https://example.com/a.md')
    }),
  )
})

test('a failure that quotes an address leaves its password out', () => {
  expect(new Failure('unknown command "http://ann:secret@host/a"').message).toBe('unknown command "http://host/a"')
})

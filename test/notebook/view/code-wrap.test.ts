import fc from 'fast-check'
import { expect, test } from 'vitest'
import { wrapCode } from '../../../src/notebook/view/code-wrap.ts'
import { textOf } from '../../../src/text/style.ts'
import { lineWidth } from '../../../src/text/wrap.ts'

test.each([
  ['between words', 'kubectl get pods --namespace prod', ['kubectl get pods', '  --namespace prod']],
  ['under its own indent', '  if ready; then echo started; fi', ['  if ready; then', '    echo started; fi']],
  ['after a slash in a long address', 'curl https://example.com/a/b', ['curl https://', '  example.com/a/b']],
  ['anywhere in a long word with no such place', 'x'.repeat(25), ['x'.repeat(20), '  xxxxx']],
])('code is wrapped %s', (_where, text, rows) => {
  expect(wrapCode([{ text }], 20).map(textOf)).toEqual(rows)
})

test('every row fits, and only spaces are lost', () => {
  const code = fc.string({ unit: fc.constantFrom('a', 'b', ' ', ' ', '/', '漢', 'é'), maxLength: 120, size: 'max' })
  const withoutSpaces = (text) => text.replaceAll(' ', '')
  fc.assert(
    fc.property(code, fc.integer({ min: 3, max: 30 }), (text, cols) => {
      const rows = wrapCode([{ text }], cols)
      expect(Math.max(...rows.map(lineWidth))).toBeLessThanOrEqual(cols)
      expect(withoutSpaces(rows.map(textOf).join(''))).toBe(withoutSpaces(text))
    }),
  )
})

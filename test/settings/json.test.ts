import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Json } from '../../src/settings/json.ts'

/** A warning about every value, each naming that value. */
function warnEverywhere(text) {
  const diagnostics = []
  const visit = (at) => {
    at.warn(JSON.stringify(at.value))
    for (const inner of at.type === 'array' ? at.items : at.entries) visit(inner)
  }
  visit(Json.parse('file', text, diagnostics))
  return diagnostics.map(({ line, message }) => [line, message])
}

test('a file gives the same values and lines with a comment as without', () => {
  fc.assert(
    fc.property(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 3 })), (value) => {
      const text = JSON.stringify(value, null, 1)
      expect(warnEverywhere(`${text} // the end`)).toEqual(warnEverywhere(text))
    }),
  )
})

test('a warning has the line of the value that counts', () => {
  expect(warnEverywhere('{"a": 1,\n"a": [\n2]}')).toEqual([
    [1, '{"a":[2]}'],
    [2, '[2]'],
    [3, '2'],
  ])
})

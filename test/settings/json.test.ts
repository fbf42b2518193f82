import fc from 'fast-check'
import { expect, test } from 'vitest'
import { LocatedJson } from '../../src/settings/json.ts'

/** Every value in the text, outermost first, as JSON and with the line that a warning about it gets. */
function valuesWithLines(text) {
  const diagnostics = []
  const warnAboutAll = (json) => {
    json.warn(JSON.stringify(json.value))
    const children = json.type === 'array' ? json.items : json.members
    children.forEach(warnAboutAll)
  }
  warnAboutAll(LocatedJson.parse('file', text, diagnostics))
  return diagnostics.map(({ line, message }) => ({ line, value: message }))
}

// A file with a comment is read by another parser than one without.
test('a file gives the same values and lines with a comment as without', () => {
  fc.assert(
    fc.property(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 3 })), (object) => {
      const text = JSON.stringify(object, null, 1)
      expect(valuesWithLines(`${text} // the end`)).toEqual(valuesWithLines(text))
    }),
  )
})

test('a warning about a key that is written twice has the line of the last value', () => {
  expect(valuesWithLines('{"a": 1,\n"a": [\n2]}')).toEqual([
    { line: 1, value: '{"a":[2]}' },
    { line: 2, value: '[2]' },
    { line: 3, value: '2' },
  ])
})

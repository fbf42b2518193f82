import fc from 'fast-check'
import { marked } from 'marked'
import { expect, test } from 'vitest'
import { formatReport } from '../../../src/notebook/report/formats.ts'

const STEP = {
  block: 1,
  line: 3,
  command: 'true',
  host: null,
  state: 'ok',
  exitCode: 0,
  started: '2026-03-01T09:30:05.123Z',
  milliseconds: 1500,
  output: '',
  headings: [],
}
const format = (name, ...steps) =>
  formatReport({ file: 'a.md', steps: steps.map((step) => ({ ...STEP, ...step })) }, name)

const FRAGMENTS = [
  '```',
  '````',
  '~~~',
  '\n',
  '\r',
  ']]>',
  '<b>',
  '</system-out>',
  '&amp;',
  '"',
  '\x1b[31m',
  '\x9b',
  '\0',
  '\ud800',
  '# ',
  '*a*',
  '[a](b)',
  'é',
]
const awkwardText = fc.array(fc.constantFrom(...FRAGMENTS)).map((fragments) => `a${fragments.join('')}z`)
const CONTROL_CHARACTER = /[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]/u

test('in markdown, no command, output, heading or host becomes markup', () => {
  fc.assert(
    fc.property(awkwardText, (text) => {
      const headings = [{ title: text, depth: 2, line: 1 }]
      const markdown = format('markdown', { command: text, output: text, host: text, headings })
      const tokens = marked.lexer(markdown).filter(({ type }) => type !== 'space')
      expect(tokens.map(({ type }) => type)).toEqual(['paragraph', 'heading', 'paragraph', 'code', 'code'])
      expect(marked.parse(markdown)).not.toMatch(/<(b|em|a|del)[ >]/)
      expect(markdown).not.toMatch(CONTROL_CHARACTER)
    }),
  )
})

test('in JSON, output comes back unchanged, and the file has no control character', () => {
  fc.assert(
    fc.property(awkwardText, (output) => {
      const json = format('json', { output })
      expect(JSON.parse(json).steps[0].output).toBe(output)
      expect(json).not.toMatch(CONTROL_CHARACTER)
    }),
  )
})

test('in JUnit XML, text adds no tag and no character that XML forbids', () => {
  const tagsOf = (xml) => xml.replace(/ \w+="[^"<]*"/g, '').match(/<[^>]*>/g)
  const report = (text) => format('junit', { state: 'failed', command: text, output: text, host: text, reason: text })
  fc.assert(
    fc.property(awkwardText, (text) => {
      expect(tagsOf(report(text))).toEqual(tagsOf(report('plain')))
      expect(report(text)).not.toMatch(CONTROL_CHARACTER)
      expect(report(text)).not.toMatch(/\]\]>|&(?!amp;|lt;|gt;|quot;|#\d+;)/)
    }),
  )
})

test.for([
  [{ state: 'failed', exitCode: 3 }, '<failure message="failed with exit code 3">'],
  [{ state: 'stopped' }, '<error'],
  [{ state: 'sent' }, '<skipped'],
  [{ state: 'skipped' }, '<skipped'],
  [{ state: 'skipped', reason: 'the shell has ended' }, '<error'],
])('in JUnit XML, %o is no passed test', ([step, element]) => {
  expect(format('junit', step)).toContain(element)
})

test('markdown repeats a heading only when the run comes back to it', () => {
  const top = { title: 'Top', depth: 1, line: 1 }
  const inner = { title: 'Inner', depth: 2, line: 5 }
  const markdown = format('markdown', { headings: [top, inner] }, { headings: [top, inner] }, { headings: [top] })
  expect(markdown.match(/^#.*/gm)).toEqual(['# Top', '## Inner', '# Top'])
})

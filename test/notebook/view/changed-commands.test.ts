import { expect, test } from 'vitest'
import { parseDocument } from '../../../src/notebook/parse/document.ts'
import { compareVersions, fingerprintsOf } from '../../../src/notebook/view/changed-commands.ts'

const block = (words, info = 'sh') => `~~~${info}\n${words.replaceAll(/(\w+) ?/g, 'echo $1\n')}~~~\n\n`
const parse = (text) => parseDocument({ name: 'a.md', text, markdown: true }).document

/** The word of the first command that a run may not send, when it has sent all up to `b`. */
function firstStop(before, after, words = 'a b c d') {
  const document = parse(before)
  const isIntact = compareVersions(fingerprintsOf(document), fingerprintsOf(parse(after)))
  const keyOf = (word) => document.commands.find(({ text }) => text === `echo ${word}`).key
  const run = words.split(' ')
  return run.find((word, index) => index > run.indexOf('b') && !isIntact(keyOf(word), keyOf(run[index - 1])))
}

test.each([
  ['an insertion after the running command', block('a b new c d'), 'c'],
  ['a later insertion', block('a b c new d'), 'd'],
  ['a copy of the running command', block('a b b c d'), 'c'],
  ['a swap', block('a b d c'), 'c'],
  ['a deletion', block('a b c'), 'd'],
  ['a new cwd', block('a b c d', 'sh {"cwd": "/tmp"}'), 'c'],
  ['a new interpreter', block('a b c d', 'sh {"interpreter": "zsh"}'), 'c'],
  ['an exclusion from runs', block('a b c d', 'sh {"excludeFromRunAll": true}'), 'c'],
  ['new prose and a block above', `# Title\n\n${block('new')}${block('a b c d')}`, undefined],
  ['a command after the last', block('a b c d new'), undefined],
])('%s', (_name, after, expected) => {
  expect(firstStop(block('a b c d'), after)).toBe(expected)
})

test('an insertion before a block that the run skips stops it', () => {
  const rest = block('x y') + block('c d')
  expect(firstStop(block('a b') + rest, block('a b new') + rest)).toBe('c')
})

test('an insertion stops a run that takes blocks out of order', () => {
  expect(firstStop(block('c d') + block('a b'), block('c d') + block('a b new'))).toBe('c')
})

import spec from 'commonmark-spec'
import { decodeHTML } from 'entities'
import { expect, test } from 'vitest'
import { parseDocument } from '../../../src/notebook/parse/document.ts'
import { commandsOf, fence, read, sourceOf } from './documents.ts'

test('a fence in a list loses the indent of the list, and keeps its own and its tabs', () => {
  const { commands, blocks } = read(
    '1. a\n   - b\n\n     ```sh\n     cat <<E\n       two\n     \ttab\tx\n     E\n     ```\n\n> ```sh\n> ls\n> ```\n',
  )
  expect(commands).toMatchObject([
    { text: 'cat <<E\n  two\n\ttab\tx\nE', line: 5, lastLine: 8 },
    { text: 'ls', line: 12 },
  ])
  expect(blocks.map(({ line }) => line)).toEqual([4, 11])
})

test.each(['1. a\n\n\t', '- a\n\t- b\n\n\t\t', '> - a\n>\n> \t'])('code keeps its tabs in the list %j', (opening) => {
  const margin = opening.split('\n').at(-1)
  const code = 'cat <<-E\nall:\n\techo\n\tE'
  expect(commandsOf(opening + fence(`${code}\nmake`).trimEnd().replaceAll('\n', `\n${margin}`))).toEqual([code, 'make'])
})

test('a fence inside a longer one is only text', () => {
  expect(read('````markdown\n```sh\nls\n```\n````\n').blocks).toMatchObject([{ language: 'markdown', runnable: false }])
})

test('data is not runnable, and scripts go whole or by their prompts', () => {
  const { blocks, commands } = read(
    ['json', 'yaml', 'text', 'diff'].map((info) => fence('a', info)).join('') +
      fence('a = 1\nb = 2', 'python') +
      fence('>>> if a:\n...     b\n2\n>>> c', 'pycon'),
  )
  expect(blocks.map(({ runnable }) => runnable)).toEqual([false, false, false, false, true, true])
  expect(commands.map(({ text }) => text)).toEqual(['a = 1\nb = 2', 'if a:\n    b', 'c'])
})

test('absurd nesting is refused', () => {
  for (const text of ['>'.repeat(5000), '- '.repeat(5000) + 'a']) expect(() => read(text)).toThrow('nested')
})

test("every example of the CommonMark spec has the spec's code blocks", () => {
  const withoutHtmlCode = spec.tests.filter(({ markdown }) => !markdown.includes('<pre'))
  const wrong = withoutHtmlCode.filter(({ markdown, html }) => {
    // The spec's examples write a tab as →.
    const codeElements = html.replaceAll('→', '\t').matchAll(/<pre><code[^>]*>([^]*?)<\/code><\/pre>/g)
    const expected = Array.from(codeElements, ([, code]) => decodeHTML(code))
    const { elements } = parseDocument(sourceOf(markdown.replaceAll('→', '\t'))).outline
    const found = elements.flatMap(({ content }) => content.code?.lines.map((line) => `${line}\n`).join('') ?? [])
    return JSON.stringify(found) !== JSON.stringify(expected)
  })
  expect(wrong.map(({ markdown }) => markdown)).toEqual([])
})

test("of the spec's examples with <pre>, only the one that is a whole element has a block", () => {
  const withHtmlCode = spec.tests.filter(({ markdown }) => markdown.includes('<pre'))
  expect(withHtmlCode.flatMap(({ markdown }) => read(markdown).blocks)).toMatchObject([{ language: 'haskell' }])
})

// The reader takes a long file in windows of 512 K characters (`WINDOW_LENGTH` in markdown/reader.ts).
test('a file that is read a window at a time has each command on its own line', () => {
  const section = (number) =>
    `## S\n\n${'word '.repeat(150)}\n\n- a\n\n  > b\n\n:::tip\n${fence(`echo ${number}\n`)}:::\n\n`
  const text = Array.from({ length: 900 }, (_, number) => section(number)).join('')
  const expected = text.split('\n').flatMap((line, index) => (line.startsWith('echo') ? [[line, index + 1]] : []))
  expect(read(text).commands.map((command) => [command.text, command.line])).toEqual(expected)
})

test('a fence that is longer than a window stays one block', () => {
  const { blocks } = read(fence(`${'x'.repeat(1000)}\n\n`.repeat(700), 'json') + fence('ls'))
  expect(blocks).toMatchObject([{ language: 'json' }, { language: 'sh', line: 1404 }])
})

test('a list that is longer than a window loses no item', () => {
  const item = (number) => `- ${'word '.repeat(200)}\n  \`\`\`sh\n  echo ${number}\n  \`\`\`\n`
  const numbers = Array.from({ length: 800 }, (_, number) => number)
  const { commands } = read(numbers.map(item).join(''))
  expect(commands.map(({ text, line }) => [text, line])).toEqual(
    numbers.map((number) => [`echo ${number}`, 4 * number + 3]),
  )
})

test('a line of megabytes is a paragraph', () => {
  expect(commandsOf(`${'word '.repeat(2_000_000)}\n${fence('ls')}`)).toEqual(['ls'])
})

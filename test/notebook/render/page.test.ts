import spec from 'commonmark-spec'
import { expect, test } from 'vitest'
import { fillPlaceholders } from '../../../src/notebook/parse/placeholder-values.ts'
import { renderPage } from '../../../src/notebook/render/page.ts'
import { stripAnsi } from '../../../src/text/ansi.ts'
import { textOf } from '../../../src/text/style.ts'
import { lineWidth } from '../../../src/text/wrap.ts'
import { fence, read, sourceOf } from '../parse/documents.ts'
import { rowsAt, shown } from './rows.ts'

test('hidden characters are drawn, and their command is refused', () => {
  const text = `a \x1b]52;c;eA==\x07 &#27;[2J\n${fence('echo \u202eok\x1b[201~')}`
  expect(rowsAt(text, 60).map(textOf).join('\n')).toMatch(/a \^\[\]52;c;eA==\^G \^\[\[2J[^]*echo <U\+202E>ok\^\[\[201~/)
  expect(() => fillPlaceholders(read(text).commands[0], new Map(), 'x.md')).toThrow(
    'x.md:3: this command holds a hidden character (<U+202E>)',
  )
})

test('GitHub-flavoured markdown at 40 columns', () => {
  const text = [
    '---\ntitle: x\n---',
    '# Title',
    'A **bold** [link](#x), ![alt](a.png), `a &amp; b` &copy; note[^1] :rocket:',
    '- [x] done\n- [ ] open item that is long enough to wrap around\n  1. nested',
    '> [!WARNING]\n> Careful',
    '| a | b |\n|---|--:|\n| 漢字 | 1 |',
    '<p align="center">some <b>HTML</b><!-- hidden --></p>',
    '***',
    '[^1]: The note',
  ].join('\n\n')
  expect(rowsAt(text, 40).map((row) => textOf(row).trimEnd())).toEqual([
    '▸ front matter, 3 lines',
    '',
    'Title',
    '',
    'A bold link, [alt], a &amp; b © note[1]',
    '🚀',
    '(picture a.png)',
    '',
    '[x] done',
    '[ ] open item that is long enough to',
    '    wrap around',
    '    1. nested',
    '',
    '│ Warning',
    '│ Careful',
    '',
    'a    │ b',
    '─────┼──',
    '漢字 │ 1',
    '',
    'some HTML',
    '',
    '─'.repeat(40),
    '',
    '[1] The note',
  ])
})

test('HTML cells and lines stay apart, and a table too wide for its words becomes records', () => {
  const html = '<table><tr><td>a</td><td>1</td></tr></table><dl><dt>b</dt><dd>c</dd></dl><pre>d\ne</pre>'
  const table =
    '| Option | Type | Default | About |\n|-|-|-|-|\n| `basename` | boolean | undefined | Representing things |'
  expect(
    rowsAt(`${html}\n\n${table}`, 40)
      .map((row) => textOf(row).trimEnd())
      .filter((row) => /\w/.test(row)),
  ).toEqual([
    'a │ 1',
    'b',
    'c',
    expect.stringMatching(/^▶ 1 /),
    '│ d',
    '│ e',
    'Option: basename',
    'Type: boolean',
    'Default: undefined',
    'About: Representing things',
  ])
})

test('every example of the CommonMark spec renders inside the pane', () => {
  for (const { markdown } of spec.tests) {
    for (const cols of [2, 12, 40]) {
      expect(Math.max(...rowsAt(markdown.replaceAll('→', '\t'), cols).map(lineWidth))).toBeLessThanOrEqual(cols)
    }
  }
})

test('a call-out has a title and a bar', () => {
  expect(shown('!!! warning "Data loss"\n\n    Never run `touch X` here.\n\nAfter.')).toEqual([
    '│ Warning: Data loss',
    '│ Never run touch X here.',
    '',
    'After.',
  ])
})

test('each tab has its label and its place in the group', () => {
  expect(shown('=== "Linux"\n    One.\n\n=== "macOS"\n    ```sh\n    ls\n    ```\n')).toEqual([
    '┆ ▸ Linux  tab 1 of 2',
    '┆ One.',
    '',
    '┆ ▸ macOS  tab 2 of 2',
    '┆ ▶ 1 sh',
    '┆ │ ls',
  ])
})

test.each([
  ['Replace <node-name> with <b>yours</b>.', 'Replace <node-name> with yours.'],
  ['Copy <source> to <path> or <a folder>.', 'Copy <source> to <path> or <a folder>.'],
  ['Press <kbd>q</kbd> in <code>less</code>, or <TAB>.', 'Press q in less, or <TAB>.'],
  ['<node-name>', '<node-name>'],
  ['<p>Use <your name> here</p>', 'Use <your name> here'],
  ['New<Badge text="beta" />', 'New'],
  ['A {{< glossary_tooltip text="Pod" term_id="pod" >}}.', 'A Pod.'],
  ["import Tabs from '@theme/Tabs';\nimport {\n  A\n} from 'b'\n\nText", 'Text'],
  ['[a link][later]\n\n[later]: https://example.com', 'a link'],
])('%j is shown as %j', (text, row) => {
  expect(shown(text)).toEqual([row])
})

test.each([
  ['a.rst', 'Use ``a_b *c*``, **this** and `the site <https://example.com>`_ for <name>_x.'],
  ['a.adoc', 'Use `a_b *c*`, *this* and https://example.com[the site] for <name>_x.'],
  ['a.org', 'Use ~a_b *c*~, *this* and [[https://example.com][the site]] for <name>_x.'],
])('the prose of %s is readable', (name, text) => {
  expect(shown(text, name)).toEqual(['Use a_b *c*, this and the site for <name>_x.'])
})

test('a title cannot write to the terminal', () => {
  expect(shown('=== "a\x1b[2J"\n    b\n\n!!! note "c\x1b[2J"\n').join('\n')).toMatch(/a\^\[\[2J[^]*c\^\[\[2J/)
})

test.each([
  ['a.py', 'import os'],
  ['a.json', '{"a": true}'],
  ['a.sh', 'echo "a"'],
])('%s is highlighted', (name, text) => {
  const [item] = renderPage(sourceOf(text, name)).items
  expect(item.text).toContain('\x1b[')
  expect(stripAnsi(item.text)).toBe(text)
})

test('colouring later gives the same page as colouring at once', () => {
  const source = sourceOf('def f():\n    return "a long enough line of Python"\n\n'.repeat(1100), 'a.py')
  const later = []
  const texts = renderPage(source, later).items.map(({ text }) => text)
  expect(later).not.toEqual([])
  for (const [index, text] of later.flatMap((color) => color())) texts[index] = text
  expect(texts).toEqual(renderPage(source).items.map(({ text }) => text))
})

test('a very long line becomes several items, and loses nothing', () => {
  const text = `["${'😀x'.repeat(30_000)}"]`
  const texts = renderPage(sourceOf(text, 'a.json')).items.map((item) => item.text)
  expect(texts.every((each) => each.length <= 4000 && each.isWellFormed())).toBe(true)
  expect(texts.join('')).toBe(text)
})

test("a table's row that equals its header is drawn as a row", () => {
  const rules = rowsAt('| a | b |\n|-|-|\n| a | b |', 40).filter((row) => textOf(row).includes('┼'))
  expect(rules).toHaveLength(1)
})

import { execFileSync } from 'node:child_process'
import spec from 'commonmark-spec'
import { decodeHTML } from 'entities'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseDocument } from '../../src/notebook/parse/document.ts'
import { fill } from '../../src/notebook/parse/placeholder-values.ts'
import { select } from '../../src/notebook/parse/selection.ts'
import { rawAddress } from '../../src/notebook/parse/source.ts'
import { renderPage } from '../../src/notebook/render/page.ts'
import { pythonStatements } from '../../src/notebook/run/repl.ts'
import { rowsOf } from '../../src/notebook/view/rows.ts'
import { textOf } from '../../src/text/style.ts'
import { lineWidth } from '../../src/text/wrap.ts'

const source = (text, markdown = true) => ({ name: 'test.md', text, markdown })
const read = (text) => parseDocument(source(text)).document
const fence = (code, info = 'sh') => `\`\`\`${info}\n${code}\n\`\`\`\n`
const commandsOf = (text) => read(text).commands.map((command) => command.text)

function rowsAt(text, cols) {
  const page = renderPage(source(text))
  return page.items.flatMap((item) => rowsOf(item, page, new Map(), cols))
}

test.each([
  ['only the commands of a block with prompts', '$ ls\nfile\n$ pwd\n/home', ['ls', 'pwd']],
  ['a continued command without either prompt', '$ a \\\n>   b\nout', ['a \\\n  b']],
  ['a continued command with no second prompt', '$ a \\\n  b\nout', ['a \\\n  b']],
  ['output that looks like a second prompt', '$ npm test\n> pkg@1 test\n> vitest', ['npm test']],
  ['a line that starts with a variable', '$HOME/bin/x\nls', ['$HOME/bin/x', 'ls']],
  ['a dollar in a here-document', 'cat <<E\n$ not a prompt\n\n\tE\nE\nls', ['cat <<E\n$ not a prompt\n\n\tE\nE', 'ls']],
  ['a quote in a here-document after a prompt', '$ cat <<E\n> quoted\nE\nout', ['cat <<E\n> quoted\nE']],
  ['a pipe at the end of a line', 'a |\n  b &&\n  c\nd', ['a |\n  b &&\n  c', 'd']],
  [
    'loops and functions',
    'for i in 1; do\n  # why\n  x\n\ndone\nf() {\n  y\n}',
    ['for i in 1; do\n  # why\n  x\n\ndone', 'f() {\n  y\n}'],
  ],
  ['quotes, braces and a leading dash', `jq '{\n  "a": 1\n}' \\\n-r`, [`jq '{\n  "a": 1\n}' \\\n-r`]],
  ['no comments', '# first\nls # trailing\necho "#" a#b', ['ls', 'echo "#" a#b']],
  ['several on a line as one', 'a; b &\nc', ['a; b &', 'c']],
  ['a line that is no shell, alone', 'a )\nb', ['a )', 'b']],
  ['a loop that only zsh reads, whole', 'for f (a b) {\n  echo $f\n}\nls', ['for f (a b) {\n  echo $f\n}', 'ls']],
  ['a prompt with a host', 'me@box:~/x$ ls\nfile', ['ls']],
  ["root's prompt, and zsh's", 'root@db1:~# cat x\nrm y\n[root@a b]# id\nme@mac src % ls\nz', ['cat x', 'id', 'ls']],
  ['a block that opens with %', '# why\n% echo hi\nhi', ['echo hi']],
  ['no % in the output of $', '$ curl x\n% Total', ['curl x']],
  ['a block that opens with >', '> npm install x\nadded 1\n> deploy.sh', ['npm install x', 'deploy.sh']],
  ['a redirection that empties a file', '> ./deploy.sh\nls', ['> ./deploy.sh', 'ls']],
  ['a redirection before an operator', '> a && ls\npwd', ['> a && ls', 'pwd']],
  ['a placeholder at the end of a line', 'cd <dir>\nls', ['cd <dir>', 'ls']],
])('it takes %s', (_, code, commands) => {
  expect(commandsOf(fence(code))).toEqual(commands)
})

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

test('a name that is a placeholder in one command is one in a here-document too', () => {
  const { commands } = read(fence('ssh <host>\ncat <<E\n<host> <project>\nE'))
  expect(commands[1].placeholders).toMatchObject([{ name: 'host', within: 'heredoc' }])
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

test('no two blocks have one name', () => {
  const { blocks } = read(['make', 'make 2', 'make', 'make 3'].map((code) => fence(code)).join(''))
  expect(blocks.map(({ name }) => name)).toEqual(['make', 'make-2', 'make-3', 'make-3-2'])
})

test("runme's names and attributes are read, in both forms", () => {
  const document = read(
    `---\ncwd: ..\nshell: zsh\n---\n${fence('npm run build') + fence('npm run test') + fence('a', 'sh {"name":"x","cwd":"y","excludeFromRunAll":true}') + fence('b', 'sh { ignore=true }') + fence('c', 'text { interpreter=cat }') + fence('export FOO=1')}`,
  )
  expect(document.blocks.map(({ name }) => name)).toEqual(['npm-run', 'npm-run-2', 'x', 'b', 'c', 'export-foo'])
  expect(document).toMatchObject({
    shell: 'zsh',
    blocks: [{ line: 5 }, {}, { cwd: ['..', 'y'] }, { runnable: false }, { interpreter: 'cat', runnable: true }, {}],
  })
  expect(select(document, {}).map(({ block }) => block)).toEqual([1, 2, 5, 6])
})

test.each(['---\na: [\n---\n', '+++\na = \n+++\n', '---\nnever closed\n\n'])(
  'malformed front matter %j and attributes stop nothing',
  (front) => {
    expect(commandsOf(front + fence('ls', 'sh {"name": oops'))).toEqual(['ls'])
  },
)

test.each([
  '{"excludeFromRunAll":true,"cwd":"a b","env":{"A":"}"}}',
  '{"excludeFromRunAll": true, "cwd": "a b",}',
  "{excludeFromRunAll: true, cwd: 'a b'}",
  '{ excludeFromRunAll=true, cwd="a b" }',
  '{1,3} {"cwd":"a b", "excludeFromRunAll":true}',
])('the attributes %s are read', (attributes) => {
  expect(read(fence('ls', `sh ${attributes}`)).blocks).toMatchObject([{ inRuns: false, cwd: ['a b'] }])
})

test('a run skips unlabelled output only in a file that labels its shell blocks', () => {
  const texts = (text) => select(read(text), {}).map((command) => command.text)
  expect(texts(fence('a') + fence('output', '') + fence('$ b', ''))).toEqual(['a', 'b'])
  expect(texts(fence('a') + fence('> tsc -p .', '') + fence('$ b', ''))).toEqual(['a', 'b'])
  expect(texts(fence('a', '') + '\n    b\n')).toEqual(['a', 'b'])
})

test('a section runs with its subsections', () => {
  const document = read(`# A\n${fence('a')}## B\n${fence('b')}### C\n${fence('c')}## D\n${fence('d')}`)
  expect(select(document, { section: 'b' }).map(({ text }) => text)).toEqual(['b', 'c'])
  expect(() => select(document, { section: 'E' })).toThrow('there is no section "E"')
})

test('in a text file every line that is not empty is a command', () => {
  expect(parseDocument(source('AT+RST\r\n\r\n# reset "x\r\n', false)).document.commands).toMatchObject([
    { text: 'AT+RST', line: 1 },
    { text: '# reset "x', line: 3 },
  ])
})

test.each([
  ['aws s3 ls s3://<your-bucket>/x --region {{region}}', ['your-bucket', 'region']],
  ['curl -H "Bearer <API token>"', ['API token']],
  ['cat <path/to/file> x; ssh <user@host> ls "A <a@b.c>"', ['path/to/file', 'user@host']],
  ['git checkout v<version> "v<tag>" node<major>.tar', ['version', 'tag', 'major']],
  ['sort <in >out; sort <in>out; cat <<EOF>x\nEOF', []],
  [`docker ps --format '{{.ID}} {{end}}'; echo '\${{ x }}'`, []],
  ['echo "<b>bold</b>" "Vec<String>"', []],
  ['cat <<E\n#include <stdio.h>\n<project>\n<your-key>\nE', ['your-key']],
])('the placeholders of %j are %j', (code, names) => {
  expect(read(fence(code)).commands[0].placeholders?.map(({ name }) => name) ?? []).toEqual(names)
})

test("a placeholder's value stays one word of text, whatever surrounds it", () => {
  const [command] = read(
    fence(`printf '%s|' <v-1> "a<v-1>/b" 'a <v-1>' "$(printf %s <v-1>)"; cat <<E\n<v-1>\nE`).replaceAll('a<v', 'a/<v'),
  ).commands
  for (const value of ['plain', 'two words', `'"; touch x #`, '$(id) `id` \\ !! *']) {
    const output = execFileSync('bash', ['-c', fill(command, new Map([['v-1', value]]), 'x')], { encoding: 'utf8' })
    expect(output).toBe(`${value}|a/${value}/b|a ${value}|${value}|${value}\n`)
  }
})

test.each([
  ['exit 1', 'exit'],
  ['builtin exit', 'exit'],
  ['a || exit', 'exit'],
  ['exec zsh', 'exec'],
  ['set -euo pipefail', 'set -e'],
  ['(exit 1)', undefined],
  ['f() { exit; }', undefined],
  ['exec 3>x', undefined],
  ['echo exit', undefined],
  ['set -x', undefined],
])('%s ends the shell by %s', (code, how) => {
  expect(read(fence(code)).commands[0].endsShell).toBe(how)
})

test('hidden characters are drawn, and their command is refused', () => {
  const text = `a \x1b]52;c;eA==\x07 &#27;[2J\n${fence('echo \u202eok\x1b[201~')}`
  expect(rowsAt(text, 60).map(textOf).join('\n')).toMatch(/a ␛\]52;c;eA==␇ ␛\[2J[^]*echo <U\+202E>ok␛\[201~/)
  expect(() => fill(read(text).commands[0], new Map(), 'x.md')).toThrow(
    'x.md:3: this command holds a hidden character (<U+202E>)',
  )
})

test('absurd nesting is refused', () => {
  for (const text of ['>'.repeat(5000), '- '.repeat(5000) + 'a']) expect(() => read(text)).toThrow('nested')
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
    'd',
    'e',
    'Option: basename',
    'Type: boolean',
    'Default: undefined',
    'About: Representing things',
  ])
})

test("every example of the CommonMark spec renders inside the pane, with the spec's code blocks", () => {
  const wrong = spec.tests.filter(({ markdown, html }) => {
    const text = markdown.replaceAll('→', '\t')
    for (const cols of [2, 12, 40]) expect(Math.max(...rowsAt(text, cols).map(lineWidth))).toBeLessThanOrEqual(cols)
    const expected = [...html.replaceAll('→', '\t').matchAll(/<pre><code[^>]*>([^]*?)<\/code><\/pre>/g)].map(
      ([, code]) => decodeHTML(code),
    )
    const found = parseDocument(source(text)).parts.flatMap(({ code }) =>
      code ? code.lines.map((line) => `${line}\n`).join('') : [],
    )
    return JSON.stringify(found) !== JSON.stringify(markdown.includes('<pre') ? [] : expected)
  })
  expect(wrong.map(({ number, markdown }) => [number, markdown])).toEqual([])
})

test("any block divides into commands that are the file's own text, in order", () => {
  const line = fc
    .array(
      fc.constantFrom(
        'a',
        ' ',
        '"',
        "'",
        '\\',
        '|',
        '&&',
        ';',
        '(',
        ')',
        '{',
        '}',
        'if',
        'then',
        'fi',
        '<<E',
        'E',
        '#',
        '$(',
        '`',
        '<x>',
      ),
      { maxLength: 5 },
    )
    .map((parts) => parts.join(' '))
  fc.assert(
    fc.property(fc.array(line, { maxLength: 8 }), (lines) => {
      let last = 1
      for (const command of read(`~~~sh\n${lines.join('\n')}\n~~~`).commands) {
        expect(command.line).toBeGreaterThan(last)
        expect(lines.slice(command.line - 2, (last = command.lastLine) - 1).join('\n')).toContain(command.text)
      }
    }),
    { numRuns: 3000 },
  )
})

test('Python is divided so that a REPL reads it as a file', () => {
  const code = '@d\ndef f():\n    a = """x\n\ny"""\n\n    return a\n# note\nif a:\n    b\nelse:\n    c\nx = [\n1,\n]'
  expect(pythonStatements(code)).toEqual([
    '@d\ndef f():\n    a = """x\n\ny"""\n    return a',
    'if a:\n    b\nelse:\n    c',
    'x = [\n1,\n]',
  ])
})

test.each([
  ['https://github.com/o/r', 'https://raw.githubusercontent.com/o/r/HEAD/README.md'],
  ['https://github.com/o/r/blob/main/docs/a.md#x', 'https://raw.githubusercontent.com/o/r/main/docs/a.md'],
  ['https://github.com/o/r/tree/v1/docs', 'https://raw.githubusercontent.com/o/r/v1/docs/README.md'],
  ['https://example.com/github.com/o/r', 'https://example.com/github.com/o/r'],
])('%s stands for %s', (address, raw) => {
  expect(rawAddress(address)).toBe(raw)
})

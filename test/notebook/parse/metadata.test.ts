import { expect, test } from 'vitest'
import { selectCommands } from '../../../src/notebook/parse/selection.ts'
import { commandsOf, fence, read } from './documents.ts'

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
  expect(selectCommands(document, {}).map(({ block }) => block)).toEqual([1, 2, 5, 6])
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

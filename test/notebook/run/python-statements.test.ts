import { expect, test } from 'vitest'
import { pythonStatements } from '../../../src/notebook/run/pane/repl.ts'

test('Python is divided so that a REPL reads it as a file', () => {
  const code = '@d\ndef f():\n    a = """x\n\ny"""\n\n    return a\n# note\nif a:\n    b\nelse:\n    c\nx = [\n1,\n]'
  expect(pythonStatements(code)).toEqual([
    '@d\ndef f():\n    a = """x\n\ny"""\n    return a',
    'if a:\n    b\nelse:\n    c',
    'x = [\n1,\n]',
  ])
})

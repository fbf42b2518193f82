import { execFileSync } from 'node:child_process'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { quoteWord, splitCommands } from '../../src/base/shell-words.ts'

const AWKWARD_CHARACTERS = [...'a \'"\\$;#\n*~=é`!']
const words = fc.sample(fc.string({ unit: fc.constantFrom(...AWKWARD_CHARACTERS) }), 300)
const quotedWords = words.map(quoteWord).join(' ')

test('wtx reads quoted words back unchanged', () => {
  expect(splitCommands(quotedWords)).toEqual([{ words, line: 1 }])
})

test('a shell reads quoted words back unchanged', () => {
  const printed = execFileSync('sh', ['-c', `printf '%s\\0' ${quotedWords}`], { encoding: 'utf8' })
  expect(printed.split('\0').slice(0, -1)).toEqual(words)
})

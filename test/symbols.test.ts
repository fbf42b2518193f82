/** A symbol that the commonest monospaced font lacks is an empty box in many terminals. */
import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { missing } from './support/programs.ts'

/** This file prints wide characters and emoji on purpose, to measure how the host draws them. */
const EXEMPT_FILE = 'doctor-host.ts'

function charactersOf(style) {
  const ranges = execFileSync('fc-list', ['-f', '%{charset} ', `DejaVu Sans Mono:style=${style}`], { encoding: 'utf8' })
  const bounds = (ranges.match(/[\da-f-]+/g) ?? []).map((range) => range.split('-').map((hex) => parseInt(hex, 16)))
  return (character) =>
    bounds.some(([first, last = first]) => first <= character.codePointAt(0) && character.codePointAt(0) <= last)
}

/** The strings in a source file. Comments and regular expressions are never drawn. */
function stringsIn(path, source) {
  const strings = []
  function visit(node) {
    if (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node)) strings.push(node.getText())
    ts.forEachChild(node, visit)
  }
  visit(ts.createSourceFile(path, source, ts.ScriptTarget.Latest, true))
  return strings.join('')
}

function symbolsIn(path) {
  const source = readFileSync(path, 'utf8')
  if (!/\P{ASCII}/u.test(source)) return []
  return (path.endsWith('.ts') ? stringsIn(path, source) : source).match(/\P{ASCII}/gu) ?? []
}

const usedSymbols = ['src', 'defaults']
  .flatMap((folder) => readdirSync(folder, { recursive: true, withFileTypes: true }))
  .filter((entry) => entry.isFile() && entry.name !== EXEMPT_FILE)
  .flatMap(({ parentPath, name }) => symbolsIn(join(parentPath, name)).map((symbol) => ({ symbol, name })))

test.skipIf(missing('fc-list')).each(['Book', 'Bold'])('DejaVu Sans Mono %s has every symbol of wtx', (style) => {
  const has = charactersOf(style)
  expect(has('a'), 'the font is installed').toBe(true)
  const lacking = usedSymbols.filter(({ symbol }) => !has(symbol))
  expect(lacking).toEqual([])
})

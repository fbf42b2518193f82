import { readFileSync } from 'node:fs'
import iconv from 'iconv-lite'
import { expect, test } from 'vitest'
import { SettingsEdit } from '../../src/settings/edit.ts'
import { settingsFile } from '../../src/settings/files.ts'
import { writeHome } from './load.ts'

const BOM = '\ufeff'

/** Writes a settings file with this text or these bytes, and returns its path. */
const writeSettings = (content) => settingsFile(writeHome({ 'settings.json': content }))

const withCrlf = (lines) => lines.map((line) => `${line}\r\n`).join('')

test('an edit keeps comments, order and encoding', () => {
  const before = withCrlf(['{', '\t// first', '\t"Mouse": true, // why', '\t"prefix": "ctrl+a" /* last */', '}'])
  const after = withCrlf(['{', '\t"theme": "dark",', '\t// first', '\t"Mouse": false // why', '\t /* last */', '}'])
  const file = writeSettings(iconv.encode(before, 'utf16le', { addBOM: true }))

  const edit = new SettingsEdit(file)
  edit.set(['mouse'], false)
  edit.remove(['prefix'])
  edit.set(['theme'], 'dark')
  edit.save()

  expect(readFileSync(file, 'utf16le')).toBe(BOM + after)
})

test.each([
  ['[\n  { "name": "prod" } // careful\n]', '[\n  { "name": "prod" }, // careful\n  { "name": "new" }\n]'],
  ['[\n\t1, /* a, */\n\t// end\n]', '[\n\t1, /* a, */\n\t// end\n\t{ "name": "new" }\n]'],
  ['[1]', '[1, { "name": "new" }]'],
])('an item added to %j leaves the others and their comments alone', (before, after) => {
  const file = writeSettings(`{ "profiles": ${before} }`)

  const edit = new SettingsEdit(file)
  edit.append(['profiles'], { name: 'new' })
  edit.save()

  expect(readFileSync(file, 'utf8')).toBe(`{ "profiles": ${after} }`)
})

test.each([
  ['[\n  1, // one\n  2 // two\n]', '[\n  2, // two\n  1 // one\n]'],
  ['[ // all\n  // one\n  1,\n  2, // two\n]', '[ // all\n  2, // two\n  // one\n  1,\n]'],
  ['[\r\n  1, // one, two\r\n  2]', '[\r\n  2,\r\n  1 // one, two\r\n]'],
  ['[1 /* one */, /* two */ 2]', '[/* two */ 2, 1 /* one */]'],
  ['[ 1 // one\n, 2 // two\n]', '[ 2 // two\n, 1 // one\n]'],
])('the items of %j change places with their comments', (before, after) => {
  const file = writeSettings(`{ "list": ${before} }`)
  const edit = new SettingsEdit(file)
  edit.swapItems(['list'], 1, 0)
  edit.save()
  expect(readFileSync(file, 'utf8')).toBe(`{ "list": ${after} }`)
})

test.each([
  ['[ // all\n  // above\n  1, // one\n  // next\n  2\n]', 0, '[ // all\n  // next\n  2\n]', ['// above', '// one']],
  ['[\n  1, // one\n  { /* in */ "a": "//" } // two\n]', 1, '[\n  1 // one\n]', ['/* in */', '// two']],
  ['[1, 2]', 1, '[1 ]', []],
])('an item of %j is removed with its comments', (before, index, after, comments) => {
  const file = writeSettings(`{ "list": ${before} }`)
  const edit = new SettingsEdit(file)
  expect(edit.removeItem(['list'], index)).toEqual(comments)
  edit.save()
  expect(readFileSync(file, 'utf8')).toBe(`{ "list": ${after} }`)
})

import { expect, test } from 'vitest'
import { parseDocument } from '../../../src/notebook/parse/document.ts'
import { formatBlockListing } from '../../../src/notebook/render/block-listing.ts'

test.each([
  ['sh', 'ls', ['ls']],
  ['fish', 'set a 1', ['set a 1']],
  ['ts', 'console.log(1)', []],
  ['console', '$ sqlite3\nsqlite> .tables', ['sqlite3']],
])('shellCommands lists only what a shell reads, in a %s block', (label, code, expected) => {
  const { document } = parseDocument({ name: 'a.md', text: `~~~${label}\n${code}\n~~~\n`, markdown: true })
  const [block] = JSON.parse(formatBlockListing(document, 'json'))
  expect(block.shellCommands).toEqual(expected)
})

import { expect, test } from 'vitest'
import { renderPage } from '../../../src/notebook/render/page.ts'
import { Results } from '../../../src/notebook/view/results.ts'
import { rowsOf } from '../../../src/notebook/view/rows.ts'
import { Viewport } from '../../../src/notebook/view/viewport.ts'
import { textOf } from '../../../src/text/style.ts'
import { sourceOf } from '../parse/documents.ts'

test.each([
  [20, ['✗ make all    exit 2']],
  [19, ['✗ make all   exit 2']],
  [18, ['✗ make all', '│           exit 2']],
])('in %i columns, a result stands three spaces from its command, or on its own row', (cols, expected) => {
  const page = renderPage(sourceOf('```sh\nmake all\n```\n'))
  const results = new Results([[page.commands[0].key, { state: 'failed', exitCode: 2 }]])
  const item = page.items.find(({ kind }) => kind === 'code')
  expect(rowsOf(item, page, results, cols, () => []).map(textOf)).toEqual(expected)
})

test('the cursor steps over a row that holds only a result', () => {
  const page = renderPage(sourceOf('```sh\nmake all\nls\n```\n'))
  const results = new Results([[page.commands[0].key, { state: 'failed', exitCode: 2 }]])
  const viewport = new Viewport(page, results, { cols: 18, rows: 10 })
  viewport.jumpTo(viewport.itemAtLine(2))
  const rowAfterMove = (rowCount) => {
    viewport.moveBy(rowCount)
    return textOf(viewport.lineAt(viewport.cursor))
  }
  expect([1, -1].map(rowAfterMove)).toEqual(['│ ls', '✗ make all'])
})

/** Ways to see a document as a pane would show it. */
import { renderPage } from '../../../src/notebook/render/page.ts'
import { Results } from '../../../src/notebook/view/results.ts'
import { rowsOf } from '../../../src/notebook/view/rows.ts'
import { textOf } from '../../../src/text/style.ts'
import { sourceOf } from '../parse/documents.ts'

export function rowsAt(text, cols, name?) {
  const page = renderPage(sourceOf(text, name))
  return page.items.flatMap((item) =>
    rowsOf(item, page, new Results(), cols, (address) => [[{ text: `(picture ${address})` }]]),
  )
}

/** The text of each row, without the rule that fills the head of a block. */
export const shown = (text, name?) => rowsAt(text, 60, name).map((row) => textOf(row).replace(/( ─+| *)$/, ''))

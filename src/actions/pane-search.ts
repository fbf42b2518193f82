/** Searches a list of panes by their names, and then by their text. */
import type { Choice } from '../input/dialogs.ts'
import { searchList } from '../ui/overlays/list-search.ts'
import type { Pane } from '../workspace/model.ts'

/**
 * The most rows of history that are searched, in all panes together. The search then starts equally fast however many
 * panes there are.
 */
const TOTAL_HISTORY_ROWS = 10_000
const MAX_HISTORY_ROWS_PER_PANE = 2000
/** This many characters of a line are shown before the text that was found. */
const CONTEXT_LENGTH = 10

/** Returns a terminal's screen and the last `historyRows` of its history, or the text of any other type of pane. */
function recentLinesOf({ content, closed }: Pane, historyRows: number): string[] {
  if (closed) return []
  const snapshot = content.terminal?.snapshot()
  const text = snapshot?.text(snapshot.clampRow(-historyRows), snapshot.lastRow, { join: true })
  return (text ?? content.capture({})).split('\n')
}

/** Returns the last line that holds the query, cut to start shortly before the match. */
function findExcerpt(lines: readonly string[], query: string): string | undefined {
  const lowerCaseQuery = query.toLowerCase()
  const line = lines.findLast((candidate) => candidate.toLowerCase().includes(lowerCaseQuery))
  if (line === undefined) return undefined
  const start = line.toLowerCase().indexOf(lowerCaseQuery) - CONTEXT_LENGTH
  return start > 0 ? `…${line.slice(start)}` : line.trim()
}

/**
 * Returns the function that a picker calls to filter its panes. For a blank query that function returns nothing, which
 * leaves the list as it is. A pane that is found by its text shows the matching line in place of its directory.
 */
export function paneSearch(items: readonly Choice<Pane>[]): (query: string) => Choice<Pane>[] | undefined {
  const historyRows = Math.min(MAX_HISTORY_ROWS_PER_PANE, Math.floor(TOTAL_HISTORY_ROWS / items.length))
  let linesOfItems: string[][] | undefined

  return (query) => {
    if (query.trim() === '') return undefined
    linesOfItems ??= items.map(({ value }) => recentLinesOf(value, historyRows))
    const foundByName = searchList(query, items).map(({ choice }) => choice)
    const foundByText = items.flatMap((item, index) => {
      const excerpt = foundByName.includes(item) ? undefined : findExcerpt(linesOfItems![index]!, query)
      return excerpt === undefined ? [] : [{ ...item, detail: excerpt }]
    })
    return [...foundByName, ...foundByText]
  }
}

/** Cuts a very long text into several items of a page. An item must be short, since drawing wraps all of it. */
import { AnsiReader, toAnsi } from '../../text/ansi.ts'
import { expandTabs, wrap } from '../../text/wrap.ts'

const MAX_ITEM_CELLS = 4000
const TAB_WIDTH = 4

/** Cuts a text with no styles into slices of at most `length`, after a space where one is near. */
export function cutIntoSlices(text: string, length: number): string[] {
  const found: string[] = []
  let start = 0
  while (text.length - start > length) {
    const slice = text.slice(start, start + length)
    const afterSpace = Math.max(slice.lastIndexOf(' '), slice.lastIndexOf('\n')) + 1
    const splitsSurrogatePair = /[\ud800-\udbff]/.test(slice.at(-1)!)
    const hardEnd = splitsSurrogatePair ? length - 1 : length
    const end = afterSpace > length / 2 ? afterSpace : hardEnd
    found.push(slice.slice(0, end))
    start += end
  }
  found.push(text.slice(start))
  return found
}

/**
 * Divides styled text into the texts of items: one for each line, or several for a very long line. Each of them starts
 * with the styles that were in force at that point, so that it can be drawn alone.
 */
export function itemTexts(text: string, wrapBy: 'words' | 'cells'): string[] {
  if (text.length < MAX_ITEM_CELLS && !/[\n\t]/.test(text)) return [text]
  const reader = new AnsiReader()
  const wrapStyled = (line: string): string[] =>
    wrap(expandTabs(reader.read(line), TAB_WIDTH), MAX_ITEM_CELLS, wrapBy).map(toAnsi)
  if (text.includes('\x1b') || text.includes('\n')) return text.split('\n').flatMap(wrapStyled)
  // Wrapping takes many times the memory of the text, which is too much for a line of several megabytes.
  return cutIntoSlices(text, MAX_ITEM_CELLS).flatMap((slice) => (slice.includes('\t') ? wrapStyled(slice) : slice))
}

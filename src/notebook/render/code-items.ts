/** Makes the items of a page for the lines of a code block. */
import { stripAnsi } from '../../text/ansi.ts'
import { revealHidden } from '../parse/hidden.ts'
import { firstIndexFromLine, type CodeBlock, type Item, type NotebookCommand } from '../parse/model.ts'
import type { Code } from '../parse/outline.ts'
import { highlight, MAX_HIGHLIGHTED_LENGTH } from './highlight.ts'
import { itemTexts } from './long-lines.ts'
import { dim } from './styles.ts'

/** Some lines of a block that are coloured together. `start` and `end` index the block's lines. */
export interface Stretch {
  readonly start: number
  readonly end: number
}

/**
 * Divides code into stretches that are short enough to highlight. Where it can, it cuts between a blank line and one
 * that is not indented, since such a place is rarely inside a string or a comment.
 */
export function stretchesOf({ lines }: Code): Stretch[] {
  const stretches: Stretch[] = []
  let start = 0
  while (start < lines.length) {
    let end = start + 1
    let length = lines[start]!.length
    let lastGoodCut: number | undefined
    for (; end < lines.length && length + lines[end]!.length < MAX_HIGHLIGHTED_LENGTH; end++) {
      if (lines[end - 1] === '' && /^\S/.test(lines[end]!)) lastGoodCut = end
      length += lines[end]!.length + 1
    }
    if (end < lines.length) end = lastGoodCut ?? end
    stretches.push({ start, end })
    start = end
  }
  return stretches
}

/** One code block, with what is needed to tie its lines to the document. */
export interface CodeOnPage {
  readonly code: Code
  readonly block: CodeBlock
  /** All the commands of the document, in the order of their lines. An item's `command` is an index into these. */
  readonly commands: readonly NotebookCommand[]
  readonly fileLines: readonly string[]
}

/** The items for a stretch of code. `label` names the language to highlight, and an empty one gives no colours. */
export function codeItems(
  { code, block, commands, fileLines }: CodeOnPage,
  { start, end }: Stretch,
  label: string,
): Item[] {
  const lines = code.lines.slice(start, end)
  // `revealHidden` spells out control and invisible characters, as `^[` or `<U+200B>`.
  const shownLines = label ? highlight(revealHidden(lines.join('\n')), label).split('\n') : lines.map(revealHidden)
  const items: Item[] = []
  // `next` is the index of the first command that the current line may belong to. It starts one command early, because
  // a command that begins before the stretch may reach into it.
  let next = Math.max(0, firstIndexFromLine(commands, code.line + start) - 1)
  shownLines.forEach((shown, index) => {
    const line = code.line + start + index
    const isAlreadyPassed = ({ line: first, lastLine, block: id }: NotebookCommand): boolean =>
      lastLine < line || (id !== block.id && first <= line)
    while (next < commands.length && isAlreadyPassed(commands[next]!)) next++
    const command = commands[next]?.block === block.id && commands[next]!.line <= line ? next : undefined
    // Comments and sample output are dimmed, to show that they are not sent.
    const isDimmed = block.runnable && command === undefined
    // A very long line becomes several items. With 'cells' it is cut wherever an item is full, and not between words.
    itemTexts(shown, 'cells').forEach((text, slice) => {
      const item: Item = { kind: 'code', text: isDimmed ? dim(stripAnsi(text)) : text, line, block: block.id, command }
      // Where the code is not the file's whole line, as in a quote or a list, the line's first item keeps the code.
      const needsSource = slice === 0 && lines[index] !== fileLines[line - 1]
      items.push(needsSource ? Object.assign(item, { source: lines[index] }) : item)
    })
  })
  return items
}

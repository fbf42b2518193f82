/** Turns the lines that the user has selected into commands, whether wtx took those lines for commands or not. */
import { parse } from 'unbash'
import type { Item } from '../parse/model.ts'
import { sourceOfItems } from '../parse/selection.ts'
import type { StepCommand } from '../run/step.ts'
import type { Notebook } from './notebook.ts'

/** If this many lines still do not make a whole shell command, the first of them is sent by itself. */
const MAX_COMMAND_LINES = 200
/** An odd number of backslashes at the end joins the next line. */
const CONTINUED_LINE = /(?<!\\)(\\\\)*\\$/
/** `<<END` or `<<-'END'`, with the word that ends the here-document. */
const HERE_DOCUMENT = /(?<!<)<<-?\s*['"\\]?(\w+)/

function isWholeCommand(lines: readonly string[]): boolean {
  const text = lines.join('\n')
  const delimiter = HERE_DOCUMENT.exec(text)?.[1]
  const isInHereDocument = delimiter !== undefined && !lines.some((line) => line.trim() === delimiter)
  return !isInHereDocument && !CONTINUED_LINE.test(text) && !parse(text).errors?.length
}

/** How many of these lines the first shell command takes. */
function lineCountOfCommand(lines: readonly string[]): number {
  for (let count = 1; count <= lines.length; count++) {
    if (isWholeCommand(lines.slice(0, count))) return count
  }
  return 1
}

/**
 * Splits selected lines into commands, so that each gets a result of its own. A loop or a continued line stays one
 * command. The item is that of the first line.
 */
function commandsOfLines(lines: readonly string[], { block, line }: Item): StepCommand[] {
  const commands: StepCommand[] = []
  let index = 0
  while (index < lines.length) {
    const count = lineCountOfCommand(lines.slice(index, index + MAX_COMMAND_LINES))
    const text = lines.slice(index, index + count).join('\n')
    const position = { block: block!, line: line + index, lastLine: line + index + count - 1 }
    // `isVerbatim` has the lines sent as they stand, whatever their block's language.
    if (text.trim()) commands.push({ ...position, text, key: `selected line ${position.line}`, isVerbatim: true })
    index += count
  }
  return commands
}

/** For each block that the selection touches: its selected commands, or its selected lines if none is a command. */
export function selectedCommands({ viewport, page, source }: Notebook): StepCommand[] {
  const { first, last } = viewport.selectedRange
  const indexesByBlock = new Map<number, number[]>()
  for (let index = first; index <= last; index++) {
    const { kind, block } = page.items[index]!
    if (kind !== 'code' || block === undefined) continue
    if (!indexesByBlock.has(block)) indexesByBlock.set(block, [])
    indexesByBlock.get(block)!.push(index)
  }
  return [...indexesByBlock.values()].flatMap((indexes) => {
    const commandIndexes = new Set(indexes.flatMap((index) => page.items[index]!.command ?? []))
    if (commandIndexes.size > 0) return [...commandIndexes].map((index) => page.commands[index]!)
    const lines = sourceOfItems(page, source.text, indexes[0]!, indexes.at(-1)!)
    return commandsOfLines(lines, page.items[indexes[0]!]!)
  })
}

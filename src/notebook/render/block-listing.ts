/** The text that `wtx blocks` prints. */
import { formatJson, formatListing } from '../../text/table.ts'
import { FISH } from '../parse/languages.ts'
import type { Document } from '../parse/model.ts'

export type ListingFormat = 'json' | 'table'

const TABLE_COLUMNS = ['id', 'name', 'language', 'line', 'runnable', 'section'] as const

interface ListedBlock {
  id: number
  name: string
  language: string
  section: string | null
  line: number
  runnable: boolean
  commands: string[]
  /** Those of its commands that are neither code in another language nor input for a program, such as psql. */
  shellCommands: string[]
}

function listBlocks({ blocks, commands }: Document): ListedBlock[] {
  const listed = blocks.map(({ id, name, language, section, line, runnable }): ListedBlock => {
    return { id, name, language, section, line, runnable, commands: [], shellCommands: [] }
  })
  for (const { block, text, inputFor } of commands) {
    // `block` is an id, which counts from 1. `inputFor` names the program, such as psql, that a command is typed into.
    listed[block - 1]!.commands.push(text)
    const { interpreter } = blocks[block - 1]!
    // A block of fish has an interpreter, as a script has, but its commands are shell commands all the same.
    const isShellCode = interpreter === undefined || interpreter === FISH.interpreter
    if (isShellCode && !inputFor) listed[block - 1]!.shellCommands.push(text)
  }
  return listed
}

export function formatBlockListing(document: Document, format: ListingFormat): string {
  const blocks = listBlocks(document)
  return format === 'json' ? formatJson(blocks) : formatListing(blocks, TABLE_COLUMNS, false)
}

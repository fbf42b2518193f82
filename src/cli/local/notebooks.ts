/** The commands that read or run a notebook with no daemon. */
import type { Document } from '../../notebook/parse/model.ts'
import { formatJson, formatListing } from '../../text/table.ts'
import { defineCommand } from './define.ts'
import { readDocument } from './read-document.ts'
import { runCommand } from './run.ts'

interface ListedBlock {
  id: number
  name: string
  language: string
  section: string | null
  line: number
  runnable: boolean
  commands: string[]
  /** Those of its commands that are not input for another program, such as psql. */
  shellCommands: string[]
}

function listBlocks({ blocks, commands }: Document): ListedBlock[] {
  const listed = blocks.map(({ id, name, language, section, line, runnable }): ListedBlock => {
    return { id, name, language, section, line, runnable, commands: [], shellCommands: [] }
  })
  for (const { block, text, inputFor } of commands) {
    listed[block - 1]!.commands.push(text)
    if (!inputFor) listed[block - 1]!.shellCommands.push(text)
  }
  return listed
}

const blocksCommand = defineCommand({
  names: ['blocks'],
  doc: "List a file's code blocks.",
  operands: 'FILE',
  completes: 'file',
  flags: { json: { doc: 'As JSON, with the commands of each.' } },
  examples: ['blocks README.md'],
  async run(shell, { json }, [name]) {
    const { document } = await readDocument(name!, shell)
    const blocks = listBlocks(document)
    const columns = ['id', 'name', 'language', 'line', 'runnable', 'section'] as const
    shell.print(json ? formatJson(blocks) : formatListing(blocks, columns, false))
  },
})

export const notebookCommands = [blocksCommand, runCommand]

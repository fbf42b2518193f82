/** The commands that read or run a notebook with no daemon. */
import { defineCommand } from './define.ts'
import { readBlockListing } from './read-document.ts'
import { runCommand } from './run.ts'

const blocksCommand = defineCommand({
  names: ['blocks'],
  doc: "List a file's code blocks.",
  operands: 'FILE',
  completes: 'file',
  flags: { json: { doc: 'As JSON, with the commands of each.' } },
  examples: ['blocks README.md'],
  async run(caller, { json }, [name]) {
    caller.print(await readBlockListing(name!, json ? 'json' : 'table', caller))
  },
})

export const notebookCommands = [blocksCommand, runCommand]

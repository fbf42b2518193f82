/** Which commands are still the same when their file has changed. */
import type { Document, NotebookCommand } from './model.ts'

type Describe = (command: NotebookCommand, document: Document) => string

/** From the loosest to the strictest. A stricter one tells the copies of a repeated command apart. */
const DESCRIPTIONS: readonly Describe[] = [
  ({ text }) => text,
  ({ text, block }, { blocks }) => `${blocks[block - 1]!.section}\n${text}`,
  ({ text, block }, { blocks }) => `${blocks[block - 1]!.section}\n${blocks[block - 1]!.name}\n${text}`,
]

function grouped(document: Document, describe: Describe): Map<string, NotebookCommand[]> {
  const groups = new Map<string, NotebookCommand[]>()
  for (const command of document.commands) {
    const description = describe(command, document)
    if (!groups.get(description)?.push(command)) groups.set(description, [command])
  }
  return groups
}

/**
 * Each command of `after` that was in `before`, with its key there.
 * Where a repeated one has gained or lost a copy in the same place, nobody can tell which is which.
 */
export function earlierKeys(before: Document, after: Document): Map<NotebookCommand, string> {
  const keys = new Map<NotebookCommand, string>()
  const taken = new Set<string>()
  for (const describe of DESCRIPTIONS) {
    const earlier = grouped(before, describe)
    for (const [description, commands] of grouped(after, describe)) {
      const old = earlier.get(description)
      if (old?.length !== commands.length) continue
      commands.forEach((command, at) => {
        const { key } = old[at]!
        if (!keys.has(command) && taken.size < taken.add(key).size) keys.set(command, key)
      })
    }
  }
  return keys
}

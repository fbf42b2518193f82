/** Works out which commands are still the same when their file has changed. */
import type { Document, NotebookCommand } from './model.ts'

type Describe = (command: NotebookCommand, document: Document) => string

/**
 * Ways to describe a command, from the loosest to the strictest: by its text, then by its section too, and then by its
 * block's name too. A stricter one tells repeated commands apart. A command's `block` counts from 1.
 */
const DESCRIPTIONS: readonly Describe[] = [
  ({ text }) => text,
  ({ text, block }, { blocks }) => `${blocks[block - 1]!.section}\n${text}`,
  ({ text, block }, { blocks }) => `${blocks[block - 1]!.section}\n${blocks[block - 1]!.name}\n${text}`,
]

function groupCommands(document: Document, describe: Describe): Map<string, NotebookCommand[]> {
  const groups = new Map<string, NotebookCommand[]>()
  for (const command of document.commands) {
    const description = describe(command, document)
    const group = groups.get(description)
    if (group) group.push(command)
    else groups.set(description, [command])
  }
  return groups
}

/**
 * Maps each command of `after` that was also in `before` to the key that it had there, so that it keeps its result.
 *
 * Copies of one command are paired in order, if their number is unchanged in the file, in their section or in their
 * block. Otherwise they get no key, since nobody can tell which copy is which.
 */
export function earlierKeys(before: Document, after: Document): Map<NotebookCommand, string> {
  const keys = new Map<NotebookCommand, string>()
  const usedKeys = new Set<string>()
  for (const describe of DESCRIPTIONS) {
    const earlierGroups = groupCommands(before, describe)
    for (const [description, commands] of groupCommands(after, describe)) {
      const earlier = earlierGroups.get(description)
      if (earlier?.length !== commands.length) continue
      commands.forEach((command, index) => {
        const { key } = earlier[index]!
        if (keys.has(command) || usedKeys.has(key)) return
        keys.set(command, key)
        usedKeys.add(key)
      })
    }
  }
  return keys
}

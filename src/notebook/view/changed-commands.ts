/** Works out how far a run may go on after its file has changed. */
import type { Document, NotebookCommand } from '../parse/model.ts'
import { digestOf } from '../report/kept-format.ts'

/** One command of a version of the file. A restart hands these on, so their fields must not be renamed. */
export interface Fingerprint {
  readonly key: string
  /** A digest of all that decides how, where and whether the command runs. */
  readonly digest: string
}

function digestOfCommand({ blocks, commands, shell }: Document, command: NotebookCommand, index: number): string {
  // `ready` is the output that a run awaits from a background block. `leftOut` is why a longer run skips the block.
  const { language, interpreter, repl, cwd, background, ready, leftOut, tabs } = blocks[command.block - 1]!
  const blockFacts = [language, interpreter, repl, cwd, background, ready, leftOut, tabs.map(({ label }) => label)]
  const startsBlock = commands[index - 1]?.block !== command.block
  // `refusal` is why a run would stop at the command, and `leftLogin` is a login that it must not run inside.
  const commandFacts = [command.text, command.inputFor, command.refusal, command.leftLogin?.text, startsBlock]
  return digestOf(JSON.stringify([shell, blockFacts, commandFacts]))
}

/** Returns a fingerprint for each of the document's commands, in the file's order. */
export function fingerprintsOf(document: Document): Fingerprint[] {
  return document.commands.map((command, index) => ({
    key: command.key,
    digest: digestOfCommand(document, command, index),
  }))
}

/** Tells whether a run may still send the command with this key. `previousKey` is that of the run's step before it. */
export type IsIntact = (key: string, previousKey: string | undefined) => boolean

const indexesByKey = (fingerprints: readonly Fingerprint[]): Map<string, number> =>
  new Map(fingerprints.map(({ key }, index) => [key, index]))

/**
 * Compares two versions of a file. A command is intact if it is unchanged, and so is the way to it from the run's step
 * before: no command has been added, removed, moved or changed there.
 */
export function compareVersions(before: readonly Fingerprint[], after: readonly Fingerprint[]): IsIntact {
  const oldIndexes = indexesByKey(before)
  const newIndexes = indexesByKey(after)

  /** Whether both versions have the same commands from `first` to `last`, which count from the command with this key. */
  function isSameAround(key: string, first: number, last: number): boolean {
    const oldIndex = oldIndexes.get(key)
    const newIndex = newIndexes.get(key)
    if (oldIndex === undefined || newIndex === undefined) return false
    for (let offset = first; offset <= last; offset++) {
      const oldCommand = before[oldIndex + offset]
      const newCommand = after[newIndex + offset]
      if (oldCommand?.key !== newCommand?.key || oldCommand?.digest !== newCommand?.digest) return false
    }
    return true
  }

  return (key, previousKey) => {
    // The command itself must be unchanged, and so must the one before it in the file.
    if (!isSameAround(key, -1, 0)) return false
    if (previousKey === undefined || previousKey === key) return true
    const distance = oldIndexes.get(key)! - (oldIndexes.get(previousKey) ?? Infinity)
    // A run can take blocks out of the file's order. Then only what directly follows the step before is compared.
    return isSameAround(previousKey, 0, Math.max(distance, 1))
  }
}

import { getSystemErrorMap } from 'node:util'
import { closest, distance } from 'fastest-levenshtein'

/** Something that could not be done. The message is for the user, and names the thing and the cause. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly exitCode = 1,
  ) {
    super(message)
  }
}

/** A command line, or an action's arguments, that is wrong as written. */
export class UsageError extends Failure {
  constructor(message: string) {
    super(message, 2)
  }
}

/** Why something failed, in words: "no such file or directory" rather than "ENOENT: …, open '/x'". */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error)
  const { errno } = error as NodeJS.ErrnoException
  return (errno !== undefined && getSystemErrorMap().get(errno)?.[1]) || error.message
}

/** ` Did you mean "x"?` for the nearest name, or nothing if none is near. */
export function didYouMean(
  word: string,
  names: readonly string[],
  within = Math.min(word.replace(/^-+/, '').length - 1, Math.max(2, word.length / 3)),
): string {
  if (names.length === 0) return ''
  const lowered = names.map((name) => name.toLowerCase())
  const nearest = closest(word.toLowerCase(), lowered)
  return distance(word.toLowerCase(), nearest) <= within ? ` Did you mean "${names[lowered.indexOf(nearest)]}"?` : ''
}

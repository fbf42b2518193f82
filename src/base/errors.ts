/** The errors that wtx expects and shows to the user, and help with wording them. Any other error is a bug. */
import { getSystemErrorMap } from 'node:util'
import { closest, distance } from 'fastest-levenshtein'
import { hideCredentials } from './credentials.ts'
import { USAGE_EXIT_CODE } from './exit-codes.ts'

const FAILURE_EXIT_CODE = 1

/** An edit inserts, deletes or changes a character. A mistyped word may have this many, if it is longer than that. */
const MIN_ALLOWED_EDITS = 2
/** A long word may have one edit for every so many characters. */
const CHARACTERS_PER_EDIT = 3

/**
 * Something that could not be done. The message is for the user, and names the thing and the cause.
 * Many messages quote what the user wrote, so the password of any web address is removed here.
 */
export class Failure extends Error {
  constructor(
    message: string,
    readonly exitCode = FAILURE_EXIT_CODE,
  ) {
    super(hideCredentials(message))
  }
}

/** A command line, or an action's arguments, that is wrong as written. */
export class UsageError extends Failure {
  constructor(message: string) {
    super(message, USAGE_EXIT_CODE)
  }
}

/** Says why something failed, in words: "no such file or directory" rather than "ENOENT: …, open '/x'". */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error)
  // A connection that was tried on several of a host's addresses has one error for each, and no message of its own.
  if (error instanceof AggregateError && !error.message) return causeOf(error.errors[0])
  const { errno } = error as NodeJS.ErrnoException
  const systemError = errno === undefined ? undefined : getSystemErrorMap().get(errno)
  if (!systemError) return error.message
  const [, description] = systemError
  return description
}

/** How many characters of a word may be wrong for it to count as a mistyped name. At least one must be right. */
function allowedEdits(word: string): number {
  const lengthWithoutDashes = word.replace(/^-+/, '').length
  const editsForLength = Math.max(MIN_ALLOWED_EDITS, word.length / CHARACTERS_PER_EDIT)
  return Math.min(editsForLength, lengthWithoutDashes - 1)
}

/** Returns ` Did you mean "x"?` for the name that is nearest to the word, or an empty text if none is near. */
export function didYouMean(word: string, names: readonly string[], maxEdits = allowedEdits(word)): string {
  if (names.length === 0) return ''
  const lowerCaseWord = word.toLowerCase()
  const lowerCaseNames = names.map((name) => name.toLowerCase())
  // `closest` takes the first of equally near names, so the names that start with the word go first.
  const completions = lowerCaseNames.filter((name) => name.startsWith(lowerCaseWord))
  const nearest = closest(lowerCaseWord, [...completions, ...lowerCaseNames])
  if (distance(lowerCaseWord, nearest) > maxEdits) return ''
  return ` Did you mean "${names[lowerCaseNames.indexOf(nearest)]}"?`
}

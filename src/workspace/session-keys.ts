/**
 * A session key is the word that chooses a session, as in `wtx -w KEY`. It is a name, an id, or one of the special
 * words of Windows Terminal: `0` or `last` for the current session, and `new` or `-1` for a new one.
 */
import { UsageError } from '../base/errors.ts'
import { visible } from '../text/visible.ts'

const MAX_NAME_LENGTH = 200

const NEGATIVE_NUMBER = /^-\d+$/
const WHOLE_NUMBER = /^-?\d+$/
/** A positive number of up to nine digits. */
const SESSION_ID = /^[1-9]\d{0,8}$/

export function meansCurrent(key: string): boolean {
  return key === '0' || key === 'last'
}

/** Whether a key asks for a new session. Any negative number does, as `-1` does. */
export function meansNew(key: string): boolean {
  return key === 'new' || NEGATIVE_NUMBER.test(key)
}

/** The id or the name that a session takes from the key that created it. A special word gives neither. */
export function identityFromKey(key: string): { id?: number; name?: string } {
  if (meansCurrent(key) || meansNew(key)) return {}
  return SESSION_ID.test(key) ? { id: Number(key) } : { name: key }
}

/** Throws a `UsageError` if no session could have this name. */
export function checkSessionName(name: string): void {
  if (name === '' || WHOLE_NUMBER.test(name) || meansCurrent(name) || meansNew(name)) {
    throw new UsageError(`"${name}" cannot be a session's name, since -w gives it another meaning`)
  }
  const hasControlCharacters = name !== visible(name)
  if (hasControlCharacters || name.length > MAX_NAME_LENGTH) {
    throw new UsageError(`a session's name is at most ${MAX_NAME_LENGTH} characters, none of them a control character`)
  }
}

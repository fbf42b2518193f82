/** Errors of the client. It does not use `base/errors.ts`, whose imports would slow every start. */

/** The link to the daemon has failed: it cannot be reached or started. The message says why, and what to do. */
export class LinkError extends Error {}

/** Node words a system error as "ENOENT: no such file or directory, open '/x'". This captures the middle part. */
const SYSTEM_ERROR_MESSAGE = /^\w+: ([^,]*)/

/** Why a system call failed, in words for the user. */
export function systemCause(error: unknown): string {
  return SYSTEM_ERROR_MESSAGE.exec((error as Error).message)?.[1] ?? String(error)
}

/** Logs in to the hosts of a batch a few at a time, and tries again where a busy sshd turned the login away. */
import { setTimeout as delay } from 'node:timers/promises'
import type { HostShell, LoginFailure } from './host-shell.ts'

/** By default, sshd starts to drop connections when ten have not yet authenticated. This leaves room for other users. */
export const MAX_PENDING_LOGINS = 8
/**
 * A login that takes longer than this goes on, but no longer counts against `MAX_PENDING_LOGINS`, so that dead hosts do
 * not hold up the others. A login's "turn" is the time for which it counts.
 */
export const SLOW_LOGIN_MS = 3000
/**
 * The longest wait before each new try. Each wait is shortened at random, so that logins that were refused together do
 * not all try again together.
 */
const RETRY_DELAYS_MS = [100, 250, 500, 1000, 2000, 4000]
const SSH_ERROR_EXIT_CODE = 255

/** What ssh prints when sshd drops a connection before authentication. */
const DROPPED_CONNECTION = /(kex|ssh)_exchange_identification|banner exchange|MaxStartups|Connection (closed|reset) by/
/**
 * What ssh prints for failures that a new try would not mend. Through a bastion, it prints the words of a dropped
 * connection as well.
 */
const PERMANENT_FAILURE =
  /Permission denied|authentication failures|Host key verification|open failed|resolve|refused|timed out/

/** Whether sshd closed the connection before it had asked who was there. Nothing has run, so a new try is safe. */
export function wasTurnedAway({ errorText, exitCode, isUnexplained }: LoginFailure): boolean {
  if (PERMANENT_FAILURE.test(errorText)) return false
  // With `LogLevel QUIET`, ssh gives no reason.
  return DROPPED_CONNECTION.test(errorText) || (isUnexplained && exitCode === SSH_ERROR_EXIT_CODE)
}

/** Logs in to one host, and tries again after each of `RETRY_DELAYS_MS` for as long as sshd turns the login away. */
async function logIn(shell: HostShell, signal: AbortSignal): Promise<void> {
  let failure = await shell.logIn()
  for (const delayMs of RETRY_DELAYS_MS) {
    if (!failure || !wasTurnedAway(failure)) break
    await delay((delayMs * (1 + Math.random())) / 2, undefined, { signal }).catch(() => {})
    if (signal.aborted) return
    failure = await shell.logIn()
  }
  // This marks the host as unreachable, and reports why.
  if (failure) shell.giveUp(failure)
}

export interface LoginOptions {
  /** Once this is aborted, no more logins are started. */
  readonly signal: AbortSignal
  /**
   * Whether some ssh is waiting for the user's answer. A slow login then keeps its turn, since more logins would only
   * bring more questions.
   */
  readonly isSshAskingUser: () => boolean
}

/** Resolves when the login has ended, or has been under way for long enough to let the next one start. */
function waitForTurnToEnd(login: Promise<void>, { isSshAskingUser }: LoginOptions): Promise<void> {
  return new Promise((resolve) => {
    const timer = setInterval(() => isSshAskingUser() || endTurn(), SLOW_LOGIN_MS)
    const endTurn = (): void => {
      clearInterval(timer)
      resolve()
    }
    void login.then(endTurn, endTurn)
  })
}

/** Resolves when each host is logged in to, or is known to be out of reach. */
export async function logInToAll(shells: readonly HostShell[], options: LoginOptions): Promise<void> {
  // All the loops below share this one iterator, so each host is taken by just one of them.
  const waiting = shells.values()
  const logins: Promise<void>[] = []
  const takeTurns = async (): Promise<void> => {
    for (const shell of waiting) {
      if (options.signal.aborted) return
      const login = logIn(shell, options.signal)
      logins.push(login)
      await waitForTurnToEnd(login, options)
    }
  }
  await Promise.all(Array.from({ length: MAX_PENDING_LOGINS }, takeTurns))
  await Promise.all(logins)
}

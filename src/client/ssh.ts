/** `--ssh`: runs a command line on another host's daemon, and gets back to its session when the link is lost. */
import { END_SYNCHRONIZED_UPDATE, HIDE_CURSOR, RESET_STYLE } from '../protocol/host-modes.ts'
import { LinkError } from '../protocol/link-error.ts'
import type { Hello, Resume } from '../protocol/messages.ts'
import type { Display } from './display.ts'
import { describeHost } from './hello.ts'
import { attemptSsh, type AttemptResult, type Remote } from './ssh-attempt.ts'
import { STDOUT, writeAll } from './stdio.ts'

const FIRST_RETRY_DELAY_MS = 250
const MAX_RETRY_DELAY_MS = 15_000
/** ssh exits with this code when it fails itself. Any other code is the remote command's. */
const SSH_FAILURE_EXIT_CODE = 255

const CURSOR_TO_TOP_LEFT = '\x1b[H'
const BOLD_WHITE_ON_RED = '\x1b[0;1;37;41m'
const NOT_PRINTABLE_ASCII = /[^ -~]+/g

// Each key as a terminal may send it: plainly, by the kitty keyboard protocol, or by xterm's modifyOtherKeys.
const CTRL_C_SEQUENCES = ['\x03', '\x1b[99;5u', '\x1b[27;5;99~']
const CTRL_R = ['\x12', '\x1b[114;5u', '\x1b[27;5;114~']
const ESCAPE = ['\x1b', '\x1b[27u']
const GIVE_UP_KEYS = ['q', ...CTRL_C_SEQUENCES, ...ESCAPE]

/** What the user can ask for while the link is down. `logIn` lets ssh prompt for a password. */
type UserRequest = 'giveUp' | 'logIn'

/** Draws one line across the top of the session's last frame. */
function showBanner(text: string): void {
  const { columns } = process.stdout
  const row = ` ${text.replace(NOT_PRINTABLE_ASCII, ' ')}`.padEnd(columns).slice(0, columns)
  // The link may have failed in the middle of a frame, and the terminal would then hold back the banner.
  const prepare = END_SYNCHRONIZED_UPDATE + HIDE_CURSOR + CURSOR_TO_TOP_LEFT
  writeAll(STDOUT, prepare + BOLD_WHITE_ON_RED + row + RESET_STYLE)
}

/** Watches the keys that are typed while the link is down. None of them is ever sent to the session. */
class RequestWatcher {
  private request: UserRequest | undefined
  private interruption = new AbortController()

  /** This signal fires at the user's next request. */
  get signal(): AbortSignal {
    return this.interruption.signal
  }

  get wantsToGiveUp(): boolean {
    return this.request === 'giveUp'
  }

  /** Only a key that arrives by itself counts, so that typing which was meant for the session does not. */
  readKeys(keys: string): void {
    if (GIVE_UP_KEYS.includes(keys)) this.request = 'giveUp'
    else if (CTRL_R.includes(keys)) this.request = 'logIn'
    if (this.request) this.interruption.abort()
  }

  /** Waits for this long, or until the user has asked for something. It resolves to that request, and forgets it. */
  async waitForRequest(timeoutMs: number): Promise<UserRequest | undefined> {
    if (!this.request) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, timeoutMs)
        this.signal.addEventListener('abort', () => {
          clearTimeout(timer)
          resolve()
        })
      })
    }
    const { request } = this
    this.request = undefined
    this.interruption = new AbortController()
    return request
  }
}

/**
 * Tries again, less and less often, until the session is back. It resolves when that new link has ended in its turn,
 * or to nothing if the user gives up.
 */
async function reconnect(
  remote: Remote,
  hello: Hello,
  resume: Resume,
  display: Display,
): Promise<AttemptResult | undefined> {
  const requests = new RequestWatcher()
  display.link = undefined
  display.onKeysWithoutLink = (keys) => requests.readKeys(keys.toString())

  let delayMs = FIRST_RETRY_DELAY_MS
  let sshError = ''
  while (!requests.wantsToGiveUp) {
    showBanner(`Connection to ${remote.host} lost; reconnecting. q gives up, Ctrl+R logs in again. ${sshError}`)
    const request = await requests.waitForRequest(delayMs)
    if (request === 'giveUp') break

    const mayPrompt = request === 'logIn'
    // ssh needs the terminal in its normal modes to ask for a password.
    if (mayPrompt) display.release()
    // The command line is not run again, so its file of commands (`-f`) need not cross the link again.
    const resumeHello = { ...hello, file: undefined, resume, terminal: describeHost() }
    const result = await attemptSsh(remote, resumeHello, display, { mayPrompt, isRetry: true, signal: requests.signal })
    const reachedDaemon = result.exitCode !== undefined || result.resume !== undefined
    if (reachedDaemon) return result

    sshError = result.sshError
    // This returns to raw mode and the alternate screen, in case they were left for a password. There is no link yet.
    display.takeOver(undefined)
    delayMs = Math.min(MAX_RETRY_DELAY_MS, delayMs * 2)
  }
  return undefined
}

export function lostLinkError({ host }: Remote): LinkError {
  return new LinkError(`the connection to ${host} was lost, so it is not known how far the line ran`)
}

/** The error for when ssh ended before wtx on the other host (the relay) had answered. */
export function noRelayError({ host, command }: Remote, { sshExitCode }: AttemptResult): LinkError {
  if (sshExitCode === SSH_FAILURE_EXIT_CODE) return new LinkError(`cannot reach ${host} through ssh`)
  return new LinkError(
    `${command} did not start on ${host}. Install it there with "npm install -g" and this package ` +
      '(it needs Node 20.19 or later), or give its path with --remoteCommand',
  )
}

/** Runs the command line in `hello` on the remote daemon, and resolves to its exit code. */
export async function runOverSsh(remote: Remote, hello: Hello, display: Display): Promise<number> {
  let result = await attemptSsh(remote, hello, display, { mayPrompt: true })
  if (!result.reachedRelay) throw noRelayError(remote, result)

  // A result has `resume` if the link was lost while a session was shown.
  while (result.resume) {
    const nextResult = await reconnect(remote, hello, result.resume, display)
    if (!nextResult) throw new LinkError(`gave up on ${remote.host}; the session is still running there`)
    result = nextResult
  }
  if (result.wasStreaming) {
    throw new LinkError(
      `the connection to ${remote.host} was lost, so the stream has ended and events may have been missed`,
    )
  }
  if (result.exitCode === undefined) throw lostLinkError(remote)
  return result.exitCode
}

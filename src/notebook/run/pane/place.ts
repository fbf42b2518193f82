/**
 * A place is the one shell or program in a terminal that a run's commands go to. A run never leaves it by accident.
 * Only an inner shell has an `entry`, which says how it was reached. A shell in the phase `none` prints no marks.
 */
import { hostname } from 'node:os'
import { processStartTime } from '../../../terminal/processes.ts'
import type { MarkedShell, ShellCommand } from '../../../terminal/shell/marked-shell.ts'
import type { Terminal } from '../../../terminal/terminal.ts'
import { shellExitIn, shellOpeningIn } from '../../parse/shell/logins.ts'
import type { Whereabouts } from '../step.ts'
import { isPromptWaiting, isSamePrompt } from './prompts.ts'
import { describeUnmarkedProgram } from './unmarked-program.ts'

export interface Place {
  /** The shell that commands are typed into or, if they go to a program, the shell that runs that program. */
  readonly shell: MarkedShell
  /** That shell's command, such as `ssh db1`, if commands are typed into it and not into the shell. */
  readonly program?: ShellCommand
  /**
   * The process that commands are typed into. It is kept only where the pane's own shell has no marks that would say
   * when the program ends.
   */
  readonly pid?: number
  /** The logins and subshells that lead here from the pane's own shell, as they were typed. */
  readonly logins: readonly string[]
}

/** The logins that lead from the pane's own shell to this one, outermost first. */
function loginsTo({ entry }: MarkedShell): string[] {
  return entry ? [...loginsTo(entry.outer), ...entry.logins] : []
}

export function placeOfShell(shell: MarkedShell): Place {
  return { shell, logins: loginsTo(shell) }
}

/** The place inside the command that a shell is about to run. */
export function placeOfLogin(shell: MarkedShell, text: string): Place {
  return { shell, program: shell.current, logins: [...loginsTo(shell), text] }
}

/** The place of whatever the innermost shell is running, or of whatever has the keyboard if it has no marks. */
export function placeOfProgram(terminal: Terminal): Place {
  const shell = terminal.shell.innermost
  const { logins } = describeUnmarkedProgram(terminal)
  if (shell.phase === 'none') return { shell, pid: terminal.foreground()?.pid, logins: [...loginsTo(shell), ...logins] }
  const ownLogins = logins.length > 0 ? logins : [shell.current.text ?? 'the program']
  return { shell, program: shell.current, logins: [...loginsTo(shell), ...ownLogins] }
}

export function hasPlaceEnded({ shell, program, pid }: Place): boolean {
  if (shell.hasEnded) return true
  if (program) return shell.current !== program
  return pid !== undefined && processStartTime(pid) === undefined
}

/** Where the keyboard goes when this inner shell exits. Returns nothing if that ends the pane's program. */
export function placeAfterExit(shell: MarkedShell): Place | undefined {
  const { entry } = shell
  if (!entry) return undefined
  if (entry.replacesOuter) return placeAfterExit(entry.outer)
  // `unmarkedPrompts` has a prompt for each shell without marks that lies between this shell and the outer one.
  if (entry.unmarkedPrompts.length === 0) return placeOfShell(entry.outer)
  return { shell: entry.outer, program: entry.openedBy, logins: loginsTo(shell).slice(0, -1) }
}

/**
 * How many `exit`s are counted for the way from a marked shell to a prompt. `promptsBetween` has the prompt of each
 * program without marks that lies between the two: after `ssh db1` and then `sudo -i`, that of the user on db1.
 *
 * With nothing between them, one `exit` leads back. Otherwise it usually takes one more than there are prompts between,
 * so this count is usually one too low. That is the safe side: wtx takes the last `exit` for one that ends the user's
 * own shell. The count is exact if one of the programs was started with `exec`.
 */
function countExitsBack(promptsBetween: readonly string[]): number {
  return Math.max(1, promptsBetween.length)
}

/** A cautious count of how many times `exit` can be typed without ending the pane's program. */
export function countInnerShells(terminal: Terminal): number {
  const { innermost } = terminal.shell
  let count = 0
  // The keyboard may be with a shell that has not been set up, inside the innermost one that has.
  if (innermost.phase === 'running' || innermost.phase === 'none') {
    const { isShell, replacesShell, outerPrompts } = describeUnmarkedProgram(terminal)
    if (isShell && !replacesShell) count += countExitsBack(outerPrompts)
  }
  // Each inner shell that has been set up keeps, as `unmarkedPrompts`, what `outerPrompts` held at its set-up.
  for (let entry = innermost.entry; entry; entry = entry.outer.entry) {
    if (!entry.replacesOuter) count += countExitsBack(entry.unmarkedPrompts)
  }
  return count
}

/**
 * Names a place for messages: `root@db1` for a shell that has been set up, and otherwise the login that leads there.
 */
export function nameOfPlace({ shell, program, logins }: Place): string {
  const { identity } = shell
  if (identity && shell.entry && !program) return `${identity.user}@${identity.host}`
  return logins.length > 0 ? `"${logins.at(-1)}"` : "the pane's own shell"
}

/** A login with one of these programs leaves this machine, whatever the other end calls itself. `sudo` does not. */
const REMOTE_LOGIN = /(^|[\s/;&|(])(ssh|autossh|mosh|docker|docker-compose|podman|nerdctl|kubectl|oc)(\s|$)/

/** `sudo -u docker -i` only names a user, so an option's value does not count. */
const isRemoteLogin = (text: string): boolean => REMOTE_LOGIN.test(text.replace(/\s(-[a-z]*[ug]|--user|-)\s+\S+/g, ' '))

/** Whether a later login on the way to the innermost shell has left the machine that the first one led to. */
export function hasSecondRemoteLogin(terminal: Terminal): boolean {
  return loginsTo(terminal.shell.innermost).slice(1).some(isRemoteLogin)
}

/** Where a command that is sent now will run. Behind a login that has not been set up, that login stands for the host. */
export function whereaboutsOf(terminal: Terminal): Whereabouts {
  // `identity` is the user and host that a shell reported in its set-up. A `host` of null means this machine.
  const { identity, phase } = terminal.shell.innermost
  const isUnmarked = phase === 'running' || phase === 'none'
  const login = isUnmarked ? describeUnmarkedProgram(terminal).lastRemoteLogin : undefined
  if (login) return { host: login }
  if (!identity) return { host: null }
  const isRemote = loginsTo(terminal.shell.innermost).some(isRemoteLogin)
  const isThisMachine = !isRemote && identity.host === hostname().split('.')[0]
  return { host: isThisMachine ? null : identity.host, user: identity.user }
}

/** Whether a command that is sent now may run on another system than wtx does. */
export function isBehindLogin(terminal: Terminal): boolean {
  // Only a plain subshell, such as `bash`, is known to stay on this system. A command that wtx does not recognise, such
  // as an alias, may be a login.
  const mayBeLogin = (text: string): boolean => shellOpeningIn(text)?.kind !== 'shell'
  return whereaboutsOf(terminal).host !== null || loginsTo(terminal.shell.innermost).some(mayBeLogin)
}

/** Whether the innermost shell seems to have exited into a shell that prints no mark to say so. */
function hasShellGoneUnannounced(terminal: Terminal): boolean {
  const { innermost, lineFeedsAtLastMark } = terminal.shell
  const { entry, phase, current } = innermost
  if (!entry) return false
  const isOuterShellSilent = entry.outer.phase === 'none' || entry.unmarkedPrompts.length > 0
  if (!isOuterShellSilent) return false
  if (entry.foregroundPid !== undefined && processStartTime(entry.foregroundPid) === undefined) return true

  const hasPrintedSinceMark = terminal.screen.lineFeedCount > lineFeedsAtLastMark
  if (!hasPrintedSinceMark || !isPromptWaiting(terminal)) return false
  const isOuterPrompt = entry.unmarkedPrompts.some((prompt) => isSamePrompt(prompt, terminal.shownPrompt))
  return isOuterPrompt || (phase === 'running' && shellExitIn(current.text ?? '') !== undefined)
}

/**
 * Forgets the inner shells that have exited with no mark to say so. Normally the outer shell's next mark says it. If
 * the outer shell has no marks, the signs are that the inner shell's process has ended, or that the outer prompt is
 * back.
 */
export function noticeGoneShells(terminal: Terminal): void {
  while (hasShellGoneUnannounced(terminal)) terminal.shell.removeInnerShell()
}

/** Whether keys that are typed now reach this shell, which its marks say is at its prompt. */
export function hasKeyboard({ entry }: MarkedShell, terminal: Terminal): boolean {
  if (!entry) return true
  if (terminal.foreground()?.pid !== entry.foregroundPid) return false
  // New output may be the start of an outer shell's prompt, which is recognised only once the output has paused. So
  // wait for that.
  const hasPrintedSinceMark = terminal.screen.lineFeedCount > terminal.shell.lineFeedsAtLastMark
  return entry.unmarkedPrompts.length === 0 || !hasPrintedSinceMark || isPromptWaiting(terminal)
}

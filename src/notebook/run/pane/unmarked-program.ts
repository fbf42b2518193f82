/** What is known about the program that has a terminal's keyboard while no marked shell is at its prompt. */
import { quoteWord } from '../../../base/shell-words.ts'
import { argumentsOf, isCopyOfParent } from '../../../terminal/processes.ts'
import type { MarkedShell } from '../../../terminal/shell/marked-shell.ts'
import type { Terminal } from '../../../terminal/terminal.ts'
import { shellOpenedBy, type OpenedShell } from '../../parse/shell/login-programs.ts'
import { shellOpeningIn } from '../../parse/shell/logins.ts'
import { commandOf, followTrail } from './trail.ts'

/** The marked shell's running command, or else the pane's own program, if that is a login or a shell such as `ssh db1`. */
interface Opener {
  /** The command as it was typed. It is empty if wtx does not know it. */
  readonly text: string
  readonly kind: OpenedShell
  /** Whether a prompt that follows it can only be that shell's. */
  readonly isCertain: boolean
  /** Whether it took the place of the shell that ran it, as after `exec`, or is the pane's own program. */
  readonly replacesShell: boolean
}

export interface UnmarkedProgram {
  /** Whether there is an `Opener`. This is true for psql inside `ssh db1`, but not for psql at the marked shell. */
  readonly wasOpenedByLoginOrShell: boolean
  /** Whether the command that led to the present prompt is a login or a shell with nothing of its own to run. */
  readonly isShell: boolean
  /** The logins and shells on the way here, as they were typed. */
  readonly logins: readonly string[]
  /** The last of `logins` that leads to another host, container or user. */
  readonly lastRemoteLogin: string | undefined
  /** The prompts of the programs on the way here, without the present one. */
  readonly outerPrompts: readonly string[]
  /** Whether leaving the present prompt ends the marked shell or the pane's program too. */
  readonly replacesShell: boolean
  /** An object to use as a key for this login. A later login gets another, even if its command is the same. */
  readonly identity: object
}

/** The process that has the keyboard while this shell is at its prompt. */
export function foregroundPidOf(shell: MarkedShell, terminal: Terminal): number | undefined {
  // Only an inner shell has an `entry`, which says how it was reached. The pane's own shell is the terminal's process.
  return shell.entry ? shell.entry.foregroundPid : terminal.pid
}

/** Reads a process's arguments, and returns them as an opener if they are those of a login or a shell. */
function openerFromProcess(pid: number | undefined, terminal: Terminal): Opener | undefined {
  // A copy of a shell has that shell's arguments, but is only running one of its commands.
  if (pid === undefined || isCopyOfParent(pid)) return undefined
  const words = argumentsOf(pid) ?? []
  const kind = shellOpenedBy(words)
  return kind && { text: words.map(quoteWord).join(' '), kind, isCertain: true, replacesShell: pid === terminal.pid }
}

function findOpener(terminal: Terminal, foregroundPid: number | undefined): Opener | undefined {
  const shell = terminal.shell.innermost
  if (shell.phase === 'none') {
    // The pane's own program prints no marks, so only its arguments tell what it is.
    if (!shell.entry) return openerFromProcess(terminal.pid, terminal)
    // This inner shell was set up and has lost its marks, so it stands as its own opener. Leaving it ends that shell.
    return { text: '', kind: 'shell', isCertain: true, replacesShell: true }
  }
  // `current` is the command that the shell is running.
  const text = shell.current.text ?? ''
  const opening = shellOpeningIn(text)
  // The process's own arguments also give away a login that hides behind an alias or a function.
  const isOtherProcess = foregroundPid !== foregroundPidOf(shell, terminal)
  const process = isOtherProcess ? openerFromProcess(foregroundPid, terminal) : undefined
  if (!opening) return process
  // `isAlone` says that nothing else on the typed line could show a prompt.
  return { ...opening, text, isCertain: opening.isAlone || process !== undefined }
}

export function describeUnmarkedProgram(terminal: Terminal): UnmarkedProgram {
  const shell = terminal.shell.innermost
  const foregroundPid = terminal.foreground()?.pid
  const opener = findOpener(terminal, foregroundPid)
  // Each hop is one program on the way from the marked shell to the present prompt, outermost first. The first
  // is the opener, and the lines entered since the shell's last mark give the rest. `openedBy` is a later hop's line.
  const hops = followTrail({ isShell: !!opener?.isCertain }, terminal.shell.enteredLines.lines, terminal.shownPrompt)
  const typedLogins = hops.flatMap(({ openedBy, isShell }) => (openedBy && isShell ? commandOf(openedBy) : []))
  const remoteLogins = typedLogins.filter((text) => shellOpeningIn(text)?.kind === 'login')
  if (opener?.kind === 'login') remoteLogins.unshift(opener.text)

  // While every shell on the way is on this machine, the system knows what has the keyboard, whatever its prompt is.
  const isAllLocal = opener !== undefined && remoteLogins.length === 0 && !shell.entry
  const isOtherLocalProgram = isAllLocal && !openerFromProcess(foregroundPid, terminal)
  return {
    wasOpenedByLoginOrShell: opener !== undefined,
    isShell: hops.at(-1)!.isShell && !isOtherLocalProgram,
    logins: [...(opener?.text ? [opener.text] : []), ...typedLogins],
    lastRemoteLogin: remoteLogins.at(-1),
    outerPrompts: hops.slice(0, -1).flatMap(({ prompt }) => prompt ?? []),
    replacesShell: hops.length === 1 && !!opener?.replacesShell && (!!shell.entry || foregroundPid === terminal.pid),
    // A shell has a new `current` after each end mark. A shell without marks keeps one for life.
    identity: hops.at(-1)!.openedBy ?? shell.current,
  }
}

/**
 * Remembers the place, which is the one shell or program in a terminal that a notebook's commands go to, and notices
 * when it has gone. A marked shell is one that prints shell marks. The phase `none` means that a shell prints none.
 * An inner shell's `entry` says how it was reached: from which `outer` shell, and by which command (`openedBy`).
 */
import { Failure } from '../../../base/errors.ts'
import type { ShellCommand } from '../../../terminal/shell/marked-shell.ts'
import type { Terminal } from '../../../terminal/terminal.ts'
import { shellExitIn, shellOpeningIn } from '../../parse/shell/logins.ts'
import type { Step, StepEnding } from '../step.ts'
import {
  hasPlaceEnded,
  nameOfPlace,
  noticeGoneShells,
  placeAfterExit,
  placeOfLogin,
  placeOfProgram,
  placeOfShell,
  type Place,
} from './place.ts'
import { isPromptShown, isPromptWaiting, isTypicalShellPrompt, looksLikeShellPrompt } from './prompts.ts'
import { describeUnmarkedProgram, foregroundPidOf } from './unmarked-program.ts'

/** A `PlaceKeeper` as one daemon describes it to the next. A shell goes by its nonce, and a command by its id. */
export interface PlaceState {
  readonly place?: Pick<Place, 'pid' | 'logins'> & { readonly shell: string; readonly program?: number }
  readonly isLeaving: boolean
  readonly isEntering: boolean
  readonly commandAtStart?: number | 'first'
  readonly loginLines: readonly (readonly [string, number])[]
}

/**
 * Stands in for a command that can no longer be found after a restore. It is no shell's current command, so a place
 * that has it counts as ended.
 */
const ENDED_COMMAND: ShellCommand = { id: -1 }

export class PlaceKeeper {
  /** The place as it was last noted, which `current` brings up to date. It is absent until the first run. */
  private place: Place | undefined
  /** Whether the step that was sent last is `exit` or `logout`, which leaves the place on purpose. */
  isLeaving = false
  /** Whether the step that was sent last is a login or a shell. */
  private isEntering = false
  /**
   * The command that the shell was running when the run began, such as an `ssh` that was still connecting. The run is
   * meant for a prompt that this command shows later, but not for a login that the user types afterwards. `first`
   * stands for the first command of a shell that was still loading. This is cleared when the run sends a step.
   */
  private commandAtStart: ShellCommand | 'first' | undefined
  /** The line in the file of each login that the notebook itself has sent, by its text, such as `ssh db1`. */
  private readonly loginLines = new Map<string, number>()

  constructor(private readonly terminal: Terminal) {}

  /** The place that the next command goes to. */
  get current(): Place {
    this.place ??= this.placeWithKeyboard()
    // If the place was a program such as `ssh db1`, and wtx has since set up the shell inside it, the place is now that
    // shell.
    const { innermost } = this.terminal.shell
    const { shell, program } = this.place
    const isUnmarked = program !== undefined || shell.phase === 'none'
    const isSetUpSince = isUnmarked && innermost.entry?.outer === shell && innermost.entry.openedBy === program
    if (isSetUpSince && innermost.identity) this.place = placeOfShell(innermost)
    return this.place
  }

  describe(): PlaceState {
    const { isLeaving, isEntering, commandAtStart } = this
    const place = this.place && this.current
    return {
      place: place && { ...place, shell: place.shell.nonce, program: place.program?.id },
      isLeaving,
      isEntering,
      commandAtStart: typeof commandAtStart === 'object' ? commandAtStart.id : commandAtStart,
      loginLines: [...this.loginLines],
    }
  }

  restore({ place, isLeaving, isEntering, commandAtStart, loginLines }: PlaceState): void {
    const { stack, commands, own } = this.terminal.shell
    const commandWithId = (id: number): ShellCommand => commands.get(id) ?? ENDED_COMMAND
    if (place) {
      const shell = stack.find(({ nonce }) => nonce === place.shell)
      const program = place.program === undefined ? undefined : commandWithId(place.program)
      this.place = shell ? { ...place, shell, program } : { ...place, shell: own, program: ENDED_COMMAND }
    }
    this.isLeaving = isLeaving
    this.isEntering = isEntering
    this.commandAtStart = typeof commandAtStart === 'number' ? commandWithId(commandAtStart) : commandAtStart
    for (const [login, line] of loginLines) this.loginLines.set(login, line)
  }

  /** Makes whatever has the keyboard now the place of the commands to come. */
  moveToKeyboard(): void {
    this.place = this.placeWithKeyboard()
    const { phase, current, finished } = this.terminal.shell.innermost
    // A line that is typed while the shell is still loading becomes its first command.
    const isLoading = phase === 'starting' && finished === undefined
    this.commandAtStart = phase === 'running' ? current : undefined
    if (isLoading) this.commandAtStart = 'first'
  }

  /** Whether the run is meant for the program that the innermost marked shell is running. */
  isMeantForProgram(): boolean {
    const { phase, current, finished } = this.terminal.shell.innermost
    if (phase === 'none' || this.current.program === current) return true
    return this.commandAtStart === 'first' ? finished === undefined : this.commandAtStart === current
  }

  /**
   * Returns the place where the commands went last, if that has gone and they would now go somewhere else. It returns
   * nothing if the user has made the same logins again. Nor does it return anything if the run starts at or before the
   * notebook's own login, which will lead back there. `firstLine` is the run's first line, and `now` is the place that
   * has the keyboard.
   */
  lostPlace(firstLine: number, now: Place): Place | undefined {
    const lost = this.place && this.current
    if (!lost || !hasPlaceEnded(lost) || this.isLeaving) return undefined
    const { logins } = now
    // This counts the leading logins that both places share. It is -1 if `now` has all those of the lost place.
    const sharedCount = lost.logins.findIndex((login, index) => login !== logins[index])
    if (sharedCount < 0) return lost.logins.length === 0 || logins.length === lost.logins.length ? undefined : lost
    const loginLine = this.loginLines.get(lost.logins[sharedCount]!) ?? -1
    return sharedCount === logins.length && firstLine <= loginLine ? undefined : lost
  }

  /** Throws a `Failure` if the place has ended. It carries the exit code of the login that led there, or else 1. */
  refuseIfGone(): void {
    const place = this.current
    if (!hasPlaceEnded(place)) return
    const exitCode = (place.program ?? place.shell.entry?.openedBy)?.exitCode
    throw new Failure(`its shell, ${nameOfPlace(place)}, has gone`, exitCode || 1)
  }

  /**
   * Throws if a transcript's prompts show that this step runs after a login has ended, but the target is still inside
   * that login.
   */
  refuseIfStillInside({ command: { leftLogin } }: Step): void {
    const isThatLogin = (login: string): boolean =>
      login === leftLogin?.text.trim() || this.loginLines.get(login) === leftLogin?.line
    const login = leftLogin && this.current.logins.find(isThatLogin)
    if (login) throw new Failure(`its prompt shows that it runs outside "${login}"; leave that with exit first`)
  }

  /** Whether the place has the keyboard. It has not while the user is in a shell that they have opened inside it. */
  isReachable(): boolean {
    return this.current.shell === this.terminal.shell.innermost
  }

  /** Makes the program that shows the prompt the run's place, so that the run stops if that program ends. */
  enterProgram(): void {
    this.place = placeOfProgram(this.terminal)
  }

  /**
   * If the run is waiting at the prompt of a shell that has no marks, this makes that shell the place. The run must not
   * go on in the outer shell when that one exits.
   */
  enterProgramIfShell(): void {
    // A prompt is waiting when it is shown and the output has also been quiet for a moment.
    const isAtOtherPrompt = !this.current.program && isPromptWaiting(this.terminal) && this.isInOtherShell()
    if (isAtOtherPrompt && this.isMeantForProgram()) this.enterProgram()
  }

  /**
   * Notices a login that the running step's text does not show: an alias, a function, or a program such as
   * `gcloud compute ssh`. If the step shows what may be a shell's prompt, that becomes the place, so that the run does
   * not go on outside it. Returns true only if the arguments of the process prove it to be a shell.
   */
  noticeHiddenLogin(): boolean {
    const { terminal } = this
    if (!isPromptWaiting(terminal) || !this.isInOtherShell()) return false
    const { isShell } = describeUnmarkedProgram(terminal)
    // `isTypicalShellPrompt` tests the whole prompt, where `looksLikeShellPrompt` tests only how it ends.
    if (isShell || isTypicalShellPrompt(terminal.shownPrompt)) this.enterProgram()
    return isShell
  }

  /** Notes a step that has just been typed into the innermost marked shell. */
  noteSentToShell(step: Step, { opensShell }: { opensShell: boolean }): void {
    const shell = this.terminal.shell.innermost
    this.place = opensShell ? placeOfLogin(shell, step.text.trim()) : placeOfShell(shell)
    this.noteSent(step)
  }

  /** Notes a command that is about to be typed where no marks come, and returns its place. */
  noteSentToProgram(step: Step): Place {
    const { phase } = this.terminal.shell.innermost
    // Text that is forced into `cat`, or into an unfinished command, leaves the run in its shell.
    if (phase === 'none' || (phase === 'running' && isPromptShown(this.terminal))) this.enterProgram()
    this.noteSent(step)
    return this.current
  }

  /** Moves the place along with a step that has ended: into a login that it made, or out after an `exit`. */
  noteStepEnded({ state }: StepEnding): void {
    const { place, isLeaving } = this
    this.isLeaving = false
    // The pane's own shell has no marks that would say when this login ends, so the place becomes the login's process.
    if (this.isEntering && place?.shell.phase === 'none') this.enterProgram()
    if (!place || !isLeaving || !hasPlaceEnded(place) || state === 'stopped') return
    const isMarkedShell = place.program === undefined && place.pid === undefined
    const outside = isMarkedShell ? placeAfterExit(place.shell) : undefined
    this.place = outside ?? (place.program ? placeOfShell(place.shell) : this.placeWithKeyboard())
  }

  private noteSent({ text, command }: Step): void {
    this.commandAtStart = undefined
    this.isLeaving = shellExitIn(text) !== undefined
    this.isEntering = shellOpeningIn(text) !== undefined
    if (this.isEntering) this.loginLines.set(text.trim(), command.line)
  }

  /** Whether the innermost marked shell is running what seems to be another shell, which has no marks. */
  private isInOtherShell(): boolean {
    const { terminal } = this
    const shell = terminal.shell.innermost
    if (shell.phase !== 'running') return false
    // `wasOpenedByLoginOrShell` means that the running command is itself a login or a shell, such as `ssh` or `bash`.
    if (describeUnmarkedProgram(terminal).wasOpenedByLoginOrShell) return true
    const isOwnProcess = !shell.entry && terminal.foreground()?.pid === foregroundPidOf(shell, terminal)
    return !isOwnProcess && isPromptShown(terminal) && looksLikeShellPrompt(terminal.shownPrompt)
  }

  /** The place that a run which starts now would go to. */
  placeWithKeyboard(): Place {
    const { terminal } = this
    // This first forgets the inner shells that have exited with no mark to say so.
    noticeGoneShells(terminal)
    const shell = terminal.shell.innermost
    if (this.isInOtherShell()) return placeOfProgram(terminal)
    if (shell.phase !== 'none') return placeOfShell(shell)
    // With no marks, a program that is only running, such as `make`, is no place to send commands to.
    const place = placeOfProgram(terminal)
    return describeUnmarkedProgram(terminal).lastRemoteLogin ? place : { ...place, pid: undefined }
  }
}

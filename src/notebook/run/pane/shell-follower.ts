/**
 * To "follow" an inner shell, such as one behind `ssh`, is to set it up so that it prints marks (see shell-set-up.ts).
 * This file decides when wtx may do that, and sees the set-up through.
 */
import { Failure } from '../../../base/errors.ts'
import type { Terminal } from '../../../terminal/terminal.ts'
import { certaintyOfLostMarks } from './lost-marks.ts'
import { hasBeenQuiet, hasTakenLastEnter, looksLikeQuestion } from './prompts.ts'
import { ShellSetUp, type SetUpOutcome } from './shell-set-up.ts'
import { describeUnmarkedProgram } from './unmarked-program.ts'

/** The values of the setting `notebook.followShells`. */
export type FollowShells = 'automatic' | 'ask' | 'never'

/** What the settings, the file and the user say about following shells. */
export interface FollowPolicy {
  mode(): FollowShells
  /** Whether the file is plain text, whose lines may be meant for a serial console or a boot loader. */
  isPlainText(): boolean
  /** Asks the user whether to set up the shell behind this login. */
  confirm(login: string): Promise<boolean>
}

/** `declined` means that the user was asked, and said no. */
export type FollowOutcome = SetUpOutcome | 'declined'

/** `login` is the key under which the shell that is being set up goes into the sets of logins below. */
type FollowerState = { kind: 'idle' } | { kind: 'asking' } | { kind: 'settingUp'; setUp: ShellSetUp; login: object }

// Several notebooks can send to one terminal, so these belong to no single follower.
/** The logins whose set-up brought no marks, or that the user has declined to set up. wtx does not try those again. */
const loginsLeftAlone = new WeakSet<object>()
/** The logins in `loginsLeftAlone` that never answered the probe, and so probably lead to no shell. */
const loginsWithoutAnswer = new WeakSet<object>()
const terminalsBeingSetUp = new WeakSet<Terminal>()

export class ShellFollower {
  private state: FollowerState = { kind: 'idle' }

  constructor(
    private readonly terminal: Terminal,
    private readonly policy: FollowPolicy,
    private readonly finished: (outcome: FollowOutcome) => void,
  ) {}

  /** Whether a set-up or its question is under way in the terminal, so that nothing else may be typed. */
  get isBusy(): boolean {
    return this.state.kind !== 'idle' || terminalsBeingSetUp.has(this.terminal)
  }

  /** Whether wtx is asking the user for permission to set up the shell. */
  get isAsking(): boolean {
    return this.state.kind === 'asking'
  }

  /** Whether the shell at this prompt could be set up now, if the user asks for that. */
  get canFollowOnRequest(): boolean {
    return this.policy.mode() !== 'never' && !this.refusalToProbe()
  }

  /** Whether wtx will by itself, or after a question, set up the program at this prompt. */
  wantsToFollow(): boolean {
    const { terminal, policy } = this
    if (policy.mode() === 'never' || policy.isPlainText() || !terminal.allowsShellMarks) return false
    if (this.refusalToProbe()) return false
    const { isShell, identity } = describeUnmarkedProgram(terminal)
    return isShell && !loginsLeftAlone.has(identity)
  }

  /** Whether the program at the prompt is a shell, as far as the command that led there and any probe have told. */
  get isAtShell(): boolean {
    const { isShell, identity } = describeUnmarkedProgram(this.terminal)
    return isShell && !loginsWithoutAnswer.has(identity)
  }

  /** Sets up the shell that `wantsToFollow` has said yes to, as soon as its prompt has stood for a moment. */
  follow(): void {
    if (!hasBeenQuiet(this.terminal)) return
    if (this.policy.mode() === 'ask') void this.askAndFollow()
    else this.start({ recovers: false })
  }

  /** Sets up whatever is at the prompt, because the user has said that it is a shell. */
  followOnRequest(): void {
    if (this.policy.mode() === 'never') throw new Failure('the setting notebook.followShells is "never"')
    const refusal = this.isBusy ? 'a shell is being set up already' : this.refusalToProbe()
    if (refusal) throw new Failure(refusal)
    this.start({ recovers: certaintyOfLostMarks(this.terminal) !== undefined })
  }

  /**
   * Sets the shell up again if a command has removed its marks. If the setting or an earlier failure rules that out,
   * wtx stops waiting for marks from that shell.
   */
  recoverLostMarks(): void {
    const { terminal } = this
    // The loss is `certain` if the command is known to have ended, and `likely` if only a probe could tell.
    const certainty = certaintyOfLostMarks(terminal)
    if (!certainty) return
    const shell = terminal.shell.innermost
    const mayProbe = this.policy.mode() !== 'never' && !loginsLeftAlone.has(shell.current)
    if (mayProbe) {
      this.start({ recovers: true })
    } else if (certainty === 'certain' || this.policy.mode() === 'never') {
      // The first call ends the command whose end mark never came, with no exit code.
      shell.expectMarksAgain(undefined)
      shell.giveUpOnMarks()
    }
  }

  /** Moves a set-up on after a change in the terminal, and calls `finished` if that ends it. */
  update(): void {
    const { state } = this
    const outcome = state.kind === 'settingUp' && state.setUp.update()
    if (!outcome) return
    if (outcome !== 'marked') loginsLeftAlone.add(state.login)
    if (!state.setUp.wasAnswered) loginsWithoutAnswer.add(state.login)
    this.becomeIdle()
    this.finished(outcome)
  }

  /** Gives up a set-up whose terminal has gone. */
  dispose(): void {
    if (this.state.kind === 'settingUp') this.state.setUp.dispose()
    this.becomeIdle()
  }

  /** Why nothing may be typed for a set-up now, whoever asks. */
  private refusalToProbe(): string | undefined {
    const { terminal } = this
    const { phase } = terminal.shell.innermost
    // `running` means that a command has the keyboard, and `none` that the shell prints no marks. In any other phase,
    // a shell that prints marks has the keyboard.
    if (phase !== 'running' && phase !== 'none') return 'this shell reports its results already'
    if (terminal.screen.isAlternate) return 'a full-screen program is in the target, and no prompt'
    if (terminal.shownPrompt.trim() === '' || !hasTakenLastEnter(terminal)) return 'no prompt is waiting in the target'
    return looksLikeQuestion(terminal.shownPrompt) ? 'the target is asking a question; answer it first' : undefined
  }

  private async askAndFollow(): Promise<void> {
    const { identity, logins } = describeUnmarkedProgram(this.terminal)
    const asking: FollowerState = { kind: 'asking' }
    this.state = asking
    const isAllowed = await this.policy.confirm(logins.at(-1) ?? 'this shell')
    if (this.state !== asking) return
    this.becomeIdle()
    // The user may have moved on in the terminal while the question stood.
    const isSameLogin = this.wantsToFollow() && describeUnmarkedProgram(this.terminal).identity === identity
    if (isAllowed && isSameLogin && !this.isBusy) this.start({ recovers: false })
    if (!isAllowed) loginsLeftAlone.add(identity)
    // After a yes, `failed` only means that there are no marks yet. `update` reports how the set-up itself ends.
    this.finished(isAllowed || !isSameLogin ? 'failed' : 'declined')
  }

  /** Begins a set-up. `recovers` is true for a shell that has lost its marks, and false for one that never had any. */
  private start(options: { recovers: boolean }): void {
    const { terminal } = this
    const login = options.recovers ? terminal.shell.innermost.current : describeUnmarkedProgram(terminal).identity
    this.state = { kind: 'settingUp', setUp: new ShellSetUp(terminal, options), login }
    terminalsBeingSetUp.add(terminal)
  }

  private becomeIdle(): void {
    if (this.state.kind === 'settingUp') terminalsBeingSetUp.delete(this.terminal)
    this.state = { kind: 'idle' }
  }
}

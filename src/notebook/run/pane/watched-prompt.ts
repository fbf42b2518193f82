/** Decides when it is safe to type at a prompt that has no marks: a REPL, a serial console, or a shell not set up. */
import type { ShellCommand } from '../../../terminal/shell/marked-shell.ts'
import type { Terminal } from '../../../terminal/terminal.ts'
import { endsInPrompt, looksLikePrompt, looksLikeQuestion, looksLikeShellPrompt } from './prompts.ts'
import { foregroundPidOf } from './unmarked-program.ts'

/**
 * Whether the user has agreed that steps be typed at a prompt that has no marks.
 * - `default`: wtx types only if the terminal has no marks at all.
 * - `given`: the user has chosen to have steps typed into the program that `command` started, such as `ssh`.
 * - `withdrawn`: a login has been sent, so the user must agree anew for whatever prompt comes next.
 */
type Consent = { kind: 'default' } | { kind: 'given'; command: ShellCommand } | { kind: 'withdrawn' }

export class WatchedPrompt {
  private consent: Consent = { kind: 'default' }
  /** The prompt that the last step was typed at. */
  private lastPrompt = ''
  /** Whether the alternate screen was showing when the last step was typed. */
  private wasFullScreen = false

  constructor(private readonly terminal: Terminal) {}

  /** Whether what is shown may be a question or an editor: it is unlike a prompt, and unlike what was last typed at. */
  get mayBeAsking(): boolean {
    const shown = this.terminal.shownPrompt
    if (this.terminal.screen.isAlternate && !this.wasFullScreen) return true
    if (!this.lastPrompt) return looksLikeQuestion(shown)
    return !endsInPrompt(shown, this.lastPrompt) && !looksLikePrompt(shown)
  }

  /** Whether a run may type its next step now. */
  get isReady(): boolean {
    return this.hasConsent && this.terminal.shownPrompt !== '' && !this.mayBeAsking
  }

  /** Whether the program that steps have been typed into shows no prompt. */
  get isAwayFromPrompt(): boolean {
    return this.hasConsent && !looksLikePrompt(this.terminal.shownPrompt)
  }

  /** Whether one command, sent with Enter in the notebook, may be typed at once where a longer run would wait. */
  get takesSingleEnter(): boolean {
    const { terminal } = this
    const shell = terminal.shell.innermost
    if (this.mayBeAsking || (shell.phase !== 'running' && shell.phase !== 'none')) return false
    if (this.hasConsent) return true
    // If the shell's own process shows a prompt, it has either become another shell by `exec`, or is asking a question
    // with `read`. So only a prompt that looks like a shell's counts. Only an inner shell has an `entry`.
    const isShellItself = !shell.entry && terminal.foreground()?.pid === foregroundPidOf(shell, terminal)
    return isShellItself ? looksLikeShellPrompt(terminal.shownPrompt) : looksLikePrompt(terminal.shownPrompt)
  }

  giveConsent(): void {
    this.consent = { kind: 'given', command: this.terminal.shell.innermost.current }
  }

  withdrawConsent(): void {
    this.consent = { kind: 'withdrawn' }
  }

  /** Notes that a step is about to be typed, and returns the prompt to wait for afterwards. */
  notePromptTypedAt(): string {
    const shown = this.terminal.shownPrompt
    this.wasFullScreen = this.terminal.screen.isAlternate
    // Continuation prompts, or output with no line end, may stand before the prompt on its row.
    const isLastPrompt = this.lastPrompt !== '' && shown.endsWith(this.lastPrompt)
    if (!isLastPrompt) this.lastPrompt = shown
    return this.lastPrompt
  }

  /** Whether wtx may type into the program that has the keyboard. The phase `none` means a shell with no marks. */
  private get hasConsent(): boolean {
    const { consent } = this
    const { phase, current } = this.terminal.shell.innermost
    // Consent lapses when the shell goes on from the command that it was given for, which is then no longer `current`.
    if (consent.kind === 'given' && consent.command === current) return phase === 'running' || phase === 'none'
    return consent.kind !== 'withdrawn' && phase === 'none'
  }
}

/** Gets the prompt of a marked shell ready for a command, so that nothing of the user's is mixed into it. */
import type { MarkedShell, ShellCommand } from '../../../terminal/shell/marked-shell.ts'
import type { Terminal } from '../../../terminal/terminal.ts'
import { CTRL_C, ENTER } from './keys.ts'
import { hasKeyboard } from './place.ts'

/** This calls the function in `defaults/shell/inner/posix.sh`. The `&&` keeps `set -e` from ending the shell. */
const CATCH_UP_LINE = ' __wtx_catch_up && :'

export class MarkedPrompt {
  /** The command line that Ctrl+C has been pressed on. A new one follows when the shell has dropped it. */
  private cancelled: ShellCommand | undefined

  constructor(private readonly terminal: Terminal) {}

  /** Does what is needed first, and returns whether a command can be typed now. */
  prepare(shell: MarkedShell): boolean {
    const { terminal } = this
    if (this.cancelled === shell.current) return false
    // The user has left a command of several lines half typed.
    if (shell.phase === 'continuation') return this.cancelLine(shell)
    if (!shell.idle || !hasKeyboard(shell, terminal)) return false
    if (shell.identity?.dialect !== 'posix') return true

    // Such a shell has no key of wtx's own that puts a half-typed line aside.
    if (terminal.hasUnenteredKeys) return this.cancelLine(shell)
    if (!shell.mayBeBehind) return true
    const isPromptStillShown = terminal.screen.lineFeedCount === terminal.shell.lineFeedsAtLastMark
    if (isPromptStillShown && terminal.screen.textBeforeCursor === shell.promptText) {
      terminal.write(CATCH_UP_LINE + ENTER)
    }
    return false
  }

  private cancelLine(shell: MarkedShell): false {
    this.cancelled = shell.current
    // Sent as bytes, it does not count as the user's own Ctrl+C, which would stop the run.
    this.terminal.write(Buffer.from(CTRL_C))
    this.terminal.forgetHalfTypedLine()
    return false
  }
}

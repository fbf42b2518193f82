/**
 * Gets the prompt of a shell with marks ready for a command, so that nothing that the user has typed is mixed into the
 * command.
 */
import { LEAVE_UNFINISHED_COMMAND_KEY } from '../../../terminal/integration.ts'
import type { MarkedShell, ShellCommand } from '../../../terminal/shell/marked-shell.ts'
import type { Terminal } from '../../../terminal/terminal.ts'
import { CTRL_C } from '../../../text/control-codes.ts'
import { ENTER } from './keys.ts'
import { hasKeyboard } from './place.ts'

/**
 * Calls a function of `defaults/shell/inner/posix.sh`, whose mark proves that the shell has read every line that the
 * user typed ahead. The `&&` keeps `set -e` from ending the shell.
 */
const CATCH_UP_LINE = ' __wtx_catch_up && :'

export class MarkedPrompt {
  /**
   * The half-typed shell command that wtx has had the shell leave. It stays the shell's `current` command until the
   * shell has dropped it.
   */
  private cancelled: ShellCommand | undefined

  constructor(private readonly terminal: Terminal) {}

  /**
   * Returns whether a command can be typed now. If not, it may first cancel a half-typed line, or ask the shell to
   * catch up: to print a mark once it has run every line that the user typed ahead.
   */
  prepare(shell: MarkedShell): boolean {
    const { terminal } = this
    if (this.cancelled === shell.current) return false
    if (shell.phase === 'continuation') {
      // The user has left a command of several lines half typed. Only zsh and fish can put all of its lines aside.
      const dialect = shell.identity?.dialect ?? terminal.integration
      const canKeepText = dialect === 'zsh' || dialect === 'fish'
      return canKeepText && this.cancelLine(shell, LEAVE_UNFINISHED_COMMAND_KEY)
    }
    // An inner shell's marks can say that it is idle when it has gone, so `hasKeyboard` checks that keys reach it.
    if (!shell.idle || !hasKeyboard(shell, terminal)) return false
    if (shell.identity?.dialect !== 'posix') return true

    // In bash, zsh and fish, wtx binds a key that puts a half-typed line aside. A plain POSIX shell has none, so it
    // gets Ctrl+C.
    if (terminal.hasUnenteredKeys) return this.cancelLine(shell)
    // Such a shell does not mark a command's start, so it may be running a line that was typed ahead.
    if (!shell.mayBeBehind) return true
    const isPromptStillShown = terminal.screen.lineFeedCount === terminal.shell.lineFeedsAtLastMark
    if (isPromptStillShown && terminal.screen.textBeforeCursor === shell.promptText) {
      terminal.write(CATCH_UP_LINE + ENTER)
    }
    return false
  }

  /** Gives up an unfinished command of several lines, because the user wants the next step sent anyway. */
  dropUnfinishedCommand(shell: MarkedShell): void {
    if (this.cancelled !== shell.current) this.cancelLine(shell)
  }

  /** Presses the key. It returns false for `prepare` to pass on, since the next prompt has yet to come. */
  private cancelLine(shell: MarkedShell, key = CTRL_C): false {
    this.cancelled = shell.current
    // The terminal does not count a `Buffer` as typing. So this is not taken for the user's own Ctrl+C, which would
    // stop the run.
    this.terminal.write(Buffer.from(key))
    this.terminal.forgetHalfTypedLine()
    return false
  }
}

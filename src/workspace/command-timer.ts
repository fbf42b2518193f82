/** Times the commands of a terminal's shell, so that the end of a long one can be marked in the tab bar. */
import { MS_PER_SECOND } from '../base/units.ts'
import type { ShellCommand } from '../terminal/shell/marked-shell.ts'
import type { ShellState } from '../terminal/shell/shell-state.ts'

export interface EndedCommand {
  readonly seconds: number
  /** The exit code is unknown in a shell that prints no shell marks (OSC 133). */
  readonly exitCode: number | undefined
}

function secondsSince(startedAt: number): number {
  return (performance.now() - startedAt) / MS_PER_SECOND
}

export class CommandTimer {
  /** When each running command began. There can be several, since `ssh` goes on while an inner shell runs others. */
  private readonly startTimes = new WeakMap<ShellCommand, number>()
  /** Without marks, this is when a program took the foreground. It is absent while the shell has the foreground. */
  private jobStartedAt: number | undefined

  constructor(private readonly ended: (command: EndedCommand) => void) {}

  /** For a shell that prints marks, call this whenever its state changes. */
  followMarks({ innermost: { phase, current, finished } }: ShellState): void {
    // `current` is the innermost shell's present command, and `finished` is the last one that ended there.
    if (phase === 'running' && !this.startTimes.has(current)) this.startTimes.set(current, performance.now())
    const startedAt = finished && this.startTimes.get(finished)
    if (!finished || startedAt === undefined) return
    this.startTimes.delete(finished)
    this.ended({ seconds: secondsSince(startedAt), exitCode: finished.exitCode })
  }

  /** For a shell that prints no marks, call this whenever its foreground job changes. */
  followJob({ isShellInForeground }: { isShellInForeground: boolean }): void {
    const startedAt = this.jobStartedAt
    this.jobStartedAt = isShellInForeground ? undefined : (startedAt ?? performance.now())
    if (isShellInForeground && startedAt !== undefined) {
      this.ended({ seconds: secondsSince(startedAt), exitCode: undefined })
    }
  }
}

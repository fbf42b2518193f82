/**
 * Runs the `#(…)` commands of one client's tab bar in the background, and keeps the last line that each has printed.
 * Drawing the bar is what starts them, so a bar that nobody sees runs nothing.
 */
import { spawn, type ChildProcess } from 'node:child_process'
import type { Environment } from '../../base/xdg.ts'
import type { ShellCommand } from '../../format/shell-command.ts'

const MAX_RUNNING_COMMANDS = 32
/**
 * The outputs of this many commands are kept, including commands that the bar no longer shows. They show again at once
 * when the user switches back to a tab.
 */
const MAX_KEPT_COMMANDS = 256
/**
 * When a variable in a command changes, the command runs again without waiting for its interval, but no more often than
 * this.
 */
const MIN_RERUN_GAP_MS = 1000
/** A command that keeps printing is read only this often, so that it cannot keep the daemon busy. */
const READ_GAP_MS = 100
const MAX_LINE_LENGTH = 4096

/** Commands run in the home folder. Their shell goes there itself, so that the daemon never waits for a slow mount. */
const ENTER_HOME = 'cd 2>/dev/null\n'

interface BarCommand {
  /** The script and the values that it was last started with, as one string. It is empty if it must run afresh. */
  identity: string
  /** When it was last started, by `performance.now()`. */
  startedAt: number
  lastLine: string
  /** The process, while it runs. */
  child: ChildProcess | undefined
}

export interface OutputRequest {
  /**
   * Identifies the command in the bar, whatever the values of its variables. The last output for a key shows until
   * there is a newer one.
   */
  readonly key: string
  readonly command: ShellCommand
  readonly intervalMs: number
  environment(): Environment
}

function stop(entry: BarCommand): void {
  const { child } = entry
  if (!child) return
  entry.child = undefined
  entry.identity = ''
  child.stdout?.destroy()
  try {
    // The negative id signals the whole process group, which the command leads because it was spawned `detached`.
    if (child.pid !== undefined) process.kill(-child.pid, 'SIGTERM')
  } catch {
    // The command has just ended by itself.
  }
}

export class CommandOutputs {
  private readonly entries = new Map<string, BarCommand>()

  constructor(private readonly redraw: () => void) {}

  /** Returns a command's latest line, and starts the command if it is due. `dueInMs` is when to ask again. */
  read(request: OutputRequest): { line: string; dueInMs: number } {
    const entry = this.entries.get(request.key) ?? {
      identity: '',
      startedAt: -Infinity,
      lastLine: '',
      child: undefined,
    }
    this.entries.set(request.key, entry)
    const identity = JSON.stringify(request.command)
    const gapMs = identity === entry.identity ? request.intervalMs : MIN_RERUN_GAP_MS
    const dueInMs = entry.startedAt + gapMs - performance.now()
    if (!entry.child && dueInMs <= 0 && this.runningCount < MAX_RUNNING_COMMANDS) {
      entry.identity = identity
      this.start(entry, request)
    }
    // While a command runs, or waits because too many others do, the bar needs no timer: it is redrawn whenever a
    // command ends.
    return { line: entry.lastLine, dueInMs: entry.child || dueInMs <= 0 ? Infinity : dueInMs }
  }

  /** Ends the commands that are no longer in the bar. */
  keepOnly(keys: ReadonlySet<string>): void {
    for (const [key, entry] of this.entries) {
      if (keys.has(key)) continue
      stop(entry)
      if (this.entries.size > MAX_KEPT_COMMANDS) this.entries.delete(key)
    }
  }

  private get runningCount(): number {
    return [...this.entries.values()].filter(({ child }) => child).length
  }

  private start(entry: BarCommand, { command, environment }: OutputRequest): void {
    entry.startedAt = performance.now()
    try {
      entry.child = spawn('/bin/sh', ['-c', ENTER_HOME + command.script], {
        cwd: '/',
        env: { ...environment(), ...command.env },
        stdio: ['ignore', 'pipe', 'ignore'],
        detached: true,
      })
      this.followOutput(entry, entry.child)
    } catch {
      entry.lastLine = '<the command cannot start>'
    }
  }

  private followOutput(entry: BarCommand, child: ChildProcess): void {
    let lastWholeLine = ''
    let unfinishedLine = ''
    const finish = (line: string): void => {
      if (entry.child !== child) return
      entry.child = undefined
      entry.lastLine = line
      this.redraw()
    }
    child.on('error', () => finish('<the command cannot start>'))
    child.on('close', () => finish(unfinishedLine || lastWholeLine))

    const { stdout } = child
    stdout?.setEncoding('utf8').on('data', (text: string) => {
      const lines = (unfinishedLine + text).split(/\r?\n/)
      unfinishedLine = lines.pop()!.slice(0, MAX_LINE_LENGTH)
      lastWholeLine = lines.at(-1)?.slice(0, MAX_LINE_LENGTH) ?? lastWholeLine
      if (lines.length > 0 && lastWholeLine !== entry.lastLine) {
        entry.lastLine = lastWholeLine
        this.redraw()
      }
      stdout.pause()
      setTimeout(() => stdout.resume(), READ_GAP_MS)
    })
  }
}

/** Sees that there is a standby which holds every pty, and tells it of each change to what a crash must not lose. */
import { causeOf } from '../../base/errors.ts'
import type { ProgramState } from '../../terminal/handover/inherited-program.ts'
import type { Pane } from '../../workspace/model.ts'
import { describeDaemon, describeLayout, describePanes, runningPrograms } from './describer.ts'
import { InheritedDescriptors } from './descriptors.ts'
import { encodeEntries, type Entries } from './format.ts'
import type { HandoverServices } from './services.ts'
import { Standby } from './standby.ts'
import { describeTmuxOptions } from './tmux-options.ts'
import { findModalSessions } from './unfinished-input.ts'

/** A standby keeps every change that it is sent. After this many characters of them, a new one takes its place. */
const MAX_CHANGES_LENGTH = 512 * 1024
/** A standby that was lost is replaced at once, but no more often than this. */
const MIN_REPLACEMENT_GAP_MS = 1000

interface CurrentStandby {
  readonly standby: Standby
  /**
   * A text that identifies the socket and the ptys that the standby holds. A running process cannot be given more
   * descriptors, so a change of this text needs a new standby.
   */
  readonly descriptorsKey: string
  /** The JSON of each entry as it was last sent, by key. */
  readonly sent: Map<string, string>
  /** The standby is replaced once it has been sent more characters than this. */
  readonly maxLength: number
}

export class StandbyKeeper {
  private current: CurrentStandby | undefined
  /** The standbys before the current one. They are dismissed once that one has the whole state. */
  private replaced: Standby[] = []
  private readonly changedPanes = new Set<Pane>()
  private hasLayoutChanged = false
  private pendingFlush: NodeJS.Immediate | undefined
  private pendingViewCheck: NodeJS.Immediate | undefined
  private replacementTimer: NodeJS.Timeout | undefined
  private lastLossAt = -Infinity
  private hasReportedFailure = false
  private isStopped = false

  constructor(private readonly daemon: HandoverServices) {
    // A command can override settings, which the workspace's state holds.
    daemon.workspace.store.on('change', () => this.noteLayoutChange())
    daemon.workspace
      .on('layout', () => this.noteLayoutChange())
      .on('sessionUsed', () => this.noteLayoutChange())
      .on('redraw', (_session, outputOnly) => outputOnly || this.noteViewChange())
      .on('sessionEnd', () => this.noteLayoutChange())
      .on('paneState', (pane) => this.notePaneChange(pane))
      .on('command', (pane) => this.notePaneChange(pane))
      .on('cwd', (pane) => this.notePaneChange(pane))
      // `state` means that something saved with the session has changed, such as a notebook's results.
      .on('state', (session) => {
        for (const pane of session.panes) {
          if (!pane.content.terminal) this.notePaneChange(pane)
        }
      })
      // Update the standby before the shell gets Enter. Otherwise a crash just after Enter could leave a busy shell
      // described as idle, with an old exit code.
      .on('beforeEnter', (pane) => {
        this.notePaneChange(pane)
        this.flush()
      })
  }

  /** Whether a crash now would leave the programs running. */
  get isProtecting(): boolean {
    return this.current !== undefined
  }

  /** Call this when the socket has been made again, or the folder with the standby's claim (a file that names it). */
  noteSocketChange(): void {
    this.current?.standby.writeClaim()
    this.noteLayoutChange()
  }

  /** Brings the standby up to date now. */
  flush(): void {
    clearImmediate(this.pendingFlush)
    this.pendingFlush = undefined
    if (this.isStopped || this.replacementTimer) return
    try {
      this.update()
    } catch (error) {
      this.onStandbyLost(error)
    }
    this.hasLayoutChanged = false
    this.changedPanes.clear()
  }

  /** Resolves when the standby has all that it has been sent. A large state takes more than one write. */
  whenUpToDate(): Promise<void> {
    const standby = this.current?.standby
    // The empty line adds no entry. Its callback runs once everything before it has been written.
    return new Promise((resolve) => (!standby || standby.isUpToDate ? resolve() : standby.send('\n', resolve)))
  }

  /** Ends the standby for good, so that the daemon's end starts no other. */
  stop(): void {
    this.isStopped = true
    clearTimeout(this.replacementTimer)
    this.dismissAll()
  }

  /** Something other than a program's output looks different, so a dialog or copy mode may have opened or closed. */
  noteViewChange(): void {
    this.pendingViewCheck ??= setImmediate(() => {
      this.pendingViewCheck = undefined
      const { current } = this
      const changes = current && keepChanged({ modalSessions: findModalSessions(this.daemon) }, current.sent)
      if (changes) current.standby.send(encodeEntries(changes))
    })
  }

  private noteLayoutChange(): void {
    this.hasLayoutChanged = true
    this.pendingFlush ??= setImmediate(() => this.flush())
  }

  private notePaneChange(pane: Pane): void {
    this.changedPanes.add(pane)
    this.pendingFlush ??= setImmediate(() => this.flush())
  }

  private update(): void {
    const { current, daemon } = this
    // No event tells of a change to tmux's options, so they are compared after every command line.
    this.hasLayoutChanged ||= current?.sent.get('tmuxOptions') !== JSON.stringify(describeTmuxOptions(daemon.workspace))
    if (current && !this.hasLayoutChanged && this.changedPanes.size === 0) return
    const { panes } = daemon.workspace
    if (panes.length === 0) return this.dismissAll()

    const programs = runningPrograms(daemon.workspace)
    const ptys = programs.map(({ pid, fd }) => `${pid}:${fd}`).sort()
    const descriptorsKey = [daemon.listener.socket?.inode, ...ptys].join()
    if (current?.descriptorsKey !== descriptorsKey || current.standby.sentLength > current.maxLength) {
      return this.replaceStandby(programs, descriptorsKey)
    }
    const duePanes = panes.filter((pane) => this.changedPanes.has(pane) || !current.sent.has(`pane:${pane.id}`))
    const layout = this.hasLayoutChanged ? describeLayout(daemon) : {}
    const changes = keepChanged({ ...layout, ...describePanes(daemon.workspace, duePanes, 'crash') }, current.sent)
    if (changes) current.standby.send(encodeEntries(changes))
  }

  private replaceStandby(programs: readonly ProgramState[], descriptorsKey: string): void {
    const { daemon } = this
    const descriptors = new InheritedDescriptors(programs.map(({ fd }) => fd))
    const sent = new Map<string, string>()
    const entries = {
      daemon: describeDaemon(daemon, descriptors),
      modalSessions: findModalSessions(daemon),
      ...describeLayout(daemon),
      ...describePanes(daemon.workspace, daemon.workspace.panes, 'crash'),
    }
    const state = encodeEntries(keepChanged(entries, sent)!)

    const standby = new Standby(daemon.socketPath, descriptors, programs, (error) => {
      if (this.current?.standby === standby) this.current = undefined
      this.onStandbyLost(error)
    })
    if (!standby.hasStarted) return
    if (this.current) this.replaced.push(this.current.standby)
    this.current = { standby, descriptorsKey, sent, maxLength: state.length + MAX_CHANGES_LENGTH }
    const dismissReplaced = (error?: unknown): void => {
      if (error || this.current?.standby !== standby) return
      for (const old of this.replaced.splice(0)) old.dismiss()
    }
    standby.send(state, dismissReplaced)
    if (standby.isUpToDate) dismissReplaced()
  }

  /** `error` is absent if the standby was only killed. */
  private onStandbyLost(error: unknown): void {
    if (error && !this.hasReportedFailure) {
      this.hasReportedFailure = true
      this.daemon.log.fault('starting the standby', error)
      this.daemon.showErrorToAll(`cannot start the standby, so a crash may end programs: ${causeOf(error)}`)
    }
    // The current standby may have missed a change, so only a new one will do.
    if (this.current) this.replaced.push(this.current.standby)
    this.current = undefined
    const delayMs = Math.max(0, this.lastLossAt + MIN_REPLACEMENT_GAP_MS - performance.now())
    this.lastLossAt = performance.now() + delayMs
    clearTimeout(this.replacementTimer)
    this.replacementTimer = setTimeout(() => {
      this.replacementTimer = undefined
      this.flush()
    }, delayMs)
  }

  private dismissAll(): void {
    for (const old of this.replaced.splice(0)) old.dismiss()
    this.current?.standby.dismiss()
    this.current = undefined
  }
}

/** Returns the entries that differ from those in `sent`, if there are any, and records them there. */
function keepChanged(entries: Entries, sent: Map<string, string>): Entries | undefined {
  const changed: [string, unknown][] = []
  for (const [key, value] of Object.entries(entries)) {
    // An environment's key is a hash of it, so it never changes.
    const json = key.startsWith('env:') ? '' : JSON.stringify(value)
    if (sent.get(key) === json) continue
    sent.set(key, json)
    changed.push([key, value])
  }
  return changed.length > 0 ? (Object.fromEntries(changed) as Entries) : undefined
}

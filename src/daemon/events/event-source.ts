/**
 * Turns what happens in the workspace into the events that scripts and hooks get.
 * They are gathered while a change is being made, and sent together in a microtask, when it is complete.
 */
import type { EventFeed, Occurrence } from '../../actions/event-feed.ts'
import { Causes, joinHookIds, type HookIds } from '../../events/causes.ts'
import { definitionOfEvent, type EventDetails, type EventType, type WtxEvent } from '../../events/definitions.ts'
import { describeLiveStep, observeRun } from '../../notebook/report/record.ts'
import { secretsInTypedCommand } from '../../notebook/secrets/typed-command.ts'
import type { NewRun } from '../../notebook/view/new-run.ts'
import type { CommandReport } from '../../terminal/shell/marked-shell.ts'
import type { Terminal } from '../../terminal/terminal.ts'
import { isTerminalReport } from '../../terminal/typed-input.ts'
import type { Pane, Workspace } from '../../workspace/model.ts'
import { openingsBetween, otherChangesBetween, placeOf, structureOf, type Change, type Structure } from './structure.ts'

/** Matches a line that wtx itself types, to set a shell up or to hand it a secret. Such a line gets no events. */
const OWN_LINE = /^\s*__wtx_/

/** The keys whose values a program or a user has written, and which could therefore hold a secret. */
const FREE_TEXT_KEYS = ['command', 'title', 'body']

interface NotedEvent extends Change {
  readonly details?: object
  readonly hookIds: HookIds
}

export class EventSource implements EventFeed {
  /** `causes.current` has the ids of the hooks whose commands led to the code that is running now. */
  readonly causes = new Causes()
  private readonly listeners = new Set<(occurrences: readonly Occurrence[]) => void>()
  /** The workspace as the last events left it. It is absent before `start` and after `stop`. */
  private structure: Structure | undefined
  private notedEvents: NotedEvent[] = []
  /** The hooks that have led to the changes of structure since the last events. */
  private structureHookIds: HookIds = []
  private isSendDue = false
  /** The hooks that last started each pane's program or typed into it. What its program does next is their doing. */
  private readonly paneHookIds = new WeakMap<Pane, HookIds>()

  constructor(private readonly workspace: Workspace) {
    const noteChange = (): void => this.noteStructureChange(this.causes.current)
    workspace
      .on('layout', noteChange)
      .on('sessionEnd', noteChange)
      .on('clients', noteChange)
      .on('bell', (pane) => this.note('bell', pane, {}))
      .on('notification', (pane, { title, body }) => this.note('notification', pane, { title, body }))
      .on('run', (pane, run) => this.followRun(pane, run))
  }

  /** Begins to send events. What the workspace holds already was taken over from another daemon, and gets none. */
  start(): void {
    this.structure = structureOf(this.workspace)
    for (const pane of this.structure.panes.keys()) this.followProgram(pane)
  }

  /** Sends what is still due, and then nothing more. */
  stop(): void {
    this.send()
    this.structure = undefined
  }

  subscribe(listener: (occurrences: readonly Occurrence[]) => void): () => void {
    this.listeners.add(listener)
    return () => this.listeners.delete(listener)
  }

  hookIdsOf(pane: Pane | undefined): HookIds {
    return (pane && this.paneHookIds.get(pane)) ?? []
  }

  private noteStructureChange(hookIds: HookIds): void {
    if (hookIds.length > 0) this.structureHookIds = joinHookIds(this.structureHookIds, hookIds)
    this.sendSoon()
  }

  private note<Type extends EventType>(
    type: Type,
    pane: Pane,
    details: EventDetails<Type>,
    hookIds = this.hookIdsOf(pane),
  ): void {
    if (!this.structure) return
    // A run can end after its notebook's pane has closed.
    const place = pane.closed ? (this.structure.panes.get(pane) ?? placeOf(pane)) : placeOf(pane)
    this.notedEvents.push({ type, place, details, hookIds })
    this.sendSoon()
  }

  /**
   * Records which hooks, if any, caused the input that a pane is about to get. During a notebook's run, `followRun`
   * records that instead, because the later steps are entered long after the hook has ended.
   */
  private noteInput(pane: Pane, input: string): void {
    const hookIds = this.causes.current
    // A change of focus or a movement of the mouse does not make the pane the user's again.
    if (hookIds.length === 0 && isTerminalReport(input)) return
    if (pane.content.terminal?.pendingRunCount === 0) this.paneHookIds.set(pane, hookIds)
  }

  /**
   * Listens for a pane's commands, and its program's input, start and exit.
   * The terminal drops the listeners when its pane closes.
   */
  private followProgram(pane: Pane): void {
    const { terminal } = pane.content
    if (!terminal) return
    terminal.shell.onCommand = (report) => this.noteCommand(pane, report)
    terminal.on('input', (input) => this.noteInput(pane, input))
    terminal.on('start', () => this.paneHookIds.set(pane, this.causes.current))
    // The pane's own listener may close it, so this one goes first.
    terminal.prependListener('exit', ({ code, isUnknown }) => {
      this.note('paneExited', pane, { exitCode: isUnknown ? null : code })
      this.noteStructureChange(this.hookIdsOf(pane))
    })
  }

  private noteCommand(pane: Pane, { command: { text = '', exitCode }, host, milliseconds }: CommandReport): void {
    if (OWN_LINE.test(text)) return
    for (const secret of secretsInTypedCommand(text)) this.workspace.secrets.add(secret)
    const details = { command: text, host: host ?? null }
    // A command that is still running has no duration yet.
    if (milliseconds === undefined) this.note('commandStarted', pane, details)
    else this.note('commandFinished', pane, { ...details, exitCode: exitCode ?? null, milliseconds })
  }

  private followRun(notebookPane: Pane, { run, document, file }: NewRun): void {
    const hookIds = this.causes.current
    const paneOf = (terminal: Terminal): Pane | undefined =>
      this.workspace.panes.find(({ content }) => content.terminal === terminal)

    observeRun(run, document, {
      // `added` is called when a step is sent to a target, or for a skipped step when the run ends.
      added: (live, { terminal }) => {
        const pane = live.result.state === 'skipped' ? undefined : paneOf(terminal)
        if (pane) this.paneHookIds.set(pane, hookIds)
      },
      ended: (live, target) => {
        const { block, line, command, host, state, exitCode, milliseconds } = describeLiveStep(live)
        if (state === 'skipped') return
        const pane = paneOf(target.terminal)
        const terminal = pane ? `%${pane.id}` : null
        const details = { file, block, line, command, terminal, host, state, exitCode, milliseconds }
        this.note('stepFinished', notebookPane, details, hookIds)
      },
    })
    run.once('end', () => {
      const milliseconds = Math.round(performance.now() - run.askedAt)
      this.note('runFinished', notebookPane, { file, exitCode: run.stoppedBy?.exitCode ?? 0, milliseconds }, hookIds)
    })
  }

  private sendSoon(): void {
    if (this.isSendDue) return
    this.isSendDue = true
    queueMicrotask(() => this.send())
  }

  private send(): void {
    const { structure: before, notedEvents, structureHookIds: hookIds } = this
    this.isSendDue = false
    this.notedEvents = []
    this.structureHookIds = []
    if (!before) return

    const after = structureOf(this.workspace)
    this.structure = after
    const openings = openingsBetween(before, after)
    for (const { place } of openings.filter(({ type }) => type === 'paneOpened')) {
      this.paneHookIds.set(place.pane, hookIds)
      this.followProgram(place.pane)
    }

    const withCause = (change: Change): NotedEvent => ({ ...change, hookIds })
    const events = [...openings.map(withCause), ...notedEvents, ...otherChangesBetween(before, after).map(withCause)]
    if (events.length === 0) return
    const time = new Date().toISOString()
    const occurrences = events.map((noted) => ({
      ...noted.place,
      hookIds: noted.hookIds,
      event: this.describe(noted, time),
    }))
    for (const listener of this.listeners) listener(occurrences)
  }

  /** Makes the event as a script gets it. Secrets are masked, since a script may well write the event to a file. */
  private describe({ type, place, details = {} }: NotedEvent, time: string): WtxEvent {
    const { subject } = definitionOfEvent(type)
    const maskedDetails = Object.entries(details).map(([key, value]: [string, unknown]) => [
      key,
      typeof value === 'string' && FREE_TEXT_KEYS.includes(key) ? this.workspace.secrets.apply(value) : value,
    ])
    return {
      type,
      time,
      session: place.session.name,
      tab: subject === 'session' ? undefined : place.tabIndex,
      pane: subject === 'pane' ? `%${place.pane.id}` : undefined,
      ...Object.fromEntries(maskedDetails),
    }
  }
}

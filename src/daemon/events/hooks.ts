/** Runs the user's hooks when their events happen. */
import { createHash } from 'node:crypto'
import { ActionContext, type Caller } from '../../actions/context.ts'
import type { Occurrence } from '../../actions/event-feed.ts'
import { homeOf } from '../../base/xdg.ts'
import { withoutHookIds } from '../../events/causes.ts'
import type { Hook } from '../../settings/hooks.ts'
import type { Viewer } from '../../ui/viewer.ts'
import type { Session } from '../../workspace/model.ts'
import { lineDialogs } from '../line/line-dialogs.ts'
import { LineOutput } from '../line/line-output.ts'
import type { LineServices } from '../line/services.ts'
import { HookQueue, MAX_RUNS_WITHOUT_REST } from './hook-queue.ts'

const HOOK_ID_LENGTH = 8

export class Hooks {
  /** A hook's id is a hash of its JSON, so it stays the same when the settings are read again. */
  private readonly ids = new WeakMap<Hook, string>()
  private readonly queuesById = new Map<string, HookQueue>()
  private readonly lifetime = new AbortController()

  constructor(
    private readonly daemon: LineServices,
    private readonly onIdle: () => void,
  ) {
    daemon.events.subscribe((occurrences) => {
      for (const occurrence of occurrences) this.queueHooksFor(occurrence)
    })
  }

  get isBusy(): boolean {
    return [...this.queuesById.values()].some(({ isBusy }) => isBusy)
  }

  /** Whether a hook has a run to finish, other than a run that has led to this call and so is waiting for it. */
  hasOtherRuns(): boolean {
    const askingIds = this.daemon.events.causes.current
    return [...this.queuesById].some(([id, queue]) => (askingIds.includes(id) ? queue.hasWaitingRuns : queue.isBusy))
  }

  /** No hook starts after this. Shell commands that are running are left to finish. */
  stop(): void {
    this.lifetime.abort()
  }

  private idOf(hook: Hook): string {
    if (!this.ids.has(hook)) {
      this.ids.set(hook, createHash('sha256').update(JSON.stringify(hook)).digest('hex').slice(0, HOOK_ID_LENGTH))
    }
    return this.ids.get(hook)!
  }

  private queueHooksFor(occurrence: Occurrence): void {
    const { event, session, hookIds } = occurrence
    for (const hook of session.settings.hooks) {
      if (hook.on !== event.type) continue
      const id = this.idOf(hook)
      // A hook does not run for an event that it has caused itself, so hooks cannot set each other off for ever.
      if (hookIds.includes(id)) continue
      if (!this.queuesById.has(id)) this.queuesById.set(id, new HookQueue(this.onIdle))
      const run = (): Promise<void> =>
        this.daemon.events.causes.during([...hookIds, id], () => this.run(hook, occurrence))
      if (this.queuesById.get(id)!.add(run) === 'firstRefused') {
        this.showError(hook, session, `it was set off ${MAX_RUNS_WITHOUT_REST} times in a row, so it is paused`)
      }
    }
  }

  private async run(hook: Hook, occurrence: Occurrence): Promise<void> {
    if (this.lifetime.signal.aborted) return
    const { daemon } = this
    const { session, pane } = occurrence
    const output = new LineOutput({
      print: (text) => this.viewerFor(session)?.show(`The hook on ${hook.on}`, text),
      printError: (text) => this.viewerFor(session)?.notify(text.trim()),
    })
    try {
      const context = new ActionContext(daemon, this.callerFor(occurrence, output), session)
      // A pane that has closed stays the current one, so that no action that was meant for it reaches another.
      context.currentPane = pane
      // `prepare` checks that the paths which the action uses respond, since a dead mount would stall the daemon.
      await daemon.catalog.prepare(hook.command, context)
      await context.run(hook.command)
      for (const { text } of output.takeNotices()) this.showError(hook, session, text)
    } catch (error) {
      if (!this.lifetime.signal.aborted) this.showError(hook, session, daemon.explainError('a hook', error))
    }
  }

  private callerFor({ event, pane }: Occurrence, output: LineOutput): Caller {
    const { workspace } = this.daemon
    const env = withoutHookIds(workspace.store.env)
    const copy = (text: string): void => {
      workspace.pasteBuffer = text
      this.viewerFor(pane.session)?.putOnClipboards(text)
    }
    return {
      cwd: pane.closed ? homeOf(env) : pane.content.cwd,
      env,
      event,
      user: lineDialogs(output, { answersYes: false, copy }),
      signal: this.lifetime.signal,
      print: (text) => output.print(text),
    }
  }

  /** A client that shows the session, or else any client. */
  private viewerFor(session: Session): Viewer | undefined {
    const viewers = this.daemon.viewers()
    return viewers.find((viewer) => viewer.shows(session)) ?? viewers[0]
  }

  private showError({ on }: Hook, session: Session, message: string): void {
    this.viewerFor(session)?.notify(`the hook on ${on}: ${message}`, 'error')
  }
}

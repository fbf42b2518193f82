import { randomBytes } from 'node:crypto'
import { mkdirSync, readdirSync, rmSync } from 'node:fs'
import { mkdir, readdir, rename, rm, writeFile } from 'node:fs/promises'
import { constants } from 'node:os'
import { join } from 'node:path'
import { writeAtomically } from '../base/atomic-write.ts'
import { causeOf } from '../base/errors.ts'
import type { Pane } from '../workspace/pane.ts'
import { describeTab } from '../workspace/records.ts'
import type { Session } from '../workspace/session.ts'
import type { Workspace } from '../workspace/workspace.ts'
import { SAVE_VERSION, type SessionRecord } from './save-format.ts'

export const SESSION_FILE = 'session.json'

const LAYOUT_MS = 500
const HISTORY_MS = 10_000
const HISTORY_BYTES = 256 * 1024
/** In a shutdown, signals end the panes one by one. For this long after one, the save stays as it was. */
const SHUTDOWN_MS = 5000
const SHUTDOWN_SIGNALS = [constants.signals.SIGHUP, constants.signals.SIGTERM, constants.signals.SIGKILL]

interface Saving {
  readonly folder: string
  timer?: NodeJS.Timeout
  due: number
  frozenUntil: number
  /** Panes whose text has changed since it was written. */
  readonly stale: Set<Pane>
  /** The files that the last write left in the folder. */
  present?: ReadonlySet<string>
  writing: Promise<void>
  ended?: boolean
  failure?: string
}

/** Keeps each running session's folder up to date. Writing happens off the main thread, a file at a time. */
export class Saver {
  private readonly savings = new Map<Session, Saving>()
  private readonly fileNames = new WeakMap<Pane, string>()
  private stopped = false

  constructor(
    private readonly workspace: Workspace,
    private readonly root: string,
    private readonly failed: (session: Session, message: string) => void,
  ) {
    const soon = (session: Session): void => this.schedule(session, LAYOUT_MS)
    workspace
      .on('layout', soon)
      .on('state', soon)
      .on('cwd', (pane) => soon(pane.session))
      .on('command', (pane) => soon(pane.session))
    workspace.on('output', (pane) => {
      this.savingOf(pane.session)?.stale.add(pane)
      this.schedule(pane.session, HISTORY_MS)
    })
    workspace.on('paneClose', ({ session }, signal) => {
      const saving = this.savings.get(session)
      if (saving) saving.frozenUntil = SHUTDOWN_SIGNALS.includes(signal ?? 0) ? performance.now() + SHUTDOWN_MS : 0
    })
    workspace.on('sessionEnd', (session) => this.end(session))
  }

  owns(folder: string): boolean {
    return [...this.savings.values()].some((saving) => saving.folder === folder)
  }

  /** A restored session goes on in the folder that it came from. */
  adopt(session: Session, folder: string): void {
    clearTimeout(this.savings.get(session)?.timer)
    this.savings.set(session, {
      folder,
      due: Infinity,
      frozenUntil: 0,
      stale: new Set(session.panes),
      writing: Promise.resolve(),
    })
    this.schedule(session, LAYOUT_MS)
  }

  /** Saves everything at once, and nothing afterwards: the sessions that end next stay saved. Returns what failed. */
  finish(): string[] {
    this.stopped = true
    return [...this.savings].flatMap(([session, saving]) => {
      clearTimeout(saving.timer)
      saving.ended = true
      try {
        if (performance.now() < saving.frozenUntil || session.tabs.length === 0) return []
        mkdirSync(saving.folder, { recursive: true, mode: 0o700 })
        const { files, kept } = this.filesOf(session, session.panes)
        for (const [name, read] of files) writeAtomically(join(saving.folder, name), read(), { mode: 0o600 })
        for (const name of readdirSync(saving.folder))
          if (!kept.has(name)) rmSync(join(saving.folder, name), { force: true })
        return []
      } catch (error) {
        return `session ${session.name} was not saved: ${causeOf(error)}`
      }
    })
  }

  private savingOf(session: Session): Saving | undefined {
    if (!this.savings.has(session) && !this.stopped && this.workspace.sessions.includes(session)) {
      this.adopt(session, join(this.root, `${session.id}-${session.token}`))
    }
    return this.stopped ? undefined : this.savings.get(session)
  }

  private schedule(session: Session, delay: number): void {
    const saving = this.savingOf(session)
    const due = Math.max(performance.now() + delay, saving?.frozenUntil ?? 0)
    if (!saving || saving.due <= due) return
    clearTimeout(saving.timer)
    saving.due = due
    saving.timer = setTimeout(() => {
      saving.due = Infinity
      if (performance.now() < saving.frozenUntil) this.schedule(session, 0)
      else saving.writing = saving.writing.then(() => this.write(session, saving))
    }, due - performance.now())
  }

  /** The session's own file comes last, so that it never names one that is not there. */
  private filesOf(
    session: Session,
    changed: readonly Pane[],
  ): { files: [string, () => string | Buffer][]; kept: Set<string> } {
    const keepsHistory = session.settings.globals['restore.history']
    const nameOf = (pane: Pane): string | undefined => {
      if (!keepsHistory || !pane.content.terminal) return undefined
      if (!this.fileNames.has(pane)) this.fileNames.set(pane, `${randomBytes(6).toString('hex')}.history`)
      return this.fileNames.get(pane)
    }
    const { id, name, used, size, focusMode, defaultSettings } = session
    const tabs = session.tabs.map((tab) => {
      const record = describeTab(tab)
      return { ...record, panes: record.panes.map((pane, at) => ({ ...pane, history: nameOf(tab.recent[at]!) })) }
    })
    const record: SessionRecord = {
      version: SAVE_VERSION,
      id,
      name,
      saved: new Date().toISOString(),
      used,
      size,
      focusMode,
      defaultSettings,
      tabs,
      recentTabs: session.recentTabs.map(({ index }) => index),
    }
    const histories = changed
      .filter(nameOf)
      .map((pane): [string, () => Buffer] => [
        nameOf(pane)!,
        () => (pane.closed ? Buffer.alloc(0) : pane.content.terminal!.snapshot(true).replay(HISTORY_BYTES)),
      ])
    return {
      files: [...histories, [SESSION_FILE, () => JSON.stringify(record)]],
      kept: new Set([SESSION_FILE, ...session.panes.flatMap((pane) => nameOf(pane) ?? [])]),
    }
  }

  private async write(session: Session, saving: Saving): Promise<void> {
    const { folder, stale, present } = saving
    if (saving.ended || session.tabs.length === 0) return
    const changed = session.panes.filter((pane) => stale.has(pane) || !present?.has(this.fileNames.get(pane) ?? ''))
    stale.clear()
    try {
      const { files, kept } = this.filesOf(session, changed)
      await mkdir(folder, { recursive: true, mode: 0o700 })
      for (const [name, read] of files) {
        if (!saving.ended) await writeFile(join(folder, 'new'), read(), { mode: 0o600, flush: true })
        if (!saving.ended) await rename(join(folder, 'new'), join(folder, name))
      }
      for (const name of await readdir(folder))
        if (!kept.has(name) && !saving.ended) await rm(join(folder, name), { force: true })
      saving.present = kept
      saving.failure = undefined
    } catch (error) {
      for (const pane of changed) stale.add(pane)
      const failure = `session ${session.name} cannot be saved in ${folder}: ${causeOf(error)}`
      if (failure !== saving.failure && !saving.ended) this.failed(session, failure)
      saving.failure = failure
    }
  }

  private end(session: Session): void {
    const saving = this.savings.get(session)
    if (!saving || this.stopped) return
    clearTimeout(saving.timer)
    saving.ended = true
    this.savings.delete(session)
    if (performance.now() < saving.frozenUntil) return
    const remove = (): void => {
      try {
        rmSync(saving.folder, { recursive: true, force: true })
      } catch {
        // It was never written, or cannot be changed.
      }
    }
    remove()
    // A write that is under way may make the folder again.
    void saving.writing.then(remove)
  }
}

/** Turns a running session into the files of its save. Nothing here touches the disk. */
import { randomBytes } from 'node:crypto'
import type { Pane, Session, Tab } from '../../workspace/model.ts'
import { describeTab } from '../../workspace/saved/describe-and-revive.ts'
import type { TabRecord } from '../../workspace/saved/records.ts'
import { censorHistory, censorPane, learnTypedSecrets } from './censor.ts'
import { SAVE_VERSION, SESSION_FILE, type SessionRecord } from './save-format.ts'

/** How much of each pane's most recent text is saved. */
const MAX_HISTORY_BYTES = 256 * 1024
const FILE_NAME_RANDOM_BYTES = 6

interface FileToWrite {
  readonly name: string
  /** Makes the contents. It is called just before the write, so that one pane's text is in memory at a time. */
  contents(): string | Buffer
}

export interface SessionFiles {
  /** The files to write, in order. The session file is last, so that it never names a file that is not there yet. */
  readonly toWrite: readonly FileToWrite[]
  /** The name of every file that belongs to the save. Any other file in its folder can be deleted. */
  readonly namesToKeep: ReadonlySet<string>
}

const historyFileNames = new WeakMap<Pane, string>()

/** The name of the file for a pane's text. A pane keeps one name for life. It is absent if the text is not saved. */
export function historyFileName(pane: Pane): string | undefined {
  if (!pane.session.settings.globals['restore.history'] || !pane.content.terminal) return undefined
  if (!historyFileNames.has(pane)) {
    historyFileNames.set(pane, `${randomBytes(FILE_NAME_RANDOM_BYTES).toString('hex')}.history`)
  }
  return historyFileNames.get(pane)
}

/** Has a pane that was taken over from another daemon go on with the file that it had there. */
export function keepHistoryFileName(pane: Pane, name: string): void {
  historyFileNames.set(pane, name)
}

/** The end of the pane's main screen and history, as bytes that draw it again. */
function historyOf(pane: Pane): Buffer {
  if (pane.closed) return Buffer.alloc(0)
  const preferMainScreen = true
  const snapshot = pane.content.terminal!.snapshot(preferMainScreen)
  return censorHistory(snapshot.replay(MAX_HISTORY_BYTES), pane.workspace.secrets)
}

/** A tab's data for the save, with secrets taken out, and with the name of the file that has each pane's text. */
function describeTabWithHistory(tab: Tab): TabRecord {
  const record = describeTab(tab)
  const { workspace, settings } = tab.session
  // The record lists its panes in the order of `tab.panesByLastFocus`.
  const panes = record.panes.map((pane, position) => ({
    ...censorPane(pane, workspace.secrets, { keepsText: settings.globals['restore.history'] }),
    history: historyFileName(tab.panesByLastFocus[position]!),
  }))
  return { ...record, name: record.name && workspace.secrets.apply(record.name), panes }
}

function describeSession(session: Session): SessionRecord {
  return {
    version: SAVE_VERSION,
    id: session.id,
    name: session.name,
    saved: new Date().toISOString(),
    used: session.lastUsedAt,
    size: session.size,
    focusMode: session.focusMode,
    defaultSettings: session.defaultSettings,
    tabs: session.tabs.map(describeTabWithHistory),
    recentTabs: session.recentTabs.map((tab) => tab.index),
  }
}

/** The files of a session's save. Only the text of `changedPanes` is written again. */
export function sessionFiles(session: Session, changedPanes: readonly Pane[]): SessionFiles {
  // Secrets that were typed as values of `--set` join the workspace's mask first, so that the save leaves them out.
  for (const pane of session.panes) learnTypedSecrets(pane)
  const record = describeSession(session)
  const toWrite: FileToWrite[] = []
  for (const pane of changedPanes) {
    const name = historyFileName(pane)
    if (name) toWrite.push({ name, contents: () => historyOf(pane) })
  }
  toWrite.push({ name: SESSION_FILE, contents: () => JSON.stringify(record) })

  const historyNames = session.panes.flatMap((pane) => historyFileName(pane) ?? [])
  return { toWrite, namesToKeep: new Set([SESSION_FILE, ...historyNames]) }
}

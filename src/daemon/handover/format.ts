/**
 * What one daemon hands to the next, through a pipe. It is lines of JSON, and each line is an object of entries that
 * replace any earlier ones with the same keys. So a change is one short line, which counts wholly or not at all.
 *
 * Another version of wtx may read this. Keys may be added; any other change needs a new `HANDOVER_VERSION`, and a way
 * to read the old one.
 */
import { LINE_FEED } from '../../base/character-codes.ts'
import type { Environment } from '../../base/xdg.ts'
import type { ChunkState } from '../../terminal/handover/screen-state.ts'
import type { PaneState } from '../../workspace/handover/pane-state.ts'
import type { WorkspaceState } from '../../workspace/handover/workspace-state.ts'
import type { ClosedRecord } from '../../workspace/saved/closed.ts'
import type { ConnectionState } from '../serving/connection.ts'
import type { CopyModeState } from './copy-modes.ts'
import type { TmuxOptionsState } from './tmux-options.ts'

export const HANDOVER_VERSION = 1
/** The versions that this daemon can take over from. */
export const READABLE_VERSIONS: readonly number[] = [HANDOVER_VERSION]

export interface DaemonState {
  readonly version: number
  /** The ids of every daemon that has served these panes, ending with the one that wrote this. */
  readonly pids: readonly number[]
  /** When that daemon started, in milliseconds on the system's monotonic clock. */
  readonly startedAt: number
  /** How many daemons in a row before it crashed soon after they started. */
  readonly quickCrashCount: number
  /** The listening socket, and the inode of its file. */
  readonly listener?: { readonly fd: number; readonly inode: number }
  /** The descriptor of every pty that comes with the state. */
  readonly ptyFds: readonly number[]
}

/** Where the saves are: each session's folder and each pane's file of text, by id. */
export interface SavesState {
  readonly folders: Readonly<Record<number, string | undefined>>
  readonly historyFiles: Readonly<Record<number, string | undefined>>
}

export interface Entries {
  daemon?: DaemonState
  workspace?: WorkspaceState
  saves?: SavesState
  tmuxOptions?: TmuxOptionsState
  /** The secrets that the next daemon must go on masking in all that it writes to disk. */
  secrets?: readonly string[]
  /** The ids of the sessions whose keys go to copy mode or a dialog, which a crash loses. Only a standby is told. */
  modalSessions?: readonly number[]
  [key: `pane:${number}`]: PaneState
  /** An environment, by its hash. A pane's state holds only the hash, so panes can share one entry. */
  [key: `env:${string}`]: Environment
  // The entries below are sent only at a restart, and never to a standby.
  pasteBuffer?: string
  /** What can be reopened in each session, by its id. */
  closed?: Readonly<Record<number, readonly ClosedRecord[] | undefined>>
  copyModes?: readonly CopyModeState[]
  connections?: readonly (ConnectionState & { readonly fd: number })[]
  /** A pane's id, and the number of a chunk of its history. */
  [key: `history:${number}:${number}`]: ChunkState
}

/** A whole state: entries that include `daemon`, `workspace` and `saves`. */
export type Handover = Entries & Required<Pick<Entries, 'daemon' | 'workspace' | 'saves'>>

export function encodeEntries(entries: Entries): string {
  return `${JSON.stringify(entries)}\n`
}

function parseLine(line: Buffer): Entries | undefined {
  try {
    return JSON.parse(line.toString()) as Entries
  } catch {
    return undefined
  }
}

/**
 * Returns nothing if the writer died before it had described everything once. A line that it did not finish is left
 * out. This throws if the state is of a version that this daemon cannot read.
 */
export function parseHandover(bytes: Buffer): Handover | undefined {
  const entries: Entries = {}
  let start = 0
  while (start < bytes.length) {
    const lineFeed = bytes.indexOf(LINE_FEED, start)
    const end = lineFeed < 0 ? bytes.length : lineFeed
    Object.assign(entries, parseLine(bytes.subarray(start, end)))
    start = end + 1
  }
  if (!entries.daemon) return undefined
  const { version } = entries.daemon
  if (!READABLE_VERSIONS.includes(version)) {
    throw new Error(`the state has format ${version}, and this wtx reads ${READABLE_VERSIONS.join(' and ')}`)
  }
  return entries.workspace && entries.saves ? (entries as Handover) : undefined
}

/** The chunks of a pane's history, oldest first. */
export function historyOf(handover: Handover, paneId: number): ChunkState[] {
  const chunks: ChunkState[] = []
  while (`history:${paneId}:${chunks.length}` in handover) chunks.push(handover[`history:${paneId}:${chunks.length}`]!)
  return chunks
}

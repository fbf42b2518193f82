/**
 * The shape of a saved session's file, and the check that a file has that shape. A change to the shape needs a new
 * version, and a way to read the old one. A record here is the plain data of a session, a tab or a pane, and not a
 * notebook's record.
 */
import { isObject } from '../../base/is-object.ts'
import { isUsableFloating } from '../../layout/floating.ts'
import { isLeaf, leavesOf, type Layout } from '../../layout/tree.ts'
import type { Size } from '../../text/geometry.ts'
import type { PaneRecord, TabRecord } from '../../workspace/saved/records.ts'

export const SAVE_VERSION = 1

/** The file in a save's folder that holds its `SessionRecord`. The other files hold the text of its panes. */
export const SESSION_FILE = 'session.json'

export interface SessionRecord {
  readonly version: typeof SAVE_VERSION
  readonly id: number
  readonly name: string
  /** When the file was written, in ISO 8601. */
  readonly saved: string
  /** When the session last became the one that a command with no `-w` acts on, in milliseconds since the epoch. */
  readonly used?: number
  readonly size: Size
  /** Whether the tab bar is hidden. */
  readonly focusMode?: boolean
  /** Whether the session ignores the user's settings. */
  readonly defaultSettings?: boolean
  readonly tabs: readonly TabRecord[]
  /** Indexes into `tabs`, most recently shown first. */
  readonly recentTabs: readonly number[]
}

const MAX_ID = 2 ** 31
const MAX_SIDE_CELLS = 9999

/** The states in which a notebook's result can be saved. */
const RESULT_STATES: readonly string[] = ['ok', 'failed', 'sent', 'stopped']

/** A name with no slash, so that a save cannot point at a file outside its own folder. */
const PLAIN_FILE_NAME = /^[\w.]*$/

function isWholeNumberUpTo(value: number, max: number): boolean {
  return Number.isInteger(value) && value >= 0 && value <= max
}

function isAbsentOr(type: 'string' | 'number', value: unknown): boolean {
  return value === undefined || typeof value === type
}

function isLayout(layout: Layout): boolean {
  if (isLeaf(layout)) return true
  const hasAxis = layout.axis === 'cols' || layout.axis === 'rows'
  // `ratio` is the share of the split that its first part takes.
  const hasRatio = layout.ratio > 0 && layout.ratio < 1
  return hasAxis && hasRatio && isLayout(layout.first) && isLayout(layout.second)
}

function hasValidResults({ notebook }: PaneRecord): boolean {
  if (!notebook) return true
  return notebook.results.every(([key, { state }]) => typeof key === 'string' && RESULT_STATES.includes(state))
}

function isPane(pane: PaneRecord): boolean {
  const { request = {} } = pane
  const optionalTexts = [
    pane.running,
    pane.location,
    request.profile,
    request.tabTitle,
    request.host,
    request.colorScheme,
    ...(request.commandline ?? []),
  ]
  return (
    isWholeNumberUpTo(pane.index, MAX_ID) &&
    typeof pane.type === 'string' &&
    typeof pane.cwd === 'string' &&
    optionalTexts.every((text) => isAbsentOr('string', text)) &&
    (pane.floating === undefined || isUsableFloating(pane.floating)) &&
    hasValidResults(pane) &&
    // `history` is the name of the file that holds the pane's text.
    PLAIN_FILE_NAME.test(pane.history ?? '')
  )
}

/** Whether the layout has exactly one leaf for each of the tab's panes, and no other leaves. */
function layoutMatchesPanes({ layout, panes }: TabRecord): boolean {
  const placedIndexes = leavesOf(layout)
  const paneIndexes = [...new Set(panes.map((pane) => pane.index))]
  return placedIndexes.sort().join() === paneIndexes.sort().join()
}

function isTab(tab: TabRecord): boolean {
  return (
    isAbsentOr('string', tab.name) &&
    isAbsentOr('number', tab.color) &&
    isAbsentOr('number', tab.fixedNumber) &&
    isLayout(tab.layout) &&
    tab.panes.every(isPane) &&
    layoutMatchesPanes(tab)
  )
}

function isSession(record: SessionRecord): boolean {
  return (
    isObject(record) &&
    record.version === SAVE_VERSION &&
    isWholeNumberUpTo(record.id, MAX_ID) &&
    typeof record.name === 'string' &&
    typeof record.saved === 'string' &&
    isAbsentOr('number', record.used) &&
    isWholeNumberUpTo(record.size.cols, MAX_SIDE_CELLS) &&
    isWholeNumberUpTo(record.size.rows, MAX_SIDE_CELLS) &&
    record.tabs.length > 0 &&
    record.tabs.every(isTab) &&
    record.recentTabs.every((index) => isWholeNumberUpTo(index, record.tabs.length - 1))
  )
}

/** Reads the text of a session file. The message of an error completes the sentence "The saved session …". */
export function parseSave(text: string): SessionRecord {
  let version: unknown
  try {
    const record = JSON.parse(text) as SessionRecord
    version = record.version
    if (isSession(record)) return record
  } catch {
    // Text that is not JSON throws, and so does a check that reaches into a missing field. Both are damage.
  }
  if (typeof version === 'number' && version > SAVE_VERSION) {
    throw new Error(`is from a newer wtx (format ${version}; this one reads ${SAVE_VERSION})`)
  }
  throw new Error('is damaged')
}

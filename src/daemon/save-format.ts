/** The file of a saved session. A change to its shape needs a new version, and a way to read the old one. */
import { isObject } from '../base/is-object.ts'
import { isLeaf, leavesOf, type Layout } from '../layout/tree.ts'
import type { Size } from '../text/geometry.ts'
import type { PaneRecord, TabRecord } from '../workspace/records.ts'

export const SAVE_VERSION = 1

export interface SessionRecord {
  readonly version: typeof SAVE_VERSION
  readonly id: number
  readonly name: string
  /** When it was written, in ISO 8601. */
  readonly saved: string
  /** When it last became the current session, in milliseconds since the epoch. */
  readonly used?: number
  readonly size: Size
  readonly focusMode?: boolean
  readonly defaultSettings?: boolean
  readonly tabs: readonly TabRecord[]
  /** Indexes of the tabs, most recently shown first. */
  readonly recentTabs: readonly number[]
}

const isCount = (value: unknown, most = 2 ** 31): boolean =>
  Number.isInteger(value) && (value as number) >= 0 && (value as number) <= most
const optional = (value: unknown, type: string): boolean => value === undefined || typeof value === type

function isLayout(layout: Layout): boolean {
  return (
    isLeaf(layout) ||
    (['cols', 'rows'].includes(layout.axis) &&
      layout.ratio > 0 &&
      layout.ratio < 1 &&
      isLayout(layout.first) &&
      isLayout(layout.second))
  )
}

function isPane({ index, type, cwd, request = {}, running, history, location, notebook }: PaneRecord): boolean {
  const texts = [
    running,
    location,
    request.profile,
    request.tabTitle,
    request.colorScheme,
    ...(request.commandline ?? []),
  ]
  const results =
    notebook?.results.every(
      ([key, { state }]) => typeof key === 'string' && ['ok', 'failed', 'sent'].includes(state),
    ) ?? true
  return (
    isCount(index) &&
    typeof type === 'string' &&
    typeof cwd === 'string' &&
    texts.every((text) => optional(text, 'string')) &&
    results &&
    /^[\w.]*$/.test(history ?? '')
  )
}

function isTab({ name, color, layout, panes }: TabRecord): boolean {
  const sorted = (indexes: number[]): string => indexes.sort().join()
  return (
    optional(name, 'string') &&
    optional(color, 'number') &&
    isLayout(layout) &&
    panes.every(isPane) &&
    sorted(leavesOf(layout)) === sorted([...new Set(panes.map(({ index }) => index))])
  )
}

/** Throws an error that says what is wrong with it. */
export function parseSave(text: string): SessionRecord {
  let version: unknown
  try {
    const record = JSON.parse(text) as SessionRecord
    const { id, name, saved, size, tabs, recentTabs } = record
    version = record.version
    let whole =
      isObject(record) &&
      isCount(id) &&
      typeof name === 'string' &&
      typeof saved === 'string' &&
      optional(record.used, 'number') &&
      isCount(size.cols, 9999) &&
      isCount(size.rows, 9999)
    whole &&=
      version === SAVE_VERSION &&
      tabs.length > 0 &&
      tabs.every(isTab) &&
      recentTabs.every((index) => isCount(index, tabs.length - 1))
    if (whole) return record
  } catch {
    // Whatever is missing, the answer is the same.
  }
  throw new Error(
    typeof version === 'number' && version > SAVE_VERSION
      ? `is from a newer wtx (format ${version}; this one reads ${SAVE_VERSION})`
      : 'is damaged',
  )
}

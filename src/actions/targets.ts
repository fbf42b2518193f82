/**
 * Parses and resolves the ways in which users name a pane: `N` in the current tab, `TAB.N`, `%ID`, or a tab's name.
 * A target here is what follows `-t`, and not the target of a notebook's run.
 */
import { didYouMean, Failure } from '../base/errors.ts'
import { valueType } from '../settings/value-types.ts'
import type { Pane, Session, Tab, Workspace } from '../workspace/model.ts'
import type { NumberGuard } from '../workspace/renumbering.ts'
import { tabName } from '../workspace/tab-names.ts'

/** A pane as a user named it. It has an `id`, or an `index` and perhaps a `tab`, or else it is a name. */
export interface PaneTarget {
  /** The target as the user wrote it, for messages. */
  readonly written: string
  /** The pane's number in the whole daemon: the 7 of `%7`. */
  readonly id?: number
  /** The index of the pane's tab. Without it, the current tab is meant. */
  readonly tab?: number
  /** The pane's number in its tab: the 2 of `1.2`. */
  readonly index?: number
  /** Whether `written` is a tab's name, perhaps followed by a dot and a pane's number. */
  readonly isName?: true
}

/** Matches `%7`, and captures the id. */
const BY_ID = /%(\d+)/
/** Matches `2` or `1.2`, and captures the tab's index, if there is one, and the pane's. */
const BY_INDEX = /(?:(\d+)\.)?(\d+)/
const PANE_TARGET = new RegExp(`^(?:${BY_ID.source}|${BY_INDEX.source})$`)
/**
 * Matches text that may be a tab's name. Text that starts with `%`, or has only digits, spaces and `.,+-`, is taken for
 * a mistyped id or number instead.
 */
const TAB_NAME = /^(?!%)(?![\d\s.,+-]*$)/
/** Matches `logs.2`, and captures the name and the pane's number. */
const NAME_AND_INDEX = /^(.+)\.(\d+)$/s

function parsePaneTarget(raw: unknown): PaneTarget | undefined {
  if (typeof raw !== 'string' && typeof raw !== 'number') return undefined
  const match = PANE_TARGET.exec(String(raw))
  if (!match) return typeof raw === 'string' && TAB_NAME.test(raw) ? { written: raw, isName: true } : undefined
  const [id, tab, index] = match.slice(1).map((digits) => (digits === undefined ? undefined : Number(digits)))
  return { written: match[0], id, tab, index }
}

const paneTargetType = valueType(
  { expected: "a pane (N, TAB.N or %ID) or a tab's name", schema: { type: ['integer', 'string'] } },
  parsePaneTarget,
)

/** An action's `pane` argument. Use it as `args: { pane: paneArg }`. */
export const paneArg = {
  type: paneTargetType,
  doc: "N, TAB.N, %ID or a tab's name. By default the current pane.",
} as const
/** The `-t` flag that gives that argument. Use it as `flags: { pane: paneFlag }`. */
export const paneFlag = { short: 't', aliases: ['target', 'targetPane'], value: 'PANE', doc: paneArg.doc } as const

/** The type of an argument that gives a tab by its index or its name. */
export const tabTargetType = valueType(
  { expected: "a tab's index, from 0, or its name", schema: { type: ['integer', 'string'], minimum: 0 } },
  (raw) => {
    if (typeof raw === 'string') return TAB_NAME.test(raw) ? raw : undefined
    return typeof raw === 'number' && Number.isInteger(raw) && raw >= 0 ? raw : undefined
  },
)

/** Turns a word of a command line into a value of `tabTargetType`. */
export function tabTargetOf(word: string | undefined): string | number | undefined {
  return word !== undefined && /^-?\d+$/.test(word) ? Number(word) : word
}

/**
 * Finds a tab by a name that the user gave it, or else by its name in the bar or its title. Throws if several tabs
 * match.
 */
function findTabNamed({ tabs }: Session, name: string): Tab | undefined {
  const named = tabs.filter((tab) => tab.name === name)
  const matches = named.length > 0 ? named : tabs.filter((tab) => tabName(tab) === name || tab.title === name)
  if (matches.length > 1)
    throw new Failure(`tabs ${matches.map(({ index }) => index).join(' and ')} are each called "${name}"`)
  return matches[0]
}

/** Returns the focused pane of the tab with this name or, for a name such as `logs.2`, that pane of the tab. */
function paneOfName(session: Session, written: string, guardNumber: NumberGuard | undefined): Pane {
  // `logs.2` is pane 2 of the tab `logs`, unless a tab has the whole of `logs.2` as its name.
  const [, name = written, index] = findTabNamed(session, written) ? [] : (NAME_AND_INDEX.exec(written) ?? [])
  const tab = tabAt(session, name)
  return index === undefined ? tab.focusedPane : paneIn(tab, Number(index), guardNumber)
}

function paneIn(tab: Tab, index: number, guardNumber: NumberGuard | undefined): Pane {
  guardNumber?.(tab, { counting: 'index', number: index })
  const pane = tab.panesByLastFocus.find((each) => each.index === index)
  if (!pane) throw new Failure(`there is no pane ${index} in tab ${tab.index}`)
  return pane
}

/** Returns the session's tab with this index or name, or throws a `Failure`. */
export function tabAt(session: Session, index: number | string, guardNumber?: NumberGuard): Tab {
  if (typeof index === 'string') {
    const tab = findTabNamed(session, index)
    if (tab) return tab
    const names = session.tabs.map(({ title }) => title)
    throw new Failure(`there is no tab "${index}" in session "${session.name}".${didYouMean(index, names)}`)
  }
  guardNumber?.(session, { counting: 'index', number: index })
  const tab = session.tabs[index]
  if (!tab) throw new Failure(`there is no tab ${index} in session "${session.name}"`)
  return tab
}

/**
 * Returns the pane that a target names, or throws a `Failure`. It reads the current session and tab only if the target
 * needs them, since reading them throws when there are none, and `%ID` must work even then.
 */
export function findPane(
  target: PaneTarget,
  current: { workspace: Workspace; session: Session; tab: Tab; guardNumber?: NumberGuard },
): Pane {
  if (target.id !== undefined) {
    const pane = current.workspace.panes.find(({ id }) => id === target.id)
    if (!pane) throw new Failure(`there is no pane ${target.written}`)
    return pane
  }
  const { guardNumber } = current
  if (target.isName) return paneOfName(current.session, target.written, guardNumber)
  const tab = target.tab === undefined ? current.tab : tabAt(current.session, target.tab, guardNumber)
  return paneIn(tab, target.index!, guardNumber)
}

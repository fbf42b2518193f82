/**
 * Finds what a tmux target names, by tmux's rules. In `work:2.1`, `work` is a session, `2` a window (a tab) and `1` a
 * pane. Each may be left out. A target that names nothing is an error: no other tab or pane ever stands in for it.
 */
import { Failure } from '../../base/errors.ts'
import type { Direction } from '../../layout/tree.ts'
import { contains } from '../../text/geometry.ts'
import { lastPaneOf, lastTabOf } from '../../workspace/last-visited.ts'
import type { Pane, Session, Tab, Workspace } from '../../workspace/model.ts'
import { tabId, tabNumber } from '../../workspace/numbering.ts'
import type { Counting, NumberGuard } from '../../workspace/renumbering.ts'
import { requireOpenPane, requireOpenSession, requireOpenTab } from '../../workspace/still-open.ts'
import { tabName } from '../../workspace/tab-names.ts'
import { neighbourWithWrap } from '../directions.ts'

/**
 * What a command takes as its target. It decides how a target with no `:` or `.` is read first: `-t 2` is window 2 for
 * `select-window`, and pane 2 for `select-pane`.
 */
export type TargetKind = 'session' | 'window' | 'pane'

/**
 * Where a window is to go: a session, and a window number that may still be free. With no number, the window gets the
 * first free one.
 */
export interface WindowSlot {
  readonly session: Session
  readonly number?: number
}

interface TargetNames {
  readonly session?: string
  readonly window?: string
  readonly pane?: string
}

/**
 * Whether a pane is a popup. tmux does not count popups as panes, so a command that runs in a popup acts on the tab's
 * active pane.
 */
export const isPopup = (pane: Pane): boolean => pane.floating?.popup === true

/**
 * tmux's long names for a position, each with the symbol that means the same. `{last}` is the one used before this one.
 */
const SHORT_FORMS = new Map([
  ['{start}', '^'],
  ['{end}', '$'],
  ['{last}', '!'],
  ['{next}', '+'],
  ['{previous}', '-'],
])
const NEIGHBOURS = new Map<string, Direction>([
  ['{up-of}', 'up'],
  ['{down-of}', 'down'],
  ['{left-of}', 'left'],
  ['{right-of}', 'right'],
])
const KIND_BY_ID_SYMBOL: Readonly<Record<string, TargetKind>> = { $: 'session', '@': 'window', '%': 'pane' }

/** Matches `+`, `-` or `+2`, and captures the sign and the distance. */
const OFFSET = /^([+-])([1-9]\d*)?$/
const WHOLE_NUMBER = /^\d{1,9}$/
/** Matches `top`, `{left}` or `{bottom-right}`. */
const EDGE = /^\{?((top|bottom)(-left|-right)?|left|right)\}?$/i

/** Returns a tab's panes as tmux would list them, which leaves out popups and hidden floating panes. */
export function panesOf(tab: Tab): Pane[] {
  return tab.panes.filter((pane) => !isPopup(pane) && !pane.floating?.hidden)
}

/** Returns what tmux calls a window's active pane: the one of `panesOf` that had the focus most recently. */
export function activePaneOf(tab: Tab): Pane {
  return tab.panesByLastFocus.find((pane) => panesOf(tab).includes(pane)) ?? tab.focusedPane
}

/** Returns the active pane of the session's active tab. */
export const currentPaneOf = (session: Session): Pane => activePaneOf(session.activeTab!)

/** Returns the sessions, leaving out any that is still opening and has no tab yet. */
export const sessionsOf = ({ sessions }: Workspace): Session[] => sessions.filter(({ activeTab }) => activeTab)

/** Splits `session:window.pane`. A target with no separator names a `kind`, unless it is an id such as `%3`. */
function splitTarget(target: string, kind: TargetKind): TargetNames {
  const colon = target.indexOf(':')
  const period = target.indexOf('.', colon + 1)
  if (colon < 0 && period < 0) return { [KIND_BY_ID_SYMBOL[target.charAt(0)] ?? kind]: target || undefined }
  return {
    session: target.slice(0, Math.max(0, colon)) || undefined,
    window: target.slice(colon + 1, period < 0 ? undefined : period) || undefined,
    pane: period < 0 ? undefined : target.slice(period + 1) || undefined,
  }
}

/** Returns 2 for `+2` and -1 for `-`. Returns nothing for a name that is not an offset. */
function offsetOf(name: string): number | undefined {
  const [, sign, distance = '1'] = OFFSET.exec(name) ?? []
  return sign === undefined ? undefined : Number(sign + distance)
}

/** Returns the item that is `offset` places after `start`, wrapping around at both ends of the list. */
export function stepFrom<T>(items: readonly T[], start: T, offset: number): T | undefined {
  return items.at((items.indexOf(start) + offset) % items.length)
}

/** Whether a name fits a pattern with `*` and `?`. It takes time in proportion to the product of their lengths. */
function fitsPattern(name: string, pattern: string): boolean {
  // These are the lengths of the starts of `name` that the part of the pattern read so far can match.
  let reachedLengths = new Set([0])
  for (const symbol of pattern) {
    const next = new Set<number>()
    const shortest = Math.min(...reachedLengths)
    for (let length = shortest; length <= name.length; length++) {
      if (symbol === '*') next.add(length)
      else if (reachedLengths.has(length) && (symbol === '?' || symbol === name[length])) next.add(length + 1)
    }
    reachedLengths = next
  }
  return reachedLengths.has(name.length)
}

/**
 * Finds the item that has this name. Failing that, it looks for a name that starts with the text, and then for one that
 * fits it as a pattern. `=NAME` matches only the whole name. If several items match, it returns nothing.
 */
function findByName<T>(items: readonly T[], written: string, nameOf: (item: T) => string): T | undefined {
  const isExact = written.startsWith('=')
  const wanted = isExact ? written.slice(1) : written
  const tests = [(name: string) => name === wanted]
  if (!isExact) {
    tests.push(
      (name) => name.startsWith(wanted),
      (name) => fitsPattern(name, wanted),
    )
  }
  for (const fits of tests) {
    const matches = items.filter((item) => fits(nameOf(item)))
    if (matches.length > 0) return matches.length === 1 ? matches[0] : undefined
  }
  return undefined
}

/**
 * Returns the name that tmux would give the tab: the one that the user set, or else its program's name. This differs
 * from the name in the bar, which may be a directory's. A session is often named after that directory too, and
 * `send-keys -t NAME` must then find the session and not the tab.
 */
function windowNameOf(tab: Tab): string {
  return tab.name ?? activePaneOf(tab).content.terminal?.foreground()?.name ?? tab.title
}

/** Whether a name such as `+` or `$` gives a window by its place among the others. */
const isWindowPlace = (name: string): boolean => OFFSET.test(name) || ['!', '^', '$'].includes(name)

function findWindow(session: Session, written: string, { guardNumber }: TargetRules): Tab | undefined {
  const name = SHORT_FORMS.get(written) ?? written
  if (isWindowPlace(name)) guardNumber?.(session)
  const { tabs } = session
  const offset = offsetOf(name)
  if (offset !== undefined) return stepFrom(tabs, session.activeTab!, offset)
  if (name === '!') return lastTabOf(session)
  if (name === '^') return tabs[0]
  if (name === '$') return tabs.at(-1)
  if (name.startsWith('@')) return tabs.find((tab) => name === `@${tabId(tab)}`)

  const digits = name.replace(/^=/, '')
  if (!WHOLE_NUMBER.test(digits)) return findByName(tabs, name, windowNameOf)
  guardNumber?.(session, { counting: 'number', number: Number(digits) })
  return tabs.find((tab) => tabNumber(tab) === Number(digits)) ?? findByName(tabs, name, windowNameOf)
}

/** Returns the pane in the middle of one of the tab's edges, or in one of its corners. */
function paneAtEdge({ area, tiledPanes }: Tab, edge: string): Pane | undefined {
  const coordinate = (start: number, cells: number, first: string, last: string): number => {
    if (edge.includes(first)) return start
    return start + (edge.includes(last) ? cells - 1 : Math.floor(cells / 2))
  }
  const point = { x: coordinate(area.x, area.cols, 'left', 'right'), y: coordinate(area.y, area.rows, 'top', 'bottom') }
  // The point may lie on a divider, which then counts as part of the pane to its left or above it.
  return tiledPanes.find(({ rect }) => contains({ ...rect, cols: rect.cols + 1, rows: rect.rows + 1 }, point))
}

/** Whether a name such as `+` or `{left-of}` says where a pane is as seen from the active one. */
function isRelativePaneName(written: string): boolean {
  const name = SHORT_FORMS.get(written) ?? written
  return name === '!' || OFFSET.test(name) || NEIGHBOURS.has(name)
}

function findPane(tab: Tab, written: string, { numberOf, paneCounting, guardNumber }: TargetRules): Pane | undefined {
  const name = SHORT_FORMS.get(written) ?? written
  if (WHOLE_NUMBER.test(name)) guardNumber?.(tab, { counting: paneCounting, number: Number(name) })
  else if (isRelativePaneName(name) || EDGE.test(name)) guardNumber?.(tab)
  const offset = offsetOf(name)
  const direction = NEIGHBOURS.get(name)
  if (offset !== undefined) return stepFrom(panesOf(tab), activePaneOf(tab), offset)
  if (direction) return neighbourWithWrap(activePaneOf(tab), direction)
  if (name === '!') return lastPaneOf(tab)
  if (EDGE.test(name)) return paneAtEdge(tab, name.toLowerCase())
  if (WHOLE_NUMBER.test(name)) return panesOf(tab).find((pane) => numberOf(pane) === Number(name))
  return tab.panes.find(({ id }) => name === `%${id}`)
}

/** Returns the item, or throws tmux's "can't find" error if there is none. */
function requireFound<T>(item: T | undefined, kind: TargetKind, name: string): T {
  if (item === undefined) throw new Failure(`can't find ${kind}: ${name.replace(/^=/, '')}`)
  return item
}

/** The rules that differ between a script's targets and those of a key or the palette. */
interface TargetRules {
  /** Returns the pane that a target means if it names only a window or a session. */
  readonly defaultPaneOf: (tab: Tab) => Pane
  readonly numberOf: (pane: Pane) => number
  /** The way in which `numberOf` counts. */
  readonly paneCounting: Counting
  readonly guardNumber: NumberGuard | undefined
}

export class TargetFinder {
  /** `current` is the pane that a missing part of a target is taken from. After a question, it may have closed. */
  constructor(
    private readonly workspace: Workspace,
    private readonly current: Pane,
    private readonly rules: TargetRules,
  ) {}

  /** Returns the pane that the target names. For a window or a session, that is its active pane. */
  findPane(target: string, kind: TargetKind): Pane {
    // Unlike tmux, wtx allows `.` and `:` in a session's name, so the whole target is tried as a name before it is
    // split.
    const sessionWithWholeName =
      kind === 'session' && this.sessions.find(({ name }) => name === target.replace(/^=/, ''))
    if (sessionWithWholeName) return currentPaneOf(sessionWithWholeName)

    const names = splitTarget(target, kind)
    const hasNoSeparator = !/[:.]/.test(target)
    const session =
      names.session === undefined ? undefined : requireFound(this.session(names.session), 'session', names.session)
    const tab = names.window === undefined ? session?.activeTab : this.requireWindow(names.window, session, target)
    if (names.pane === undefined) return tab ? this.rules.defaultPaneOf(tab) : this.currentAs(kind)

    if (!tab || (names.window === undefined && names.pane.startsWith('%'))) {
      const byId = (session ?? this.workspace).panes.find(({ id }) => names.pane === `%${id}`)
      if (byId) return byId
    }
    if (!tab && isRelativePaneName(names.pane)) requireOpenPane(this.current)
    const pane = findPane(tab ?? requireOpenTab(this.current.tab), names.pane, this.rules)
    // A plain word that names no pane is tried as a window, and then as a session.
    const fallbackTab = !pane && hasNoSeparator ? this.windowOrSession(names.pane) : undefined
    return requireFound(fallbackTab ? this.rules.defaultPaneOf(fallbackTab) : pane, 'pane', names.pane)
  }

  /** Reads the target of `new-window` or `move-window`, which may give a window number that is not in use. */
  findSlot(target: string): WindowSlot {
    const { session: sessionName, window, pane } = splitTarget(target, 'window')
    if (pane !== undefined) throw new Failure("can't specify pane here")
    const session = sessionName === undefined ? this.currentSession : this.findPane(sessionName, 'session').session
    if (window === undefined) return { session }

    const offset = offsetOf(SHORT_FORMS.get(window) ?? window)
    if (offset !== undefined || WHOLE_NUMBER.test(window)) {
      const number = offset === undefined ? Number(window) : tabNumber(session.activeTab!) + offset
      this.rules.guardNumber?.(session, { counting: 'number', number })
      return { session, number }
    }
    const tab = this.window(window, sessionName === undefined ? undefined : session)
    if (tab) return { session: tab.session, number: tabNumber(tab) }
    return { session: requireFound(target.includes(':') ? undefined : this.session(window), 'window', window) }
  }

  /** Returns what an empty target means. The window and the session of a pane that has closed may still be open. */
  private currentAs(kind: TargetKind): Pane {
    const { current } = this
    if (!current.closed || kind === 'pane') return requireOpenPane(current)
    return kind === 'window' ? activePaneOf(requireOpenTab(current.tab)) : currentPaneOf(this.currentSession)
  }

  private get currentSession(): Session {
    return requireOpenSession(this.current.session)
  }

  private get sessions(): Session[] {
    return sessionsOf(this.workspace)
  }

  private session(name: string): Session | undefined {
    const byId = this.sessions.find(({ id }) => name === `$${id}`)
    return byId ?? findByName(this.sessions, name, (session) => session.name)
  }

  /**
   * Finds a window in a session. With no session, it looks for an id such as `@3` in all sessions, and for any other
   * name in the current one.
   */
  private window(name: string, session: Session | undefined): Tab | undefined {
    if (session || !name.startsWith('@')) return findWindow(session ?? this.currentSession, name, this.rules)
    return this.sessions.flatMap((each) => findWindow(each, name, this.rules) ?? [])[0]
  }

  /**
   * Finds a window, or else the active window of the session with this name. A number is never tried as a session's
   * name here: an unnamed session has its id as its name, so a missing window `1` would often turn into session 1. To
   * mean that session, the user writes `1:`.
   */
  private windowOrSession(name: string): Tab | undefined {
    const tab = this.window(name, undefined)
    return tab || WHOLE_NUMBER.test(name) ? tab : this.session(name)?.activeTab
  }

  private requireWindow(name: string, session: Session | undefined, target: string): Tab {
    const tab = target.includes(':') ? this.window(name, session) : this.windowOrSession(name)
    // If nothing else has matched, the name that the tab bar shows is tried, and must match exactly.
    const { tabs } = session ?? this.currentSession
    return requireFound(tab ?? findByName(tabs, `=${name.replace(/^=/, '')}`, tabName), 'window', name)
  }
}

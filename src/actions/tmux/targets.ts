/**
 * Finds what a tmux target names, by tmux's rules. In `work:2.1`, `work` is a session, `2` a window (a tab) and `1` a
 * pane. Each may be left out. A target that names nothing is an error: no other tab or pane ever stands in for it.
 */
import { Failure } from '../../base/errors.ts'
import type { Direction } from '../../layout/tree.ts'
import { contains } from '../../text/geometry.ts'
import type { Pane, Session, Tab, Workspace } from '../../workspace/model.ts'
import { panePosition, tabId, tabNumber } from '../../workspace/numbering.ts'
import { tabName } from '../../workspace/tab-names.ts'
import { neighbourWithWrap } from '../directions.ts'

/** What a command takes as its target. This decides what a target with no `:` or `.` is first taken for. */
export type TargetKind = 'session' | 'window' | 'pane'

/** A session, and in it a window's number that may not be in use yet. Without a number, the first free one is meant. */
export interface WindowSlot {
  readonly session: Session
  readonly number?: number
}

interface TargetNames {
  readonly session?: string
  readonly window?: string
  readonly pane?: string
}

/** tmux's popups are no panes, so a command that is run in one acts on the pane below. */
export const isPopup = (pane: Pane): boolean => pane.floating?.popup === true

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

/** The panes that tmux would count, in its order. */
export function panesOf(tab: Tab): Pane[] {
  return tab.panes.filter((pane) => !isPopup(pane) && !pane.floating?.hidden)
}

export function activePaneOf(tab: Tab): Pane {
  return tab.recentPanes.find((pane) => panesOf(tab).includes(pane)) ?? tab.focusedPane
}

export function lastPaneOf(tab: Tab): Pane | undefined {
  return tab.recentPanes.filter((pane) => panesOf(tab).includes(pane))[1]
}

export const currentPaneOf = (session: Session): Pane => activePaneOf(session.activeTab!)

/** A session has no tab only for a moment, while it opens. */
export const sessionsOf = ({ sessions }: Workspace): Session[] => sessions.filter(({ activeTab }) => activeTab)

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

function offsetOf(name: string): number | undefined {
  const [, sign, distance = '1'] = OFFSET.exec(name) ?? []
  return sign === undefined ? undefined : Number(sign + distance)
}

export function stepFrom<T>(items: readonly T[], start: T, offset: number): T | undefined {
  return items.at((items.indexOf(start) + offset) % items.length)
}

/** Whether a name fits a pattern with `*` and `?`. It takes time in proportion to the product of their lengths. */
function fitsPattern(name: string, pattern: string): boolean {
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

/** Tries the whole name, its start, and then a pattern. `=NAME` allows only the first. Two matches count as none. */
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
 * The name that tmux would give the tab: the user's, or else its program's. wtx also names a tab after its directory,
 * which is often a session's name too, and `send-keys -t NAME` must then reach that session.
 */
function windowNameOf(tab: Tab): string {
  return tab.name ?? activePaneOf(tab).content.terminal?.foreground()?.name ?? tab.title
}

function findWindow(session: Session, written: string): Tab | undefined {
  const name = SHORT_FORMS.get(written) ?? written
  const { tabs } = session
  const offset = offsetOf(name)
  if (offset !== undefined) return stepFrom(tabs, session.activeTab!, offset)
  if (name === '!') return session.recentTabs[1]
  if (name === '^') return tabs[0]
  if (name === '$') return tabs.at(-1)
  if (name.startsWith('@')) return tabs.find((tab) => name === `@${tabId(tab)}`)

  const digits = name.replace(/^=/, '')
  if (!WHOLE_NUMBER.test(digits)) return findByName(tabs, name, windowNameOf)
  return tabs.find((tab) => tabNumber(tab) === Number(digits)) ?? findByName(tabs, name, windowNameOf)
}

/** Returns the pane in the middle of one of the tab's edges, or in one of its corners. */
function paneAtEdge({ area, tiledPanes }: Tab, edge: string): Pane | undefined {
  const coordinate = (start: number, cells: number, first: string, last: string): number => {
    if (edge.includes(first)) return start
    return start + (edge.includes(last) ? cells - 1 : Math.floor(cells / 2))
  }
  const point = { x: coordinate(area.x, area.cols, 'left', 'right'), y: coordinate(area.y, area.rows, 'top', 'bottom') }
  // A divider belongs to the pane before it.
  return tiledPanes.find(({ rect }) => contains({ ...rect, cols: rect.cols + 1, rows: rect.rows + 1 }, point))
}

function findPane(tab: Tab, written: string): Pane | undefined {
  const name = SHORT_FORMS.get(written) ?? written
  const offset = offsetOf(name)
  const direction = NEIGHBOURS.get(name)
  if (offset !== undefined) return stepFrom(panesOf(tab), activePaneOf(tab), offset)
  if (direction) return neighbourWithWrap(activePaneOf(tab), direction)
  if (name === '!') return lastPaneOf(tab)
  if (EDGE.test(name)) return paneAtEdge(tab, name.toLowerCase())
  if (WHOLE_NUMBER.test(name)) return panesOf(tab).find((pane) => panePosition(pane) === Number(name))
  return tab.panes.find(({ id }) => name === `%${id}`)
}

function found<T>(item: T | undefined, kind: TargetKind, name: string): T {
  if (item === undefined) throw new Failure(`can't find ${kind}: ${name.replace(/^=/, '')}`)
  return item
}

export class TargetFinder {
  /** `current` is the pane that a missing part of a target is taken from. */
  constructor(
    private readonly workspace: Workspace,
    private readonly current: Pane,
  ) {}

  /** Returns the pane that the target names. For a window or a session, that is its active pane. */
  findPane(target: string, kind: TargetKind): Pane {
    // Unlike tmux, wtx allows `.` and `:` in a session's name.
    const wholeName = kind === 'session' && this.sessions.find(({ name }) => name === target.replace(/^=/, ''))
    if (wholeName) return currentPaneOf(wholeName)

    const names = splitTarget(target, kind)
    const isBare = !/[:.]/.test(target)
    const session =
      names.session === undefined ? undefined : found(this.session(names.session), 'session', names.session)
    const tab = names.window === undefined ? session?.activeTab : this.requireWindow(names.window, session, target)
    if (names.pane === undefined) return tab ? activePaneOf(tab) : this.current

    if (!tab || (names.window === undefined && names.pane.startsWith('%'))) {
      const byId = (session ?? this.workspace).panes.find(({ id }) => names.pane === `%${id}`)
      if (byId) return byId
    }
    const pane = findPane(tab ?? this.current.tab, names.pane)
    const fallbackTab = !pane && isBare ? this.windowOrSession(names.pane) : undefined
    return found(fallbackTab ? activePaneOf(fallbackTab) : pane, 'pane', names.pane)
  }

  /** Reads the target of `new-window`. */
  findSlot(target: string): WindowSlot {
    const { session: sessionName, window, pane } = splitTarget(target, 'window')
    if (pane !== undefined) throw new Failure("can't specify pane here")
    const session = sessionName === undefined ? this.current.session : this.findPane(sessionName, 'session').session
    if (window === undefined) return { session }

    const offset = offsetOf(SHORT_FORMS.get(window) ?? window)
    if (offset !== undefined) return { session, number: tabNumber(session.activeTab!) + offset }
    if (WHOLE_NUMBER.test(window)) return { session, number: Number(window) }
    const tab = this.window(window, sessionName === undefined ? undefined : session)
    if (tab) return { session: tab.session, number: tabNumber(tab) }
    return { session: found(target.includes(':') ? undefined : this.session(window), 'window', window) }
  }

  private get sessions(): Session[] {
    return sessionsOf(this.workspace)
  }

  private session(name: string): Session | undefined {
    const byId = this.sessions.find(({ id }) => name === `$${id}`)
    return byId ?? findByName(this.sessions, name, (session) => session.name)
  }

  /** Without a session, an id is looked for everywhere, and any other name in the current session. */
  private window(name: string, session: Session | undefined): Tab | undefined {
    if (session || !name.startsWith('@')) return findWindow(session ?? this.current.session, name)
    return this.sessions.flatMap((each) => findWindow(each, name) ?? [])[0]
  }

  /**
   * wtx calls a session that has no name by its id, so a missing window or pane `1` would often turn into session 1.
   * A number therefore stands for a session only with a colon after it.
   */
  private windowOrSession(name: string): Tab | undefined {
    const tab = this.window(name, undefined)
    return tab || WHOLE_NUMBER.test(name) ? tab : this.session(name)?.activeTab
  }

  private requireWindow(name: string, session: Session | undefined, target: string): Tab {
    const tab = target.includes(':') ? this.window(name, session) : this.windowOrSession(name)
    // The name that the bar shows comes last.
    const { tabs } = session ?? this.current.session
    return found(tab ?? findByName(tabs, `=${name.replace(/^=/, '')}`, tabName), 'window', name)
  }
}

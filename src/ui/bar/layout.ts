/** Lays out the tab bar, such as ` [main]  0 src  1 vim  + ▾        ctrl+b ? help `. */
import { clamp } from '../../text/geometry.ts'
import { BOLD, DIM, type Line } from '../../text/style.ts'
import { truncate } from '../../text/width.ts'
import { lineWidth, sliceLine } from '../../text/wrap.ts'
import { attentionOfSession } from '../../workspace/attention.ts'
import type { Session } from '../../workspace/model.ts'
import { NOTICE } from '../chrome.ts'
import { usesVariable } from './formats.ts'
import { attentionSpan, barText, totalWidth, type BarContext, type TabBarSegment } from './segments.ts'
import { segmentsOfTab } from './tab-label.ts'

/** The session's name may take this share of the bar. */
const SESSION_NAME_SHARE = 1 / 4
const MIN_SESSION_NAME_COLS = 4
/** A narrower bar leaves out the hint about help. */
const MIN_COLS_FOR_HELP_HINT = 50
/** However long `tabBar.left` and `tabBar.right` are, the tabs keep this share of the bar if they need it. */
const TABS_SHARE = 1 / 3
/**
 * The bar names this many other sessions that want attention, each in at most this many columns. A session wants
 * attention after a bell, a notification or the end of a long command in one of its panes.
 */
const MAX_MARKED_SESSIONS = 2
const MAX_MARKED_SESSION_COLS = 12

/** About how many columns a tab needs beside its name, for its number, icon and spaces. */
const TAB_DECORATION_COLS = 8
/** Names are not cut shorter than this to fit more tabs in. The bar scrolls instead. */
const MIN_NAME_COLS = 12
/**
 * If the bar is too narrow for `MIN_NAME_COLS`, a name is cut so as to leave this many columns for its tab's decoration
 * and the scroll arrows.
 */
const NARROW_BAR_RESERVED_COLS = 12
const MAX_NAME_COLS = 32
/** With `tabWidthMode` set to `equal`, every name is padded to the limit, so the limit is lower. */
const MAX_EQUAL_NAME_COLS = 20

/** The share of the spare columns that goes before the tabs, for each value of `tabBar.align`. */
const SHARE_BEFORE_TABS = { left: 0, centre: 1 / 2, right: 1 }

function hasTabFormat({ settings: { globals } }: Session): boolean {
  return globals['tabBar.tabFormat'] !== undefined || globals['tabBar.activeTabFormat'] !== undefined
}

/** Returns how many columns each name may take, when all the tabs share `availableCols`. */
function nameColsFor(session: Session, availableCols: number): number {
  const equalShare = Math.floor(availableCols / session.tabs.length) - TAB_DECORATION_COLS
  const least = clamp(availableCols - NARROW_BAR_RESERVED_COLS, 1, MIN_NAME_COLS)
  const most = session.settings.globals.tabWidthMode === 'equal' ? MAX_EQUAL_NAME_COLS : MAX_NAME_COLS
  return clamp(equalShare, least, most)
}

/** Returns the active tab and as many of its neighbours as fit, with an arrow on each side that has more. */
function layOutTabs(availableCols: number, context: BarContext): TabBarSegment[] {
  const { session, chrome, formats } = context
  const { tabs } = session
  const lastIndex = tabs.length - 1
  const nameCols = nameColsFor(session, availableCols)
  const separatorFormat = session.settings.globals['tabBar.separator'] ?? (hasTabFormat(session) ? ' ' : '')
  const separator = { line: formats.expand(separatorFormat, session.activeTab!.focusedPane, chrome.bar) }
  // A tab is laid out once, and only if it may be shown, since a session can have very many.
  const segmentsByIndex: TabBarSegment[][] = []

  function segmentsOfRange(first: number, last: number): TabBarSegment[] {
    const segments: TabBarSegment[] = []
    if (first > 0) segments.push({ line: barText('‹', chrome), button: 'tab', tab: tabs[first - 1] })
    for (let index = first; index <= last; index++) {
      segmentsByIndex[index] ??= segmentsOfTab(tabs[index]!, nameCols, context)
      if (index > first) segments.push(separator)
      segments.push(...segmentsByIndex[index]!)
    }
    if (last < lastIndex) segments.push({ line: barText('›', chrome), button: 'tab', tab: tabs[last + 1] })
    return segments
  }
  const fits = (first: number, last: number): boolean => totalWidth(segmentsOfRange(first, last)) <= availableCols

  let first = session.activeTab!.index
  let last = first
  while (true) {
    const growsRight = last < lastIndex && fits(first, last + 1)
    if (growsRight) last++
    const growsLeft = first > 0 && fits(first - 1, last)
    if (growsLeft) first--
    if (!growsRight && !growsLeft) return segmentsOfRange(first, last)
  }
}

function sessionName({ session, cols, chrome }: BarContext): Line {
  const nameCols = Math.max(MIN_SESSION_NAME_COLS, Math.floor(cols * SESSION_NAME_SHARE))
  return barText(` [${truncate(session.name, nameCols)}] `, chrome, { attrs: BOLD })
}

function helpHint({ session, cols, chrome }: BarContext): Line {
  const helpKeys = session.settings.keymap.keysFor({ action: 'showKeys' })
  return helpKeys && cols >= MIN_COLS_FOR_HELP_HINT ? barText(` ${helpKeys} help `, chrome, { attrs: DIM }) : []
}

/**
 * Returns the two ends of the bar. If `tabBar.left` or `tabBar.right` is too long, it is cut on the side that faces the
 * tabs.
 */
function layOutEnds(context: BarContext): { left: TabBarSegment; right: TabBarSegment } {
  const { session, cols, chrome, formats } = context
  const { 'tabBar.left': leftFormat, 'tabBar.right': rightFormat } = session.settings.globals
  const expand = (format: string): Line => formats.expand(format, session.activeTab!.focusedPane, chrome.bar)
  let left = leftFormat === undefined ? sessionName(context) : expand(leftFormat)
  let right = rightFormat === undefined ? helpHint(context) : expand(rightFormat)

  const colsOfTabs = Math.min(Math.ceil(cols * TABS_SHARE), session.tabs.length * (MIN_NAME_COLS + TAB_DECORATION_COLS))
  const room = cols - colsOfTabs
  const rightCols = lineWidth(right)
  // The left end may take half of the room, or more if the right end leaves it. The right end gets the rest.
  if (leftFormat !== undefined) left = sliceLine(left, 0, Math.max(Math.floor(room / 2), room - rightCols))
  if (rightFormat !== undefined) right = sliceLine(right, Math.max(0, lineWidth(left) + rightCols - room), rightCols)
  return {
    left: { line: left, button: 'session' },
    right: { line: right, button: rightFormat === undefined ? 'help' : undefined },
  }
}

/** Shows an unfinished key sequence at the right end, unless the user's formats show it in their own way. */
function withPendingKeys(right: TabBarSegment, { session, pendingKeys }: BarContext): TabBarSegment {
  const { 'tabBar.left': leftFormat, 'tabBar.right': rightFormat } = session.settings.globals
  const isShownByFormat = [leftFormat, rightFormat].some((format) => usesVariable(format, 'client_prefix'))
  if (!pendingKeys || isShownByFormat) return right
  const notice = [{ text: ` ${pendingKeys} `, style: NOTICE }]
  if (rightFormat === undefined) return { line: notice }
  // The notice covers the end of the user's text, so that nothing moves.
  return { line: [...sliceLine(right.line, 0, Math.max(0, lineWidth(right.line) - lineWidth(notice))), ...notice] }
}

/** Names the other sessions that want attention, as in `[work] ✓`. */
function otherSessionMarks({ session, chrome }: BarContext): TabBarSegment[] {
  const marks = session.workspace.sessions.flatMap((other): TabBarSegment[] => {
    const attention = other === session ? undefined : attentionOfSession(other)
    if (!attention) return []
    const spans: Line = [{ text: ` [${truncate(other.name, MAX_MARKED_SESSION_COLS)}] ` }, attentionSpan(attention)]
    return [{ line: spans.flatMap(({ text, style }) => barText(text, chrome, style)), button: 'attention' }]
  })
  if (marks.length <= MAX_MARKED_SESSIONS) return marks
  const others = barText(`+${marks.length - MAX_MARKED_SESSIONS} `, chrome)
  return [...marks.slice(0, MAX_MARKED_SESSIONS), { line: others, button: 'attention' }]
}

/** Returns the `+` and `▾` buttons. They are left out if the user has set a format for the tabs. */
function newTabButtons({ session, chrome }: BarContext): TabBarSegment[] {
  if (hasTabFormat(session)) return []
  return [
    { line: barText(' + ', chrome), button: 'new' },
    { line: barText('▾ ', chrome), button: 'menu' },
  ]
}

/** Returns the bar's segments from left to right. */
export function layOutTabBar(context: BarContext): TabBarSegment[] {
  const { session, cols, chrome } = context
  const { left, right } = layOutEnds(context)
  const buttons = newTabButtons(context)
  const rightEnd = [...otherSessionMarks(context), withPendingKeys(right, context)]

  const colsForTabs = cols - totalWidth([left, ...buttons, ...rightEnd])
  const tabs = layOutTabs(colsForTabs, context)
  const spareCols = Math.max(0, colsForTabs - totalWidth(tabs))
  const colsBefore = Math.floor(spareCols * SHARE_BEFORE_TABS[session.settings.globals['tabBar.align']])
  const gap = (gapCols: number): TabBarSegment => ({ line: barText(' '.repeat(gapCols), chrome) })
  return [left, gap(colsBefore), ...tabs, ...buttons, gap(spareCols - colsBefore), ...rightEnd]
}

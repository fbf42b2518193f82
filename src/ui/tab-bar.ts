/** Lays out and draws the top row of the screen, such as ` [main]  0 bash  1 vim  + ▾        ctrl+b ? help `. */
import { clamp } from '../text/geometry.ts'
import { ansi, BOLD, DIM, mergeStyles, type Line, type Span, type Style } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { visible } from '../text/visible.ts'
import { padEnd, truncate } from '../text/width.ts'
import { lineWidth } from '../text/wrap.ts'
import type { Tab, Session } from '../workspace/model.ts'
import { badgesOf } from './borders.ts'
import { ALARM, NOTICE, readableOn, type Chrome } from './chrome.ts'

/** A stretch of the bar, and what a click on it means. */
export interface TabBarSegment {
  readonly line: Line
  readonly button?: 'session' | 'tab' | 'close' | 'new' | 'menu' | 'help'
  /** The tab that a `tab` button shows, or that a `close` button closes. */
  readonly tab?: Tab
}

const PROGRESS_COLORS = { normal: ansi.green, unknown: ansi.green, paused: ansi.yellow, error: ansi.red }

/** The session's name may take this share of the bar. */
const SESSION_NAME_SHARE = 1 / 4
const MIN_SESSION_NAME_COLS = 4
/** A narrower bar leaves out the hint about help. */
const MIN_COLS_FOR_HELP_HINT = 50

/** About how many columns a tab needs beside its title, for its number, icon and spaces. */
const TAB_DECORATION_COLS = 8
/** Titles are not cut shorter than this to fit more tabs in. The bar scrolls instead. */
const MIN_TITLE_COLS = 12
/** A bar too narrow for even that keeps this much for the one tab's decoration and the scroll arrows. */
const NARROW_BAR_RESERVED_COLS = 12
const MAX_TITLE_COLS = 32
/** In the `equal` width mode every title is padded to the limit, so the limit is lower. */
const MAX_EQUAL_TITLE_COLS = 20

/** Returns what follows a tab's title: progress, zoom, broadcast, and a bell or output that has not been seen. */
function indicatorsOf(tab: Tab): Line {
  const indicators: Span[] = []
  const progress = tab.recentPanes.find(({ content }) => content.terminal?.progress)?.content.terminal?.progress
  if (progress) {
    const text = progress.state === 'unknown' ? '◌ ' : `${progress.percent}% `
    indicators.push({ text, style: { fg: PROGRESS_COLORS[progress.state] } })
  }
  if (tab.zoomed) indicators.push({ text: '[zoom] ' })
  if (tab.broadcast) indicators.push({ text: ' broadcast ', style: ALARM }, { text: ' ' })
  if (tab.unseenEvent === 'bell') indicators.push({ text: '! ', style: { fg: ansi.red, attrs: BOLD } })
  else if (tab.unseenEvent) indicators.push({ text: '• ' })
  return indicators
}

function isActive(tab: Tab): boolean {
  return tab === tab.session.activeTab
}

/** A tab's own colour is its background while it is active, and otherwise the colour of its text. */
function styleOfTab(tab: Tab, chrome: Chrome): Style {
  const { color } = tab
  if (!isActive(tab)) return { ...chrome.inactiveTab, fg: color ?? chrome.inactiveTab.fg }
  return color === undefined ? chrome.activeTab : { ...readableOn(color), attrs: BOLD }
}

/** Gives a tab's style to its text. A badge that has a background of its own keeps its style. */
function applyTabStyle(line: Line, tab: Tab, chrome: Chrome): Line {
  const tabStyle = styleOfTab(tab, chrome)
  // An active tab with no background is drawn inverted, which would turn a text colour into a patch of background.
  const isInverted = isActive(tab) && !tabStyle.bg
  return line.map(({ text, style }) => {
    if (style?.bg) return { text, style }
    return { text, style: mergeStyles(tabStyle, isInverted ? undefined : style) }
  })
}

function fitTitle(tab: Tab, titleCols: number): string {
  const { tabWidthMode } = tab.session.settings.globals
  if (tabWidthMode === 'compact' && !isActive(tab)) return ''
  const title = truncate(visible(tab.title), titleCols)
  return tabWidthMode === 'equal' ? padEnd(title, titleCols) : title
}

/** Returns a tab's label, and its close button if the theme gives it one. */
function segmentsOfTab(tab: Tab, index: number, titleCols: number, chrome: Chrome): TabBarSegment[] {
  const icon = chrome.theme['tab.iconStyle'] === 'hidden' ? undefined : tab.focusedPane.content.icon
  const title = fitTitle(tab, titleCols)
  const label: Span[] = [{ text: icon ? ` ${index} ${icon} ` : ` ${index} ` }]
  // When panes have titles on their borders, their badges are shown there.
  if (!tab.showsPaneTitles) label.push(...badgesOf(tab.focusedPane))
  if (title) label.push({ text: `${title} ` })
  label.push(...indicatorsOf(tab))
  const segments: TabBarSegment[] = [{ line: applyTabStyle(label, tab, chrome), button: 'tab', tab }]

  const showCloseButton = chrome.theme['tab.showCloseButton'] ?? 'never'
  const hasCloseButton = showCloseButton === 'always' || (showCloseButton !== 'never' && isActive(tab))
  if (hasCloseButton) segments.push({ line: applyTabStyle([{ text: '× ' }], tab, chrome), button: 'close', tab })
  return segments
}

/** Returns text on the bar's own background. */
function barText(text: string, chrome: Chrome, style?: Style): Line {
  return [{ text, style: mergeStyles(chrome.bar, style) }]
}

function totalWidth(segments: readonly TabBarSegment[]): number {
  return segments.reduce((sum, { line }) => sum + lineWidth(line), 0)
}

/** Returns how many columns each title may take, when all the tabs share `availableCols`. */
function titleColsFor(session: Session, availableCols: number): number {
  const equalShare = Math.floor(availableCols / session.tabs.length) - TAB_DECORATION_COLS
  const least = clamp(availableCols - NARROW_BAR_RESERVED_COLS, 1, MIN_TITLE_COLS)
  const most = session.settings.globals.tabWidthMode === 'equal' ? MAX_EQUAL_TITLE_COLS : MAX_TITLE_COLS
  return clamp(equalShare, least, most)
}

/** Returns the active tab and as many of its neighbours as fit, with an arrow on each side that has more. */
function layOutTabs(session: Session, availableCols: number, chrome: Chrome): TabBarSegment[] {
  const { tabs } = session
  const lastIndex = tabs.length - 1
  const titleCols = titleColsFor(session, availableCols)
  // A tab is laid out once, and only if it may be shown, since a session can have very many.
  const segmentsByIndex: TabBarSegment[][] = []

  function segmentsOfRange(first: number, last: number): TabBarSegment[] {
    const segments: TabBarSegment[] = []
    if (first > 0) segments.push({ line: barText('‹', chrome), button: 'tab', tab: tabs[first - 1] })
    for (let index = first; index <= last; index++) {
      segmentsByIndex[index] ??= segmentsOfTab(tabs[index]!, index, titleCols, chrome)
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

/** Returns the right end of the bar: an unfinished key sequence, or else the keys that bring up help. */
function layOutHint(session: Session, cols: number, chrome: Chrome, pendingKeys: string): TabBarSegment[] {
  if (pendingKeys) return [{ line: [{ text: ` ${pendingKeys} `, style: NOTICE }] }]
  const helpKeys = session.settings.keymap.keysFor({ action: 'showKeys' })
  if (!helpKeys || cols < MIN_COLS_FOR_HELP_HINT) return []
  return [{ line: barText(` ${helpKeys} help `, chrome, { attrs: DIM }), button: 'help' }]
}

/** Returns the bar's segments from left to right. `pendingKeys` is an unfinished key sequence, such as `ctrl+b`. */
export function layOutTabBar(session: Session, cols: number, chrome: Chrome, pendingKeys: string): TabBarSegment[] {
  const nameCols = Math.max(MIN_SESSION_NAME_COLS, Math.floor(cols * SESSION_NAME_SHARE))
  const name: TabBarSegment = {
    line: barText(` [${truncate(session.name, nameCols)}] `, chrome, { attrs: BOLD }),
    button: 'session',
  }
  const buttons: TabBarSegment[] = [
    { line: barText(' + ', chrome), button: 'new' },
    { line: barText('▾ ', chrome), button: 'menu' },
  ]
  const hint = layOutHint(session, cols, chrome, pendingKeys)

  const colsForTabs = cols - totalWidth([name, ...buttons, ...hint])
  const tabs = layOutTabs(session, colsForTabs, chrome)
  const spareCols = Math.max(0, colsForTabs - totalWidth(tabs))
  const gap = { line: barText(' '.repeat(spareCols), chrome) }
  return [name, ...tabs, ...buttons, gap, ...hint]
}

export function drawTabBar(surface: Surface, segments: readonly TabBarSegment[]): void {
  let x = 0
  for (const { line } of segments) x = surface.writeLine(x, 0, line)
}

/** Returns the segment that covers a column. */
export function segmentAt(segments: readonly TabBarSegment[], x: number): TabBarSegment | undefined {
  let segmentEnd = 0
  for (const segment of segments) {
    segmentEnd += lineWidth(segment.line)
    if (x < segmentEnd) return segment
  }
  return undefined
}

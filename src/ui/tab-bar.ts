import { clamp } from '../text/geometry.ts'
import { ansi, BOLD, DIM, mergeStyles, type Line, type Style } from '../text/style.ts'
import type { Surface } from '../text/surface.ts'
import { visible } from '../text/visible.ts'
import { padEnd, truncate, widthOf } from '../text/width.ts'
import { lineWidth } from '../text/wrap.ts'
import type { Session } from '../workspace/session.ts'
import type { Tab } from '../workspace/tab.ts'
import { badgesOf } from './borders.ts'
import { ALARM, NOTICE, on, type Chrome } from './chrome.ts'

/** A stretch of the bar, and what a click on it means. */
export interface Segment {
  readonly line: Line
  readonly button?: 'session' | 'tab' | 'close' | 'new' | 'menu' | 'help'
  readonly tab?: Tab
}

const PROGRESS_COLORS = { normal: ansi.green, unknown: ansi.green, paused: ansi.yellow, error: ansi.red }

function marksOf(tab: Tab): Line {
  const progress = tab.recent.find(({ content }) => content.terminal?.progress)?.content.terminal?.progress
  return [
    ...(progress
      ? [
          {
            text: progress.state === 'unknown' ? '◌ ' : `${progress.percent}% `,
            style: { fg: PROGRESS_COLORS[progress.state] },
          },
        ]
      : []),
    ...(tab.zoomed ? [{ text: '[zoom] ' }] : []),
    ...(tab.broadcast ? [{ text: ' broadcast ', style: ALARM }, { text: ' ' }] : []),
    ...(tab.unseen
      ? [tab.unseen === 'bell' ? { text: '! ', style: { fg: ansi.red, attrs: BOLD } } : { text: '• ' }]
      : []),
  ]
}

function tabSegments(tab: Tab, index: number, titleCols: number, chrome: Chrome): Segment[] {
  const {
    activeTab,
    settings: {
      globals: { tabWidthMode },
    },
  } = tab.session
  const active = tab === activeTab
  const { color } = tab
  const shown: Style = color === undefined ? chrome.activeTab : { ...on(color), attrs: BOLD }
  const base = active ? shown : { ...chrome.tab, fg: color ?? chrome.tab.fg }
  const dress = (line: Line): Line =>
    line.map(({ text, style }) => ({
      text,
      style: style?.bg ? style : mergeStyles(base, active && !base.bg ? undefined : style),
    }))
  const icon = chrome.theme['tab.iconStyle'] === 'hidden' ? undefined : tab.focused.content.icon
  const cut = tabWidthMode === 'compact' && !active ? '' : truncate(visible(tab.title), titleCols)
  const title = tabWidthMode === 'equal' ? padEnd(cut, titleCols) : cut
  const line = [
    { text: ` ${index} ${icon ? `${icon} ` : ''}` },
    ...(tab.titled ? [] : badgesOf(tab.focused)),
    { text: title && `${title} ` },
    ...marksOf(tab),
  ]
  const closeButton = chrome.theme['tab.showCloseButton'] ?? 'never'
  const closes = closeButton === 'always' || (closeButton !== 'never' && active)
  return [
    { line: dress(line), button: 'tab', tab },
    ...(closes ? [{ line: dress([{ text: '× ' }]), button: 'close', tab } as const] : []),
  ]
}

const widthOfAll = (segments: readonly Segment[]): number =>
  segments.reduce((sum, { line }) => sum + lineWidth(line), 0)

/** From left to right. `pending` is an unfinished key sequence, which takes the help hint's place. */
export function layOutTabBar(session: Session, cols: number, chrome: Chrome, pending: string): Segment[] {
  const {
    tabs,
    settings: { keymap },
  } = session
  const plain = (text: string, button?: Segment['button'], style?: Style, tab?: Tab): Segment => ({
    line: [{ text, style: mergeStyles(chrome.bar, style) }],
    button,
    tab,
  })
  const name = plain(` [${truncate(session.name, Math.max(4, cols >> 2))}] `, 'session', { attrs: BOLD })
  const buttons = [plain(' + ', 'new'), plain('▾ ', 'menu')]
  const helpKeys = keymap.keysFor({ action: 'showKeys' })
  const hint = pending
    ? { line: [{ text: ` ${pending} `, style: NOTICE }] }
    : plain(helpKeys ? ` ${helpKeys} help ` : '', 'help', { attrs: DIM })
  const right = pending || cols >= 50 ? [hint] : []
  const room = cols - widthOfAll([name, ...buttons, ...right])

  const titleCols = clamp(
    Math.floor(room / tabs.length) - 8,
    Math.min(12, Math.max(1, room - 12)),
    session.settings.globals.tabWidthMode === 'equal' ? 20 : 32,
  )
  const built = new Map<number, Segment[]>()
  const segmentsAt = (index: number): Segment[] =>
    built.get(index) ?? built.set(index, tabSegments(tabs[index]!, index, titleCols, chrome)).get(index)!
  const between = (first: number, last: number): Segment[] => [
    ...(first > 0 ? [plain('‹', 'tab', undefined, tabs[first - 1])] : []),
    ...tabs.slice(first, last + 1).flatMap((_, at) => segmentsAt(first + at)),
    ...(last < tabs.length - 1 ? [plain('›', 'tab', undefined, tabs[last + 1])] : []),
  ]
  // The bar scrolls: it shows the current tab, and as many of its neighbours as fit.
  let first = session.activeTab!.index
  let last = first
  for (let grew = true; grew;) {
    const before = last - first
    if (last < tabs.length - 1 && widthOfAll(between(first, last + 1)) <= room) last++
    if (first > 0 && widthOfAll(between(first - 1, last)) <= room) first--
    grew = last - first > before
  }
  const shown = between(first, last)
  return [name, ...shown, ...buttons, plain(' '.repeat(Math.max(0, room - widthOfAll(shown)))), ...right]
}

export function drawTabBar(surface: Surface, segments: readonly Segment[]): void {
  segments.reduce((x, { line }) => surface.writeLine(x, 0, line), 0)
}

export function segmentAt(segments: readonly Segment[], x: number): Segment | undefined {
  let end = 0
  return segments.find(({ line }) => x < (end += line.reduce((sum, { text }) => sum + widthOf(text), 0)))
}

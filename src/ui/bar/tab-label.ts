/** One tab in the bar: its number, name and indicators, in wtx's own form or in the user's `tabBar.tabFormat`. */
import { applyStyle } from '../../format/style.ts'
import { ansi, BOLD, mergeStyles, type Line, type Span, type Style } from '../../text/style.ts'
import { visible } from '../../text/visible.ts'
import { padEnd, truncate } from '../../text/width.ts'
import { attentionOfTab } from '../../workspace/attention.ts'
import type { Tab } from '../../workspace/model.ts'
import { tabNumber } from '../../workspace/numbering.ts'
import { tabName } from '../../workspace/tab-names.ts'
import { badgesOf } from '../borders.ts'
import { ALARM, readableOn, type Chrome } from '../chrome.ts'
import { usesVariable } from './formats.ts'
import { attentionSpan, type BarContext, type TabBarSegment } from './segments.ts'

const PROGRESS_COLORS = { normal: ansi.green, unknown: ansi.green, paused: ansi.yellow, error: ansi.red }
/** tmux's format variables that show a tab's flags, such as `Z` for zoom and `!` for a bell. */
const FLAG_VARIABLES = ['window_flags', 'window_raw_flags']

function isActive(tab: Tab): boolean {
  return tab === tab.session.activeTab
}

/**
 * Returns the indicators that follow a tab's name: progress, zoom, broadcast and attention. It leaves out any that the
 * user's `format` already shows.
 */
function indicatorsOf(tab: Tab, format?: string): Line {
  const indicators: Span[] = []
  const progress = tab.panesByLastFocus.find(({ content }) => content.terminal?.progress)?.content.terminal?.progress
  if (progress) {
    // The state `unknown` means that the program is at work, but gives no percentage.
    const text = progress.state === 'unknown' ? '◌ ' : `${progress.percent}% `
    indicators.push({ text, style: { fg: PROGRESS_COLORS[progress.state] } })
  }
  if (tab.zoomed && !usesVariable(format, ...FLAG_VARIABLES, 'window_zoomed_flag')) indicators.push({ text: '[zoom] ' })
  if (tab.broadcast) indicators.push({ text: ' broadcast ', style: ALARM }, { text: ' ' })

  const attention = attentionOfTab(tab)
  if (attention && !usesVariable(format, ...FLAG_VARIABLES, 'window_bell_flag'))
    indicators.push(attentionSpan(attention))
  if (!attention && tab.hasUnseenOutput && format === undefined) indicators.push({ text: '• ' })
  return indicators
}

/** A tab's own colour is its background while it is active, and otherwise the colour of its text. */
function withTabColor(style: Style, tab: Tab): Style {
  const { color } = tab
  if (color === undefined) return style
  return isActive(tab) ? { ...readableOn(color), attrs: BOLD } : { ...style, fg: color }
}

/** Returns a tab's style. The active tab is highlighted, unless the user has set its style or its format. */
function styleOfTab(tab: Tab, chrome: Chrome): Style {
  const { globals } = tab.session.settings
  const writtenStyle = globals[isActive(tab) ? 'tabBar.activeTabStyle' : 'tabBar.tabStyle']
  if (writtenStyle !== undefined) return withTabColor(applyStyle(chrome.bar, writtenStyle), tab)
  if (!isActive(tab)) return withTabColor(chrome.inactiveTab, tab)
  return withTabColor(globals['tabBar.activeTabFormat'] === undefined ? chrome.activeTab : chrome.bar, tab)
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

function fitName(tab: Tab, nameCols: number): string {
  const { tabWidthMode } = tab.session.settings.globals
  if (tabWidthMode === 'compact' && !isActive(tab)) return ''
  const name = truncate(visible(tabName(tab)), nameCols)
  return tabWidthMode === 'equal' ? padEnd(name, nameCols) : name
}

/** Returns the focused pane's badges (root, read-only, exited), unless the panes have title rows, which show them. */
function tabBadges(tab: Tab): Line {
  return tab.showsPaneTitles ? [] : badgesOf(tab.focusedPane)
}

function defaultLabel(tab: Tab, nameCols: number, chrome: Chrome): Line {
  const icon = chrome.theme['tab.iconStyle'] === 'hidden' ? undefined : tab.focusedPane.content.icon
  const name = fitName(tab, nameCols)
  const label: Span[] = [{ text: icon ? ` ${tabNumber(tab)} ${icon} ` : ` ${tabNumber(tab)} ` }, ...tabBadges(tab)]
  if (name) label.push({ text: `${name} ` })
  return applyTabStyle([...label, ...indicatorsOf(tab)], tab, chrome)
}

/**
 * Returns a tab's label in the user's format. Badges and indicators are added after it, so that no format can hide a
 * state such as broadcasting.
 */
function formattedLabel(tab: Tab, format: string, nameCols: number, { chrome, formats }: BarContext): Line {
  const variables = { window_name: () => fitName(tab, nameCols) }
  const label = formats.expand(format, tab.focusedPane, styleOfTab(tab, chrome), variables)
  const badgesAndIndicators = [...tabBadges(tab), ...indicatorsOf(tab, format)]
  if (badgesAndIndicators.length === 0) return label
  const gap = label.at(-1)?.text.endsWith(' ') ? [] : [{ text: ' ' }]
  return [...label, ...applyTabStyle([...gap, ...badgesAndIndicators], tab, chrome)]
}

/** Returns a tab's label, and its close button if the theme gives it one. `nameCols` is the room for its name. */
export function segmentsOfTab(tab: Tab, nameCols: number, context: BarContext): TabBarSegment[] {
  const { chrome, session } = context
  const { globals } = session.settings
  const format = (isActive(tab) ? globals['tabBar.activeTabFormat'] : undefined) ?? globals['tabBar.tabFormat']
  const line =
    format === undefined ? defaultLabel(tab, nameCols, chrome) : formattedLabel(tab, format, nameCols, context)
  const segments: TabBarSegment[] = [{ line, button: 'tab', tab }]

  const showCloseButton = chrome.theme['tab.showCloseButton'] ?? 'never'
  const hasCloseButton = showCloseButton === 'always' || (showCloseButton !== 'never' && isActive(tab))
  if (hasCloseButton) segments.push({ line: applyTabStyle([{ text: '× ' }], tab, chrome), button: 'close', tab })
  return segments
}

/** The stretches that the tab bar is made of. */
import { ansi, BOLD, mergeStyles, type Line, type Span, type Style } from '../../text/style.ts'
import type { Surface } from '../../text/surface.ts'
import { lineWidth } from '../../text/wrap.ts'
import { ATTENTION_MARKS } from '../../workspace/attention.ts'
import type { Attention, Session, Tab } from '../../workspace/model.ts'
import type { Chrome } from '../chrome.ts'
import type { BarFormats } from './formats.ts'

/** A stretch of the bar, and what a click on it means. */
export interface TabBarSegment {
  readonly line: Line
  readonly button?: 'session' | 'tab' | 'close' | 'new' | 'menu' | 'help' | 'attention'
  /** The tab that a `tab` button shows, or that a `close` button closes. */
  readonly tab?: Tab
}

/** What one drawing of the bar is made from. */
export interface BarContext {
  readonly session: Session
  readonly cols: number
  /** The styles that depend on the theme. */
  readonly chrome: Chrome
  /** An unfinished key sequence, such as `ctrl+b`. */
  readonly pendingKeys: string
  /** This expands the user's formats, such as `tabBar.left`. */
  readonly formats: BarFormats
}

/** A pane has `called` after a bell, a notification, or a long command whose exit code is not known. */
const ATTENTION_COLORS = { failed: ansi.red, called: ansi.red, succeeded: ansi.green }

/** Returns the coloured `✗`, `!` or `✓` that says why a tab or a session wants attention. */
export function attentionSpan(attention: Attention): Span {
  return { text: `${ATTENTION_MARKS[attention]} `, style: { fg: ATTENTION_COLORS[attention], attrs: BOLD } }
}

/** Returns text on the bar's own background. */
export function barText(text: string, chrome: Chrome, style?: Style): Line {
  return [{ text, style: mergeStyles(chrome.bar, style) }]
}

export function totalWidth(segments: readonly TabBarSegment[]): number {
  return segments.reduce((sum, { line }) => sum + lineWidth(line), 0)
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

/**
 * The interfaces of sessions, tabs and panes.
 *
 * A workspace holds sessions, a session holds tabs, and a tab holds panes. Each also points back to what holds it.
 * They know each other only through these interfaces, so their classes (session.ts, tab.ts and pane.ts) import one way.
 */
import type { Dialogs } from '../input/dialogs.ts'
import type { InputEvent } from '../input/events.ts'
import type { Divider } from '../layout/arrange.ts'
import type { Direction, Layout } from '../layout/tree.ts'
import type { Settings } from '../settings/settings.ts'
import type { Rect, Size } from '../text/geometry.ts'
import type { Color, Palette } from '../text/style.ts'
import type { PaneContent, View } from './pane-content.ts'
import type { Origin } from './terminal-plan.ts'
import type { Workspace } from './workspace-model.ts'

/** A rectangle in a tab, and the content that fills it. */
export interface Pane {
  /** The pane's number in the whole daemon. Users write it `%ID`. */
  readonly id: number
  tab: Tab
  /** The pane's number in its tab. Panes are numbered as they arrive, and a number is never reused. */
  index: number
  readonly session: Session
  readonly workspace: Workspace
  /** Where the pane is on the session's screen, without its borders. */
  readonly rect: Rect
  /** The content's size. It is the size of `rect`, but never less than the smallest usable pane. */
  readonly size: Size
  /** The side on which a split puts the new pane, if the user names none. */
  readonly roomiestSide: 'right' | 'down'
  /** Whether input is kept from the content. */
  readOnly: boolean
  readonly closed: boolean
  readonly content: PaneContent
  /** A view that covers the content and takes its input for a while, such as copy mode. The pane disposes of it. */
  mode: View | undefined
  /** The view that shows: the mode if there is one, or else the content. */
  readonly view: View

  /** Asks for a new frame. The content calls this whenever it would draw differently. */
  redraw(): void
  /** Gives an event to the view that shows, unless the pane is read-only. */
  input(event: InputEvent, user: Dialogs): void | Promise<void>
  /** Gives the pane a new rectangle, and resizes what it holds. */
  moveTo(rect: Rect): void
  /** Closes the pane and ends its programs. `signal` is given when that signal has just killed its program. */
  close(signal?: number): void
}

/** Makes a pane's content, at `pane.size`. If it throws, no pane opens. */
export type ContentFactory = (pane: Pane) => PaneContent

/** Where a new pane goes: beside `target`, which gives up part of its space. */
export interface SplitPlacement {
  readonly target: Pane
  readonly direction: Direction
  /** The new pane's share of the target's space, between 0 and 1. */
  readonly share: number
}

/** A split tree of panes, one of which has the focus. Open one with `Session.openTab`. */
export interface Tab {
  session: Session
  /** The tab's place in the tab bar, from 0. It is -1 once the tab has closed. */
  readonly index: number
  readonly closed: boolean
  /** The name that the user gave the tab. */
  name: string | undefined
  /** The user's name for the tab, or else its focused pane's title. */
  readonly title: string
  /** The colour that the user gave the tab. */
  ownColor: Color | undefined
  /** The user's colour for the tab, or else its focused pane's. */
  readonly color: Color | undefined
  /** Whether typing goes to all the tab's terminals. */
  broadcast: boolean
  /** What has happened in the tab since it was last shown. */
  unseen: 'activity' | 'bell' | undefined

  readonly focused: Pane
  /** The panes in the layout's reading order. */
  readonly panes: Pane[]
  /** The panes, most recently focused first. */
  readonly recent: readonly Pane[]
  /** The panes that are drawn: all of them, or only the focused one while it is zoomed. */
  readonly visiblePanes: readonly Pane[]

  /** The split tree, whose leaves are pane ids. Assigning a tree of the same panes moves them and ends the zoom. */
  layout: Layout
  /** Whether the focused pane fills the tab. A tab with one pane is never zoomed. */
  zoomed: boolean
  /** The part of the screen that the split tree divides up. */
  readonly area: Rect
  /** The borders between the visible panes. */
  readonly dividers: readonly Divider[]
  /** Whether each pane has a row above it for its title. A pane that fills the tab has its title in the tab bar. */
  readonly titled: boolean

  /**
   * Opens a pane, or takes one from another tab, and focuses it. Only a tab's first pane needs no placement.
   * Throws a `Failure` if there is no room for it.
   */
  add(source: ContentFactory | Pane, placement?: SplitPlacement): Pane
  /** Opens all the panes of an empty tab at once, whether they fit or not. The layout's leaves are pane indexes. */
  openPanes(layout: Layout, factoryFor: (index: number) => ContentFactory): void
  /** Takes a pane that has closed or moved away out of the layout. The tab closes with its last pane. */
  removePane(pane: Pane): void
  /** Moves the focus to another of the tab's panes, which ends the zoom. */
  focus(pane: Pane): void
  /** Returns the pane that adjoins `pane` on that side. Of several, it returns the one last focused. */
  neighbour(pane: Pane, direction: Direction): Pane | undefined
  /** Gives a user's key or paste to the focused pane and, while broadcasting, to the other terminals too. */
  type(event: InputEvent, user: Dialogs): void | Promise<void>
  /** Fits the panes to the session's screen. */
  rearrange(): void
  close(): void
}

/** What a session knows of an attached client. The host terminal is the terminal that the client runs in. */
export interface Client {
  /** The room that the client has for this session. */
  readonly size: Size
  /** The host terminal's colours, as far as it has reported them. */
  readonly colors: Palette
  /** Whether the host terminal has the keyboard focus. */
  readonly focused: boolean
  /** When wtx runs inside wtx, this holds the `token` of each session around the client. */
  readonly enclosing: readonly string[]
  readonly user: Dialogs
}

export interface SessionOptions {
  readonly id?: number
  readonly name?: string
  readonly size: Size
  /** Whether the session ignores the user's settings. */
  readonly defaultSettings?: boolean
}

/** Opens a closed pane or tab again, and returns the pane to focus. */
export type Reopener = (origin: Origin) => Promise<Pane>

/** A row of tabs, one of which is shown: what Windows Terminal calls a window. */
export interface Session {
  readonly workspace: Workspace
  /** The session's number in this daemon. */
  readonly id: number
  /** A random string that tells the session from those of every other daemon too. */
  readonly token: string
  /** The session's name. Change it through `Workspace.rename`, which checks it. */
  name: string
  readonly created: Date
  /** When it last became the current session, in milliseconds since the epoch. */
  used: number
  /** Whether the session ignores the user's settings. */
  readonly defaultSettings: boolean
  readonly settings: Settings

  /** The size of the whole screen, tab bar included. */
  size: Size
  /** Whether the user has hidden the tab bar. */
  focusMode: boolean
  /** Whether the screen's top row is the tab bar. */
  readonly showsTabBar: boolean
  /** The part of the screen that the tab bar leaves. */
  readonly area: Rect

  /** The tabs in the order of the tab bar. */
  readonly tabs: readonly Tab[]
  /** The tabs, most recently shown first. */
  readonly recentTabs: readonly Tab[]
  /** The tab that shows. There is none before the first tab has opened, and after the session has ended. */
  readonly activeTab: Tab | undefined
  /** The panes of all the tabs. */
  readonly panes: Pane[]
  /** One function for each pane or tab that the user has lately closed, oldest first. */
  readonly reopeners: Reopener[]

  /** The attached clients, most recently used first. */
  readonly clients: readonly Client[]
  /** The colours of the client last used. They are kept when it detaches, since programs may still ask for them. */
  readonly hostColors: Palette

  /** Opens a tab and shows it. `populate` gives the tab its panes; if that throws, no tab opens. */
  openTab(populate: (tab: Tab) => void): Tab
  /** Takes a tab from another session. */
  adoptTab(tab: Tab): void
  /** Moves a tab to another place in the tab bar. */
  moveTab(tab: Tab, index: number): void
  /** Forgets a tab that has closed or moved away. The session ends with its last tab. */
  removeTab(tab: Tab): void
  showTab(tab: Tab): void
  /** Focuses a pane and shows its tab. */
  reveal(pane: Pane): void

  /** Makes this the client last used, whose size the session takes. Call it when the client attaches or types. */
  use(client: Client): void
  /** Forgets a client that has detached or switched to another session. */
  leave(client: Client): void
  /** Takes on the present size, colours and keyboard focus of the client last used. */
  followClient(): void

  /** Fits the panes of every tab to the screen. */
  rearrange(): void
  /** Announces that the session's tabs, panes, names or focus have changed, and asks for a new frame. */
  changed(): void
  /** Asks for a new frame on every client that shows the session. */
  redraw(): void
  close(): void
}

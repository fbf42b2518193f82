/**
 * The interfaces of panes, tabs, sessions and the workspace.
 *
 * A workspace holds sessions, a session holds tabs, and a tab holds panes. Each also points back to what holds it.
 * They know each other only through these interfaces, so their classes import one way: workspace.ts imports session.ts,
 * which imports tab.ts, which imports pane.ts.
 */
import type { EventEmitter } from 'node:events'
import type { Failure } from '../base/errors.ts'
import type { Environment } from '../base/xdg.ts'
import type { PixelSize } from '../images/picture.ts'
import type { Dialogs } from '../input/dialogs.ts'
import type { InputEvent } from '../input/events.ts'
import type { Divider } from '../layout/arrange.ts'
import type { Floating } from '../layout/floating.ts'
import type { Direction, Layout } from '../layout/tree.ts'
import type { Renderer } from '../notebook/render/renderer.ts'
import type { SecretMask } from '../notebook/secrets/mask.ts'
import type { NewRun } from '../notebook/view/new-run.ts'
import type { Overrides } from '../settings/overrides.ts'
import type { Settings } from '../settings/settings.ts'
import type { SettingsStore } from '../settings/store.ts'
import type { Rect, Size } from '../text/geometry.ts'
import type { Color, Palette } from '../text/style.ts'
import type { ExitRecords } from './exit-records.ts'
import type { PaneContent, View } from './pane-content.ts'

/**
 * Why a pane wants attention. It has `succeeded` or `failed` when a long command or a run has ended. It has `called`
 * after a bell, a notification, or an ending whose exit code is not known.
 */
export type Attention = 'called' | 'succeeded' | 'failed'

/** A rectangle in a tab, and the content that fills it. */
export interface Pane {
  /** The pane's number in the whole daemon. Users write it `%ID`. */
  readonly id: number
  tab: Tab
  /**
   * The pane's number in its tab. Panes are numbered as they arrive, and a number is never reused. Popups and the
   * scratch shell use none up: they take the numbers after the others', and move up when another pane arrives.
   */
  index: number
  readonly session: Session
  readonly workspace: Workspace
  /** Where the pane is on the session's screen, without its borders. */
  readonly rect: Rect
  /** The content's size. It is the size of `rect`, but never less than the smallest usable pane. */
  readonly size: Size
  /** The side on which a split puts the new pane, if the user names none. */
  readonly roomiestSide: 'right' | 'down'
  /** How the pane floats over the others, if it does. Change it through `Tab.floatPane` and `Tab.tilePane`. */
  floating?: Floating
  /** Whether keys and other input are withheld from the content. */
  readOnly: boolean
  /** Whether tmux's `{last}` passes over the pane, as it does one that has never had the focus. See last-visited.ts. */
  unvisited: boolean
  /** What has happened in the pane since its tab was last shown. attention.ts changes it. */
  attention: Attention | undefined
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
  /** Whether the new pane goes along the whole of the tab's side, and takes its share from all the panes. */
  readonly spansTab?: boolean
}

export interface OpenOptions {
  /** Whether the focus stays where it is. */
  readonly noFocus?: boolean
}

/** A split tree of panes, and any that float over it. One of them has the focus. Open one with `Session.openTab`. */
export interface Tab {
  session: Session
  /** The tab's position in the tab bar, from 0. It is -1 once the tab has closed. */
  readonly index: number
  readonly closed: boolean
  /** The name that the user gave the tab. */
  name: string | undefined
  /** The user's name for the tab, or else its focused pane's title. */
  readonly title: string
  /**
   * The number that a tmux command gave the tab, if that leaves a gap before it, as in 1, 2, 7. A tab's number is what
   * the bar shows, and `tabNumber` works it out. Its `index` never has gaps.
   */
  fixedNumber: number | undefined
  /** The colour that the user gave the tab. */
  userColor: Color | undefined
  /** The user's colour for the tab, or else its focused pane's. */
  readonly color: Color | undefined
  /** Whether typing goes to all the tab's terminals. */
  broadcast: boolean
  /** Whether a program in the tab has printed something since the tab was last shown. */
  hasUnseenOutput: boolean
  /** Whether tmux's `{last}` passes over the tab, as it does one that has never been shown. */
  unvisited: boolean

  /** The pane that gets the keys while this tab shows. */
  readonly focusedPane: Pane
  /** The panes of the split tree, in reading order. */
  readonly tiledPanes: Pane[]
  /** The tiled panes, and then the floating ones by their numbers. */
  readonly panes: Pane[]
  /** The panes, most recently focused first. A hidden one comes last. */
  readonly panesByLastFocus: readonly Pane[]
  /** The panes that are drawn: from the lowest to the topmost. A zoom leaves only one of the tiled panes. */
  readonly visiblePanes: readonly Pane[]

  /** The split tree, whose leaves are pane ids. Assigning a tree of the same panes moves them and ends the zoom. */
  layout: Layout
  /** The split tree with one more leaf for each floating pane, which is how `openPanes` takes it. */
  readonly layoutOfAllPanes: Layout
  /** Whether the tiled pane last focused fills the tab. A tab with one tiled pane is never zoomed. */
  zoomed: boolean
  /** The part of the screen that the split tree divides up. */
  readonly area: Rect
  /** The borders between the visible panes. */
  readonly dividers: readonly Divider[]
  /** Whether each pane has a row above it for its title. A pane that fills the tab has its title in the tab bar. */
  readonly showsPaneTitles: boolean
  /** The index that the tab's next pane will get. */
  nextPaneIndex: number

  /**
   * Opens a pane, or takes one from another tab, and focuses it. Only a tab's first pane needs no placement.
   * Throws a `Failure` if there is no room for it.
   */
  addPane(source: ContentFactory | Pane, placement?: SplitPlacement, options?: OpenOptions): Pane
  /** Opens a pane over the others, or takes one from another tab, and focuses it. */
  addFloatingPane(source: ContentFactory | Pane, floating: Floating, options?: OpenOptions): Pane
  /** Lifts a pane out of the split tree, or changes how it floats. */
  floatPane(pane: Pane, floating: Floating): void
  /** Puts a floating pane back among the tiled ones. Throws a `Failure` if there is no room for it. */
  tilePane(pane: Pane): void
  /** Puts a tiled pane of another tab in the place of one of this tab's. The other tab must do the same in return. */
  replacePane(leaving: Pane, arriving: Pane): void
  /**
   * Opens all the panes of an empty tab at once, whether they fit or not. The layout's leaves are pane indexes. `idFor`
   * gives a pane an id that it had before, and `floatingFor` says how it floats, if it does.
   */
  openPanes(
    layout: Layout,
    factoryFor: (index: number) => ContentFactory,
    idFor?: (index: number) => number,
    floatingFor?: (index: number) => Floating | undefined,
  ): void
  /** Takes a pane that has closed or moved away out of the layout. The tab closes with its last pane. */
  removePane(pane: Pane): void
  /** Moves the focus to another of the tab's panes, and shows it if it is hidden. Another tiled pane ends the zoom. */
  focus(pane: Pane): void
  /** Returns the pane that adjoins `pane` on that side. Of several, it returns the one last focused. */
  neighbour(pane: Pane, direction: Direction): Pane | undefined
  /** Gives a user's key or paste to the focused pane and, while broadcasting, to the other visible terminals too. */
  sendUserInput(event: InputEvent, user: Dialogs): void | Promise<void>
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
  /** The size of the host terminal's cells in pixels, if it has reported that. */
  readonly cellSize?: PixelSize
  /** Whether the host terminal has just been asked for its colours, and may still answer. */
  readonly awaitsColors: boolean
  /** Whether the host terminal has the keyboard focus. */
  readonly focused: boolean
  /** When wtx runs inside wtx, this holds the `token` of each session around the client. */
  readonly enclosing: readonly string[]
  /** Shows messages and questions to the person at this client. */
  readonly user: Dialogs
}

export interface SessionOptions {
  readonly id?: number
  readonly name?: string
  readonly size: Size
  /** Whether the session ignores the user's settings. */
  readonly defaultSettings?: boolean
  // These three are given only for a session that is taken over from another daemon, so that it keeps them.
  readonly token?: string
  readonly created?: Date
  readonly hostColors?: Palette
}

/** A row of tabs, one of which is shown: what Windows Terminal calls a window. */
export interface Session {
  readonly workspace: Workspace
  /** The session's number in this daemon. */
  readonly id: number
  /** A random string that identifies the session. Unlike `id`, it is unique among the sessions of all daemons. */
  readonly token: string
  /** The session's name. Change it through `Workspace.rename`, which checks it. */
  name: string
  readonly created: Date
  /** When it last became the most recently used session, in milliseconds since the epoch. */
  lastUsedAt: number
  /** Whether the session ignores the user's settings. */
  readonly defaultSettings: boolean
  /** The settings that commands have changed for this session alone. */
  overrides: Overrides | undefined
  readonly settings: Settings

  /** The size of the whole screen, tab bar included. */
  size: Size
  /** Whether the user has hidden the tab bar. */
  focusMode: boolean
  /** The row of the screen that is the tab bar. There is none while the bar is hidden. */
  readonly tabBarRow: number | undefined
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

  /** The attached clients, most recently used first. */
  readonly clients: readonly Client[]
  /** The colours of the client last used. They are kept when it detaches, since programs may still ask for them. */
  readonly hostColors: Palette
  /** The size of a cell in pixels, in the last host terminal that reported one. */
  readonly cellSize: PixelSize | undefined

  /** Opens a tab and shows it. `populate` gives the tab its panes; if that throws, no tab opens. */
  openTab(populate: (tab: Tab) => void, options?: OpenOptions): Tab
  /** Takes a tab from another session. */
  adoptTab(tab: Tab): void
  /** Moves a tab to another position in the tab bar. */
  moveTab(tab: Tab, index: number): void
  /** Forgets a tab that has closed or moved away. The session ends with its last tab. */
  removeTab(tab: Tab): void
  /** Makes this the active tab. */
  showTab(tab: Tab): void
  /** Puts these tabs first in the order of use. Only the first of them is shown. */
  reorderRecentTabs(tabs: readonly Tab[]): void
  /** Focuses a pane and shows its tab. */
  revealPane(pane: Pane): void

  /** Makes this the client last used, whose size the session takes. Call it when the client attaches or types. */
  activateClient(client: Client): void
  /** As `activateClient`, but this does not become the workspace's most recently used session. */
  addClient(client: Client): void
  /** Forgets a client that has detached or switched to another session. */
  removeClient(client: Client): void
  /** Takes on the present size, colours and keyboard focus of the client last used. */
  followClient(): void

  /** Fits the panes of every tab to the screen. */
  rearrange(): void
  /** Announces that the session's tabs, panes, names or focus have changed, and asks for a new frame. */
  notifyChanged(): void
  /** Asks for a new frame on every client that shows the session. */
  redraw(): void
  close(): void
}

/** Where the ids of new panes and sessions go on from. */
export interface IdCounters {
  readonly nextPaneId: number
  readonly lastSessionId: number
}

export interface WorkspaceEvents {
  /** Something in the session looks different. With `outputOnly`, nothing has changed but what programs printed. */
  redraw: [Session, outputOnly?: boolean]
  /** The session's tabs, panes, names or focus have changed. */
  layout: [Session]
  /** Something else that is saved with the session has changed, such as a notebook's results. */
  state: [Session]
  /** The session has taken on the colours of another host terminal. */
  hostColors: [Session]
  /** The session's `cellSize` changed. */
  cellSize: [Session]
  /** A client has begun or ceased to show the session. */
  clients: [Session]
  /** A notebook's run has been made, and has not been started yet. */
  run: [notebook: Pane, run: NewRun]
  /** The session has become the most recently used one. */
  sessionUsed: [Session]
  /** The session has ended, and is no longer in `sessions`. */
  sessionEnd: [Session]
  /** The pane is about to close. `signal` is given when that signal has just killed its program. */
  paneClose: [Pane, signal?: number]
  /** A terminal's program has changed its directory. */
  cwd: [Pane]
  /** A terminal's shell has started or finished a command. */
  command: [Pane]
  /** Something that a hand-over must pass on has changed in a pane, such as its modes or its program. */
  paneState: [Pane]
  /** Enter is about to be sent to a terminal's program. */
  beforeEnter: [Pane]
  /** A terminal's program has printed something. */
  output: [Pane]
  bell: [Pane]
  /** A terminal's program asks to put text on the clipboard, or on the other targets that OSC 52 names. */
  clipboard: [Pane, text: string, targets?: string]
  /** A terminal's program asks to show a desktop notification. */
  notification: [Pane, { title: string; body: string }]
  /** Something went wrong in the pane that no key or command had asked for, so there is no caller to tell. */
  fault: [Pane, error: unknown]
}

/** What the workspace needs from the daemon around it. */
export interface Surroundings {
  readonly store: SettingsStore
  /** This parses and highlights notebooks. */
  readonly renderer: Renderer
  /** Makes the content of a pane that lists the snippets for a directory. */
  createSnippetsPane(pane: Pane, cwd: string): PaneContent
  /** Shows the pane, with the output of one of its shell's commands selected. */
  showOutput(pane: Pane, commandId: number): Promise<void>
  /** Makes the environment of a pane's program, adding the variables that lead `wtx` back to this daemon. */
  paneEnv(env: Environment, pane: Pane): Environment
}

/** What the workspace needs to know of the sessions that are saved on disk and not running. */
export interface SaveIndex {
  hasSaves(): boolean
  hasSaveWithId(id: number): boolean
}

/**
 * Every session of one daemon. A session key is the word after `wtx -w` that chooses a session, such as its name, its
 * id or `new`. session-keys.ts explains the forms.
 */
export interface Workspace extends EventEmitter<WorkspaceEvents> {
  readonly surroundings: Surroundings
  readonly store: SettingsStore
  /** The exit codes of the panes that have lately closed. */
  readonly exitRecords: ExitRecords
  /** The secrets that notebooks have been given. They are masked in all that is written to disk. */
  readonly secrets: SecretMask
  /** The sessions, most recently used first. */
  readonly sessions: readonly Session[]
  /** The panes of all the sessions. */
  readonly panes: Pane[]
  /** The id that the next pane will get. Ids only ever go up. */
  readonly nextPaneId: number
  /** A daemon that takes over sets these, so that it repeats no id of the daemon before it. */
  idCounters: IdCounters
  /** The text that was last copied, which `paste` types. */
  pasteBuffer: string | undefined

  /** Takes the next id for a pane. */
  newPaneId(): number

  /** Returns the session that has this name, or else this id. */
  findSession(nameOrId: string): Session | undefined
  /** Does the same as `findSession`, but throws a `Failure` if there is no such session. */
  requireSession(nameOrId: string): Session
  /** Returns the running session that a session key names. `current` is the caller's own session, if it has one. */
  resolveSessionKey(key: string, current: Session | undefined): Session | undefined
  /** Makes the failure which says that there is no session by this key, or with no key none at all. */
  noSessionFailure(key: string | undefined): Failure
  /** Returns the id or the name that a new session takes from this session key. */
  identityFor(key?: string): Pick<SessionOptions, 'id' | 'name'>

  /** Creates a session with no tab. The caller must give it one, or close it. */
  createSession(options: SessionOptions): Session
  /** Creates a session with one tab, which `populate` fills. If that throws, no session is left behind. */
  openSession(options: SessionOptions, populate: (tab: Tab) => void): Session
  /** Renames a session. It throws if the name is not allowed, or is taken. */
  rename(session: Session, name: string): void
  /** Makes this the most recently used session. */
  makeMostRecent(session: Session): void
  /** Forgets a session that has no tabs left. */
  removeSession(session: Session): void
}

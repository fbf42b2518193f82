import { randomBytes } from 'node:crypto'
import type { Dialogs } from '../input/dialogs.ts'
import type { Settings } from '../settings/settings.ts'
import type { Rect, Size } from '../text/geometry.ts'
import type { Palette } from '../text/style.ts'
import type { Pane } from './pane.ts'
import { Tab } from './tab.ts'
import type { Origin } from './terminal-plan.ts'
import type { Workspace } from './workspace.ts'

/** What a session knows of someone who is looking at it. */
export interface Client {
  /** The room that it has for this session. */
  readonly size: Size
  readonly colors: Palette
  /** Whether its host terminal has the keyboard. */
  readonly focused: boolean
  /** The `token` of each wtx session that its host terminal is itself shown in. */
  readonly enclosing: readonly string[]
  readonly user: Dialogs
}

export interface SessionOptions {
  readonly id?: number
  readonly name?: string
  readonly size: Size
  /** Ignore the user's settings. */
  readonly defaultSettings?: boolean
}

/** A row of tabs, one of which is shown: what Windows Terminal calls a window. */
export class Session {
  readonly id: number
  readonly created = new Date()
  /** Unique among all daemons. */
  readonly token = randomBytes(6).toString('hex')
  readonly defaultSettings: boolean
  /** Change it through `Workspace.rename`. */
  name: string
  /** When it last became the current session, in milliseconds since the epoch. */
  used = 0
  size: Size
  /** The tab bar is hidden. */
  focusMode = false
  /** Of the client that used it last. They outlast that client, for programs that ask while none is attached. */
  hostColors: Palette = {}
  tabs: readonly Tab[] = []
  /** Most recently shown first. */
  recentTabs: readonly Tab[] = []
  /** Most recently used first. */
  clients: readonly Client[] = []
  /** Ways to reopen what the user closed, oldest first. */
  readonly reopeners: ((origin: Origin) => Promise<Pane>)[] = []
  private keyboard: { pane: Pane; user: Dialogs } | undefined

  constructor(
    readonly workspace: Workspace,
    options: SessionOptions & { readonly id: number },
  ) {
    this.id = options.id
    this.name = options.name ?? String(options.id)
    this.size = options.size
    this.defaultSettings = options.defaultSettings ?? false
  }

  get settings(): Settings {
    return this.defaultSettings ? this.workspace.store.defaults : this.workspace.store.current
  }

  /** Absent only before a session's first tab has opened, and after it has ended. */
  get activeTab(): Tab | undefined {
    return this.recentTabs[0]
  }

  get panes(): Pane[] {
    return this.tabs.flatMap((tab) => tab.panes)
  }

  /** The tab bar is the screen's top row. */
  get showsTabBar(): boolean {
    return !this.focusMode && this.size.rows > 1 && (this.settings.globals.alwaysShowTabs || this.tabs.length > 1)
  }

  /** What the tab bar leaves of the screen. */
  get area(): Rect {
    const y = this.showsTabBar ? 1 : 0
    return { x: 0, y, cols: this.size.cols, rows: this.size.rows - y }
  }

  /** Opens a tab and shows it. `populate` gives it its panes; if that throws, no tab opens. */
  openTab(populate: (tab: Tab) => void): Tab {
    const tab = new Tab(this)
    try {
      populate(tab)
    } catch (error) {
      for (const pane of tab.recent) pane.content.dispose()
      throw error
    }
    this.insertTab(tab)
    return tab
  }

  /** Takes a tab from another session. */
  adoptTab(tab: Tab): void {
    const left = tab.session
    tab.session = this
    this.insertTab(tab)
    left.removeTab(tab)
  }

  moveTab(tab: Tab, index: number): void {
    this.tabs = this.tabs.filter((each) => each !== tab).toSpliced(Math.max(0, index), 0, tab)
    this.changed()
  }

  /** The session ends with its last tab. */
  removeTab(tab: Tab): void {
    this.tabs = this.tabs.filter((each) => each !== tab)
    this.recentTabs = this.recentTabs.filter((each) => each !== tab)
    if (this.tabs.length === 0) this.workspace.remove(this)
    else this.rearrange()
  }

  showTab(tab: Tab): void {
    this.recentTabs = [tab, ...this.recentTabs.filter((each) => each !== tab)]
    this.changed()
  }

  /** Focuses a pane and shows its tab. */
  reveal(pane: Pane): void {
    pane.tab.focus(pane)
    this.showTab(pane.tab)
  }

  /** The client attached, typed, or changed its size, colours or focus. The one last used sets the size. */
  use(client: Client): void {
    this.workspace.touch(this)
    if (this.clients[0] !== client) this.clients = [client, ...this.clients.filter((each) => each !== client)]
    this.followClient()
  }

  leave(client: Client): void {
    this.clients = this.clients.filter((each) => each !== client)
    this.followClient()
  }

  /** Takes on the present size, colours and focus of the client last used. */
  followClient(): void {
    const { size, colors } = this.clients[0] ?? { size: this.size, colors: this.hostColors }
    if (colors !== this.hostColors && colors.background !== undefined) {
      this.hostColors = colors
      this.workspace.emit('hostColors', this)
    }
    if (size.cols !== this.size.cols || size.rows !== this.size.rows) {
      this.size = size
      this.rearrange()
    }
    this.passKeyboard()
  }

  rearrange(): void {
    for (const tab of this.tabs) tab.rearrange()
  }

  /** Its tabs, panes, names or focus changed. */
  changed(): void {
    this.passKeyboard()
    this.workspace.emit('layout', this)
    this.redraw()
  }

  redraw(): void {
    this.workspace.emit('redraw', this)
  }

  close(): void {
    for (const tab of this.tabs) tab.close()
    this.workspace.remove(this)
  }

  private insertTab(tab: Tab): void {
    const beside = this.settings.globals.newTabPosition === 'afterCurrentTab' ? this.activeTab : undefined
    this.tabs = this.tabs.toSpliced(beside ? beside.index + 1 : this.tabs.length, 0, tab)
    this.recentTabs = [tab, ...this.recentTabs]
    this.rearrange()
  }

  /** Tells panes when they gain and lose the keyboard, and marks the shown tab as seen. */
  private passKeyboard(): void {
    if (this.activeTab && this.clients.length > 0) this.activeTab.unseen = undefined
    const user = this.clients.find((client) => client.focused)?.user
    const pane = user && this.activeTab?.focused
    const before = this.keyboard
    if (pane === before?.pane) return
    this.keyboard = pane && { pane, user }
    if (before && !before.pane.closed) void before.pane.input({ type: 'focus', focused: false }, before.user)
    if (pane && !pane.closed) void pane.input({ type: 'focus', focused: true }, user)
  }
}

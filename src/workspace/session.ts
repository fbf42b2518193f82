import { randomBytes } from 'node:crypto'
import { isSameSize, type PixelSize } from '../images/picture.ts'
import type { Dialogs } from '../input/dialogs.ts'
import { withOverrides, type Overrides } from '../settings/overrides.ts'
import type { Settings } from '../settings/settings.ts'
import type { Rect, Size } from '../text/geometry.ts'
import type { Palette } from '../text/style.ts'
import { setAttention } from './attention.ts'
import type { Client, OpenOptions, Pane, Session, SessionOptions, Tab, Workspace } from './model.ts'
import { firstFreeTabIndex } from './numbering.ts'
import { TabImpl } from './tab.ts'

const TOKEN_BYTES = 6

/**
 * A session keeps its tabs in two orders, that of the tab bar and that of use, and sizes them to the client that was
 * last used. `Session` in model.ts describes each public member.
 */
export class SessionImpl implements Session {
  readonly id: number
  readonly created: Date
  /** A random string that identifies the session among those of all daemons. */
  readonly token: string
  readonly defaultSettings: boolean
  name: string
  overrides: Overrides | undefined
  lastUsedAt = 0
  size: Size
  /** Whether the user has hidden the tab bar. */
  focusMode = false
  /** The colours of the terminal that the last client ran in. */
  hostColors: Palette
  cellSize: PixelSize | undefined
  tabs: readonly Tab[] = []
  /** The tabs, most recently shown first. */
  recentTabs: readonly Tab[] = []
  /** The attached clients, most recently used first. */
  clients: readonly Client[] = []
  /** The pane that was last told that it has the keyboard focus, and the user whose keyboard that is. */
  private keyboardFocus: { pane: Pane; user: Dialogs } | undefined

  constructor(
    readonly workspace: Workspace,
    options: SessionOptions & { readonly id: number },
  ) {
    this.id = options.id
    this.name = options.name ?? String(options.id)
    this.size = options.size
    this.created = options.created ?? new Date()
    this.token = options.token ?? randomBytes(TOKEN_BYTES).toString('hex')
    this.hostColors = options.hostColors ?? {}
    this.defaultSettings = options.defaultSettings ?? false
  }

  get settings(): Settings {
    const { store } = this.workspace
    return withOverrides(this.defaultSettings ? store.defaults : store.current, this.overrides)
  }

  get activeTab(): Tab | undefined {
    return this.recentTabs[0]
  }

  get panes(): Pane[] {
    return this.tabs.flatMap((tab) => tab.panes)
  }

  get tabBarRow(): number | undefined {
    const hasRoom = this.size.rows > 1
    const { globals } = this.settings
    const isWanted = !this.focusMode && (globals.alwaysShowTabs || this.tabs.length > 1)
    if (!isWanted || !hasRoom) return undefined
    return globals['tabBar.position'] === 'top' ? 0 : this.size.rows - 1
  }

  get area(): Rect {
    const { tabBarRow } = this
    const tabBarRows = tabBarRow === undefined ? 0 : 1
    return { x: 0, y: tabBarRow === 0 ? 1 : 0, cols: this.size.cols, rows: this.size.rows - tabBarRows }
  }

  openTab(populate: (tab: Tab) => void, options?: OpenOptions): Tab {
    const tab = new TabImpl(this)
    try {
      populate(tab)
    } catch (error) {
      // Panes that opened before the failure have programs running, which must not be left behind.
      for (const pane of tab.panesByLastFocus) pane.content.dispose()
      throw error
    }
    this.insertTab(tab, options)
    return tab
  }

  adoptTab(tab: Tab): void {
    const previousSession = tab.session
    tab.session = this
    // A number that a tmux command gave the tab belongs to its old position.
    tab.fixedNumber = undefined
    this.insertTab(tab)
    previousSession.removeTab(tab)
  }

  moveTab(tab: Tab, index: number): void {
    tab.fixedNumber = undefined
    this.tabs = without(this.tabs, tab).toSpliced(Math.max(0, index), 0, tab)
    this.notifyChanged()
  }

  removeTab(tab: Tab): void {
    this.tabs = without(this.tabs, tab)
    this.recentTabs = without(this.recentTabs, tab)
    if (this.tabs.length === 0) this.workspace.removeSession(this)
    else this.rearrange()
  }

  showTab(tab: Tab): void {
    this.reorderRecentTabs([tab])
  }

  reorderRecentTabs(tabs: readonly Tab[]): void {
    this.recentTabs = [...new Set([...tabs, ...this.recentTabs])]
    this.notifyChanged()
  }

  revealPane(pane: Pane): void {
    pane.tab.focus(pane)
    this.showTab(pane.tab)
  }

  /** Makes this the client last used, and its session the workspace's current one. */
  activateClient(client: Client): void {
    this.workspace.makeMostRecent(this)
    this.addClient(client)
  }

  addClient(client: Client): void {
    const isNew = !this.clients.includes(client)
    if (this.clients[0] !== client) this.clients = [client, ...without(this.clients, client)]
    if (isNew) this.workspace.emit('clients', this)
    this.followClient()
  }

  removeClient(client: Client): void {
    this.clients = without(this.clients, client)
    this.workspace.emit('clients', this)
    this.followClient()
  }

  /** Takes on the size, colours and keyboard focus of the client last used. With no client, size and colours stay. */
  followClient(): void {
    const { size, colors } = this.clients[0] ?? { size: this.size, colors: this.hostColors }
    const hasReportedColors = colors.background !== undefined
    if (hasReportedColors && colors !== this.hostColors) {
      this.hostColors = colors
      this.workspace.emit('hostColors', this)
    }
    const cellSize = this.clients[0]?.cellSize
    if (cellSize && !isSameSize(cellSize, this.cellSize)) {
      this.cellSize = cellSize
      this.workspace.emit('cellSize', this)
    }
    if (size.cols !== this.size.cols || size.rows !== this.size.rows) {
      this.size = size
      this.rearrange()
    }
    this.markActiveTabSeen()
    this.updateKeyboardFocus()
  }

  rearrange(): void {
    for (const tab of this.tabs) tab.rearrange()
  }

  notifyChanged(): void {
    if (this.activeTab) this.activeTab.unvisited = false
    this.markActiveTabSeen()
    this.updateKeyboardFocus()
    this.workspace.emit('layout', this)
    this.redraw()
  }

  redraw(): void {
    this.workspace.emit('redraw', this)
  }

  close(): void {
    for (const tab of this.tabs) tab.close()
    this.workspace.removeSession(this)
  }

  /** Puts a tab where the `newTabPosition` setting says, and shows it. */
  private insertTab(tab: Tab, { noFocus }: OpenOptions = {}): void {
    const { activeTab } = this
    const goesAfterActiveTab = activeTab && this.settings.globals.newTabPosition === 'afterCurrentTab'
    // A new tab fills the first gap in the tabs' numbers, unless it already has a number from a tmux command.
    const defaultIndex = tab.fixedNumber === undefined ? firstFreeTabIndex(this) : this.tabs.length
    const index = goesAfterActiveTab ? activeTab.index + 1 : defaultIndex
    this.tabs = this.tabs.toSpliced(index, 0, tab)
    this.recentTabs = noFocus ? [...this.recentTabs, tab] : [tab, ...this.recentTabs]
    this.rearrange()
  }

  /** Clears the shown tab's signs of unseen output and attention, if anyone is attached to see the tab. */
  private markActiveTabSeen(): void {
    const { activeTab } = this
    if (!activeTab || this.clients.length === 0) return
    activeTab.hasUnseenOutput = false
    for (const pane of activeTab.panesByLastFocus) setAttention(pane, undefined)
  }

  /** Tells panes when they gain and lose the keyboard focus. No pane has it unless some client's terminal has. */
  private updateKeyboardFocus(): void {
    const user = this.clients.find((client) => client.focused)?.user
    const pane = user && this.activeTab?.focusedPane
    const previous = this.keyboardFocus
    if (pane === previous?.pane) return

    this.keyboardFocus = pane && { pane, user }
    if (previous && !previous.pane.closed) void previous.pane.input({ type: 'focus', focused: false }, previous.user)
    if (pane && !pane.closed) void pane.input({ type: 'focus', focused: true }, user)
  }
}

function without<T>(items: readonly T[], unwanted: T): T[] {
  return items.filter((item) => item !== unwanted)
}

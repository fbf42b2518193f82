import type { MouseEvent } from '../input/events.ts'
import { keyEvent } from '../input/keys.ts'
import { moveDivider, type Divider } from '../layout/arrange.ts'
import type { Command } from '../settings/action-catalog.ts'
import { clamp, contains } from '../text/geometry.ts'
import type { Pane } from '../workspace/pane.ts'
import type { Tab } from '../workspace/tab.ts'
import { terminalOf } from '../workspace/terminal-pane.ts'
import { CopyMode } from './copy-mode.ts'
import { segmentAt } from './tab-bar.ts'
import type { Viewer } from './viewer.ts'

const DOUBLE_CLICK_MS = 450

const BUTTON_COMMANDS: Readonly<Record<string, Command>> = {
  session: { action: 'sessionSwitcher' },
  new: { action: 'newTab' },
  menu: { action: 'openNewTabDropdown' },
  help: { action: 'showKeys' },
}

/** What a held button belongs to, wherever the pointer goes. */
type Grab = { readonly tab: Tab; readonly divider?: Divider } | { readonly pane: Pane; readonly press: MouseEvent }

/** Sends each mouse event to the tab bar, a border, a program or a selection. */
export class Mouse {
  private grab: Grab | undefined
  private lastPress: { event: MouseEvent; at: number } | undefined

  constructor(private readonly viewer: Viewer) {}

  input(raw: MouseEvent): void | Promise<void> {
    const event = this.counted(raw)
    const { active: session } = this.viewer
    const tab = session.activeTab!
    const { grab } = this
    if (event.action === 'drag' || event.action === 'release') {
      if (event.action === 'release') this.grab = undefined
      return (
        grab && ('pane' in grab ? this.toPane(grab.pane, event, grab.press) : this.drag(grab.tab, grab.divider, event))
      )
    }
    const wheel = event.button.startsWith('wheel')
    if (session.showsTabBar && event.y === 0) return event.action === 'press' ? this.onTabBar(event, wheel) : undefined

    const pane = tab.visiblePanes.find(({ rect }) => contains(rect, event))
    if (event.action === 'move' && pane && session.settings.globals.focusFollowMouse) tab.focus(pane)
    if (event.action === 'press' && !wheel) {
      const divider = tab.dividers.find(({ rect }) => contains(rect, event))
      const titled = tab.visiblePanes.find(({ rect }) => contains(rect, { x: event.x, y: event.y + 1 }))
      this.grab = pane ? { pane, press: event } : divider && { tab, divider }
      if (pane ?? titled) tab.focus((pane ?? titled)!)
    }
    return pane && this.toPane(pane, event)
  }

  private counted(event: MouseEvent): MouseEvent {
    if (event.action !== 'press' || event.button.startsWith('wheel')) return event
    const { event: last, at = 0 } = this.lastPress ?? {}
    const again =
      last?.x === event.x &&
      last.y === event.y &&
      last.button === event.button &&
      performance.now() - at < DOUBLE_CLICK_MS
    this.lastPress = { event: { ...event, clicks: again ? (last.clicks % 3) + 1 : 1 }, at: performance.now() }
    return this.lastPress.event
  }

  private onTabBar(event: MouseEvent, wheel: boolean): void {
    const { viewer } = this
    const { run } = viewer.ports
    if (wheel) {
      run({ action: /Up|Left/.test(event.button) ? 'prevTab' : 'nextTab', tabSwitcherMode: 'disabled' })
      return
    }
    const { button, tab } = segmentAt(viewer.tabBar(viewer.active), event.x) ?? {}
    if (!tab) {
      if (button) run(button === 'new' && event.alt ? { action: 'splitPane' } : BUTTON_COMMANDS[button]!)
      return
    }
    if (button === 'close' || event.button === 'middle') {
      run({ action: 'closeTab', index: tab.index })
      return
    }
    tab.session.showTab(tab)
    if (event.button === 'right') run({ action: 'showContextMenu', for: 'tab' })
    else if (event.clicks === 2) run({ action: 'openTabRenamer' })
    else this.grab = { tab }
  }

  private drag(tab: Tab, divider: Divider | undefined, event: MouseEvent): void {
    if (tab !== this.viewer.active.activeTab) return
    if (divider) tab.layout = moveDivider(tab.layout, divider, divider.axis === 'cols' ? event.x : event.y)
    else if (event.action === 'release') {
      const over = segmentAt(this.viewer.tabBar(tab.session), event.x)?.tab
      if (over && over !== tab && event.x !== this.lastPress?.event.x) tab.session.moveTab(tab, over.index)
    }
  }

  /** Shift keeps the mouse from a program that has asked for it. */
  private toPane(pane: Pane, event: MouseEvent, press?: MouseEvent): void | Promise<void> {
    if (pane.closed) return
    const { viewer } = this
    const { x, y, cols, rows } = pane.rect
    const relative = (each: MouseEvent): MouseEvent => ({ ...each, x: each.x - x, y: each.y - y })
    const local = relative(event)
    const { terminal } = pane.view
    if (!terminal) return pane.input(local, viewer)
    if (terminal.inputModes.mouseTracking !== 'none' && !event.shift) {
      return pane.input({ ...local, x: clamp(local.x, 0, cols - 1), y: clamp(local.y, 0, rows - 1) }, viewer)
    }
    if (/^wheel(Up|Down)/.test(event.button) && terminal.modes.alternateScroll) {
      for (let step = 0; step < 3 && !pane.readOnly; step++)
        void pane.input(keyEvent(event.button === 'wheelUp' ? 'up' : 'down'), viewer)
      return
    }
    if (event.action === 'press' && event.button === 'right') {
      viewer.ports.run({ action: 'showContextMenu' }, pane)
      return
    }
    if (event.action === 'press' && event.button === 'middle') {
      viewer.ports.run({ action: 'paste' }, pane)
      return
    }
    const selects =
      event.button === 'left' && (event.action === 'drag' || (event.action === 'press' && event.clicks > 1))
    if (pane.mode || !terminalOf(pane) || !(selects || (event.button === 'wheelUp' && !terminal.screen.alternate)))
      return
    const mode = CopyMode.open(pane, false)
    if (press) void mode.input(relative(press), viewer)
    return mode.input(local, viewer)
  }
}

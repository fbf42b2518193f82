/** Sends each mouse event to what it is meant for: the tab bar, a divider, a pane's program, or copy mode. */
import type { Dialogs } from '../input/dialogs.ts'
import { isExtraButton, isWheel, type MouseEvent } from '../input/events.ts'
import { keyEvent } from '../input/key-events.ts'
import { moveDivider, type Divider } from '../layout/arrange.ts'
import type { Command } from '../settings/action-catalog.ts'
import { clamp, contains } from '../text/geometry.ts'
import type { Tab, Session, Pane } from '../workspace/model.ts'
import { segmentAt, type TabBarSegment } from './bar/segments.ts'
import { CopyMode } from './copy/copy-mode.ts'
import { paneUnder, startFrameDrag } from './floating-drag.ts'
import type { ViewerPorts } from './ports.ts'
import { ROWS_PER_WHEEL_TURN } from './wheel.ts'

const DOUBLE_CLICK_MS = 450
/** After a triple click, the count starts again from one. */
const MAX_CLICKS = 3

/** What a click runs, for the tab bar's buttons that belong to no tab. */
const BUTTON_COMMANDS: Readonly<Record<string, Command>> = {
  session: { action: 'sessionSwitcher' },
  new: { action: 'newTab' },
  menu: { action: 'openNewTabDropdown' },
  attention: { action: 'goToAttention' },
  help: { action: 'showKeys' },
}

/** The user whose mouse it is, and what their screen shows. */
export interface MouseUser extends Dialogs {
  /** The session that input goes to. */
  readonly activeSession: Session
  readonly ports: Pick<ViewerPorts, 'run'>
  /** Lays out the session's tab bar as this user sees it. */
  tabBar(session: Session): TabBarSegment[]
}

/**
 * What a mouse button was pressed on. This target gets every mouse event until the release, wherever the pointer goes.
 * A `divider` is the line between two tiled panes, and a `frame` is a floating pane's border.
 */
type DragTarget =
  | { readonly kind: 'pane'; readonly pane: Pane; readonly press: MouseEvent }
  | { readonly kind: 'divider'; readonly tab: Tab; readonly divider: Divider }
  | { readonly kind: 'frame'; readonly follow: (pointer: MouseEvent) => void }
  | { readonly kind: 'tab'; readonly tab: Tab }

/** Returns the event with its position counted from the pane's top left corner. */
function relativeTo({ rect }: Pane, event: MouseEvent): MouseEvent {
  return { ...event, x: event.x - rect.x, y: event.y - rect.y }
}

/** Whether the pane's program gets the event. Holding Shift keeps the mouse from a program that has asked for it. */
function goesToProgram({ view: { terminal } }: Pane, event: MouseEvent): boolean {
  return terminal !== undefined && terminal.inputModes.mouseTracking !== 'none' && !event.shift
}

export class MouseRouter {
  private dragTarget: DragTarget | undefined
  /** The buttons that are down in the present drag. It ends when the last of them is released. */
  private readonly heldButtons = new Set<MouseEvent['button']>()
  private lastPress: { event: MouseEvent; time: number } | undefined

  constructor(private readonly user: MouseUser) {}

  /** Takes an event in the coordinates of the whole screen. */
  input(reported: MouseEvent): void | Promise<void> {
    const isButtonPress = reported.action === 'press' && !isWheel(reported)
    const event = isButtonPress ? this.countClicks(reported) : reported
    if (event.action === 'drag' || event.action === 'release') return this.continueDrag(event)
    if (isButtonPress && this.joinsDrag(event)) return this.continueDrag(event)
    if (!isWheel(event)) this.heldButtons.clear()

    const session = this.user.activeSession
    if (isButtonPress && event.button === 'left') this.heldButtons.add('left')
    if (event.y === session.tabBarRow) {
      // The extra buttons are those beyond the usual three and the wheel, such as "back".
      if (event.action === 'press' && !isExtraButton(event)) this.pressTabBar(event)
      return
    }

    const tab = session.activeTab!
    const pane = paneUnder(tab, event)
    // `paneUnder` counts a floating pane's border as part of the pane, while `rect` is only what lies inside it.
    if (pane && !contains(pane.rect, event)) {
      if (isButtonPress) this.pressFrame(pane, event)
      return
    }
    if (!pane) {
      if (isButtonPress && !isExtraButton(event)) this.pressBorder(tab, event)
      return
    }
    if (isButtonPress) this.dragTarget = { kind: 'pane', pane, press: event }
    if (isButtonPress && goesToProgram(pane, event)) this.heldButtons.add(event.button)
    const takesFocus = isButtonPress || (event.action === 'move' && session.settings.globals.focusFollowMouse)
    if (takesFocus) tab.focus(pane)
    return this.sendToPane(pane, event)
  }

  /** Returns a press with its `clicks` set. Terminals report the presses of a double click as two single ones. */
  private countClicks(press: MouseEvent): MouseEvent {
    const time = performance.now()
    let clicks = 1
    if (this.lastPress && time - this.lastPress.time < DOUBLE_CLICK_MS) {
      const last = this.lastPress.event
      const isRepeat = last.x === press.x && last.y === press.y && last.button === press.button
      if (isRepeat && last.clicks < MAX_CLICKS) clicks = last.clicks + 1
    }
    const event = { ...press, clicks }
    this.lastPress = { event, time }
    return event
  }

  /** Handles a click on the tab bar, or a turn of the wheel over it. */
  private pressTabBar(event: MouseEvent): void {
    const { user } = this
    const { run } = user.ports
    if (isWheel(event)) {
      const goesBack = event.button === 'wheelUp' || event.button === 'wheelLeft'
      // `disabled` goes straight to the neighbouring tab, whatever the setting says about opening a list of tabs.
      run({ action: goesBack ? 'prevTab' : 'nextTab', tabSwitcherMode: 'disabled' })
      return
    }

    const { button, tab } = segmentAt(user.tabBar(user.activeSession), event.x) ?? {}
    if (!tab) {
      if (button === 'new' && event.alt) run({ action: 'splitPane' })
      else if (button) run(BUTTON_COMMANDS[button]!)
      return
    }
    if (button === 'close' || event.button === 'middle') {
      run({ action: 'closeTab', index: tab.index })
      return
    }

    tab.session.showTab(tab)
    if (event.button === 'right') run({ action: 'showContextMenu', for: 'tab' })
    else if (event.clicks === 2) run({ action: 'openTabRenamer' })
    else this.dragTarget = { kind: 'tab', tab }
  }

  /** A press on a floating pane's border focuses the pane, and starts a drag that moves or resizes it. */
  private pressFrame(pane: Pane, event: MouseEvent): void {
    pane.tab.focus(pane)
    this.dragTarget = { kind: 'frame', follow: startFrameDrag(pane, event) }
  }

  /** A press on a divider starts to drag it. The border above a pane holds its title, so a press there focuses it. */
  private pressBorder(tab: Tab, event: MouseEvent): void {
    const divider = tab.dividers.find(({ rect }) => contains(rect, event))
    this.dragTarget = divider && { kind: 'divider', tab, divider }
    const paneBelow = tab.visiblePanes.find(({ rect }) => contains(rect, { x: event.x, y: event.y + 1 }))
    if (paneBelow) tab.focus(paneBelow)
  }

  /**
   * Whether a press comes while another button is down, and so belongs to the drag in progress. If the pressed button
   * itself counts as down, its release was lost, and the press starts afresh.
   */
  private joinsDrag({ button }: MouseEvent): boolean {
    return this.dragTarget !== undefined && this.heldButtons.size > 0 && !this.heldButtons.has(button)
  }

  /** Gives an event to what the drag began on, and ends the drag when its last button is released. */
  private continueDrag(event: MouseEvent): void | Promise<void> {
    const target = this.dragTarget
    const { action, button } = event
    if (action === 'press') this.heldButtons.add(button)
    if (action === 'release') {
      // The older encodings do not say which button was released.
      if (button === 'none') this.heldButtons.clear()
      else this.heldButtons.delete(button)
      if (this.heldButtons.size === 0) this.dragTarget = undefined
    }
    if (!target) return
    if (target.kind === 'frame') return target.follow(event)
    // Only a program has a use for a second button during a drag.
    const isSecondButton = button !== 'left' && (action === 'press' || this.heldButtons.has('left'))
    if (isSecondButton && !(target.kind === 'pane' && goesToProgram(target.pane, event))) return
    if (target.kind === 'pane') return this.sendToPane(target.pane, event, target.press)

    const { tab } = target
    if (tab !== this.user.activeSession.activeTab) return
    if (target.kind === 'divider') {
      const position = target.divider.axis === 'cols' ? event.x : event.y
      tab.layout = moveDivider(tab.layout, target.divider, position)
    } else if (event.action === 'release') {
      this.dropTab(tab, event.x)
    }
  }

  /** Moves a dragged tab to the place of the tab that is at this column of the bar. */
  private dropTab(tab: Tab, x: number): void {
    // A plain click may scroll the bar and so put another tab under the pointer. That is no drag.
    const pointerMoved = x !== this.lastPress?.event.x
    const tabUnderPointer = segmentAt(this.user.tabBar(tab.session), x)?.tab
    if (pointerMoved && tabUnderPointer && tabUnderPointer !== tab) tab.session.moveTab(tab, tabUnderPointer.index)
  }

  /**
   * Gives a mouse event to a pane's program, or else uses it to scroll, select, paste or open the menu. During a drag,
   * `press` is the event that began the drag.
   */
  private sendToPane(pane: Pane, event: MouseEvent, press?: MouseEvent): void | Promise<void> {
    if (pane.closed) return
    const { user } = this
    const eventInPane = relativeTo(pane, event)
    const { terminal } = pane.view
    const isForProgram = goesToProgram(pane, event)
    if (isExtraButton(event) && !isForProgram) return
    // A notebook, or copy mode, handles the mouse by itself.
    if (!terminal) return pane.input(eventInPane, user)

    if (isForProgram) {
      const x = clamp(eventInPane.x, 0, pane.rect.cols - 1)
      const y = clamp(eventInPane.y, 0, pane.rect.rows - 1)
      return pane.input({ ...eventInPane, x, y }, user)
    }

    const { action, button } = event
    // `alternateScroll` is true on the alternate screen, unless the program has turned mode 1007 off.
    if ((button === 'wheelUp' || button === 'wheelDown') && terminal.modes.alternateScroll) {
      return this.scrollWithArrowKeys(pane, button === 'wheelUp' ? 'up' : 'down')
    }
    if (action === 'press' && (button === 'right' || button === 'middle')) {
      user.ports.run({ action: button === 'right' ? 'showContextMenu' : 'paste' }, pane)
      return
    }

    const startsSelection = button === 'left' && (action === 'drag' || (action === 'press' && event.clicks > 1))
    // A full-screen program, on the alternate screen, has no history to scroll into.
    const scrollsIntoHistory = button === 'wheelUp' && !terminal.screen.isAlternate
    // `pane.mode` is a view that already covers the pane, such as copy mode.
    if (pane.mode || !(startsSelection || scrollsIntoHistory)) return
    const copyMode = CopyMode.openForMouse(pane)
    // Copy mode was not open for the press, and needs it to know where the selection starts.
    if (press) void copyMode.input(relativeTo(pane, press), user)
    return copyMode.input(eventInPane, user)
  }

  /** Lets the wheel scroll a full-screen program, such as a pager, that has not asked for the mouse. */
  private scrollWithArrowKeys(pane: Pane, key: 'up' | 'down'): void {
    if (pane.readOnly) return
    for (let row = 0; row < ROWS_PER_WHEEL_TURN; row++) void pane.input(keyEvent(key), this.user)
  }
}

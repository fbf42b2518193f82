/** One attached client's view of the workspace: the session that it shows, its overlays, and its keys and mouse. */
import { BYTES_PER_MB } from '../base/units.ts'
import type { PixelSize } from '../images/picture.ts'
import type { Choices, Dialogs, Question } from '../input/dialogs.ts'
import type { InputEvent, MouseEvent } from '../input/events.ts'
import { MAX_COPY_BYTES } from '../terminal/requests.ts'
import type { Size } from '../text/geometry.ts'
import type { Palette } from '../text/style.ts'
import { plural } from '../text/table.ts'
import type { Client, Session, Pane } from '../workspace/model.ts'
import type { TabBarSegment } from './bar/segments.ts'
import { TabBar } from './bar/tab-bar.ts'
import { Bell } from './bell.ts'
import { chromeOf, type Chrome } from './chrome.ts'
import { CLIPBOARD_TARGET, copyLocally, targetsClipboard } from './clipboard.ts'
import { KeySequence } from './key-sequence.ts'
import { Messages } from './messages.ts'
import { MouseRouter, type MouseUser } from './mouse.ts'
import type { Overlay } from './overlays/overlay.ts'
import { Picker, type PickerOptions, type PickerResult } from './overlays/picker.ts'
import { askOverlay, confirmOverlay } from './overlays/prompts.ts'
import { textOverlay } from './overlays/text.ts'
import type { ViewerPorts } from './ports.ts'
import { SlowWork } from './slow-work.ts'

/** A program's query about colours waits this long, at most, for a host terminal that has just been asked. */
const MAX_HOST_REPLY_WAIT_MS = 500

/** A viewer as one of its sessions sees it. The main session has the whole screen, and the drop-down the top half. */
class SessionClient implements Client {
  constructor(
    readonly user: Viewer,
    private readonly role: 'main' | 'dropdown',
  ) {}

  get size(): Size {
    const { size } = this.user
    if (this.role === 'main') return size
    return { cols: size.cols, rows: Math.max(1, Math.floor(size.rows / 2)) }
  }

  get cellSize(): PixelSize | undefined {
    return this.user.ports.host.cellSize
  }

  get colors(): Palette {
    return this.user.ports.host.colors
  }

  get awaitsColors(): boolean {
    return performance.now() < this.user.hostReplyDeadline
  }

  /** When wtx runs inside wtx, this identifies the sessions that the client itself runs in. */
  get enclosing(): readonly string[] {
    return this.user.ports.host.enclosingSessions
  }

  get focused(): boolean {
    const isCovered = this.role === 'main' && this.user.dropdown !== undefined
    return this.user.focused && !isCovered
  }
}

export class Viewer implements Dialogs, MouseUser {
  /** Until this time, by `performance.now()`, the host may still answer the queries that it got on attaching. */
  hostReplyDeadline = performance.now() + MAX_HOST_REPLY_WAIT_MS
  /** The session that this client showed before the current one. */
  previousSession: Session | undefined
  /** A second session, which covers the top half of the screen and has the keyboard while it is open. */
  dropdown: { readonly session: Session; readonly openedAt: number } | undefined
  /** The open picker, question or text box. It takes all input until it closes. */
  overlay: Overlay | undefined
  /** Whether the window of the host (the user's own terminal) has the keyboard. */
  focused = true
  readonly keys: KeySequence
  readonly messages: Messages
  readonly bell: Bell
  private readonly bars: { readonly main: TabBar; readonly dropdown: TabBar }
  /** The work under way that Ctrl+C can cancel. */
  private readonly slowWork = new SlowWork()
  private readonly mouse = new MouseRouter(this)
  private readonly mainClient = new SessionClient(this, 'main')
  private readonly dropdownClient = new SessionClient(this, 'dropdown')

  constructor(
    /** What the viewer needs from the daemon and from its client's connection. */
    readonly ports: ViewerPorts,
    /** The main session. While a drop-down is open, keys go to that instead: see `activeSession`. */
    public session: Session,
    /** The size of the host's screen. */
    public size: Size,
  ) {
    this.keys = new KeySequence(ports, (message) => this.notify(message))
    this.messages = new Messages(() => ports.redraw())
    this.bell = new Bell(ports)
    this.bars = { main: new TabBar(ports), dropdown: new TabBar(ports) }
  }

  /** The session that keys go to. */
  get activeSession(): Session {
    return this.dropdown?.session ?? this.session
  }

  /** Names what this client's next keys belong to, if that is not a pane. */
  get unfinishedInput(): string | undefined {
    if (this.overlay) return 'a dialog'
    return this.keys.pendingChords.length > 0 ? 'a half-typed key sequence' : undefined
  }

  shows(session: Session): boolean {
    return session === this.session || session === this.dropdown?.session
  }

  /** Makes this the most recently used client of its sessions, so that they take its size and colours. */
  markAsUsed(): void {
    this.dropdown?.session.activateClient(this.dropdownClient)
    // The main session goes last, so that a later `wtx attach` picks it and not the drop-down.
    this.session.activateClient(this.mainClient)
  }

  /** Joins the sessions that this client showed before its connection was lost. Neither becomes the current session. */
  rejoin(dropdown: Session | undefined): void {
    this.dropdown = dropdown && { session: dropdown, openedAt: performance.now() }
    dropdown?.addClient(this.dropdownClient)
    this.session.addClient(this.mainClient)
    if (dropdown) this.ports.sessionSwitched()
  }

  /** Has the sessions take on their latest client's colours and focus again, because this host's have changed. */
  hostChanged(): void {
    this.session.followClient()
    this.dropdown?.session.followClient()
    this.ports.redraw()
  }

  switchTo(session: Session): void {
    if (session === this.session) return
    this.setDropdown(undefined)
    this.session.removeClient(this.mainClient)
    this.previousSession = this.session
    this.session = session
    this.markAsUsed()
    this.ports.sessionSwitched()
  }

  /** Shows a session as the drop-down, or hides the drop-down. */
  setDropdown(session: Session | undefined): void {
    const oldSession = this.dropdown?.session
    this.dropdown = session && { session, openedAt: performance.now() }
    oldSession?.removeClient(this.dropdownClient)
    // This ends the bar's `#(…)` commands and its timer, until it is next drawn.
    this.bars.dropdown.stop()
    this.markAsUsed()
    this.ports.sessionSwitched()
  }

  /** Returns the styles of a session's tab bar and borders on this client. */
  chrome(session: Session): Chrome {
    return chromeOf(session, { colors: this.ports.host.colors, focused: this.focused })
  }

  tabBar(session: Session): TabBarSegment[] {
    const pendingKeys = session === this.activeSession ? this.keys.pendingChords.join(' ') : ''
    const bar = session === this.session ? this.bars.main : this.bars.dropdown
    return bar.layOut(session, this.size.cols, this.chrome(session), pendingKeys)
  }

  /**
   * Passes an event to the overlay, the mouse's target, a binding or the focused pane.
   * Returns true if its effects may still be on their way, in which case the next event should wait for the event loop.
   */
  input(event: InputEvent): boolean {
    if (event.type === 'focus') {
      this.focused = event.focused
      this.hostChanged()
      return false
    }
    const isDeliberate = event.type === 'paste' || event.action === 'press'
    if (isDeliberate) {
      this.markAsUsed()
      this.messages.hide()
      if (event.type !== 'key') this.keys.cancel()
    }

    if (this.overlay) {
      this.overlay.input(event)
      this.ports.redraw()
      return true
    }
    // `slowWork` takes only a Ctrl+C that cancels some work.
    if (this.slowWork.input(event)) return true
    if (event.type === 'mouse') {
      this.handleMouse(event)
      return true
    }
    const session = this.activeSession
    const pane = session.activeTab?.focusedPane
    if (event.type === 'key' && this.keys.input(event, session.settings.keymap, pane)) return true

    const work = session.activeTab?.sendUserInput(event, this)
    this.reportFailureOf(work)
    return work !== undefined
  }

  /** Opens an overlay in place of any that is open, and resolves to the result that it closes with. */
  openOverlay<T>(createOverlay: (close: (result: T) => void) => Overlay): Promise<T> {
    this.overlay?.dismiss()
    this.ports.redraw()
    return new Promise((resolve) => {
      this.overlay = createOverlay((result) => {
        this.overlay = undefined
        this.ports.redraw()
        resolve(result)
      })
    })
  }

  /** Shows a list, and resolves to how it closed. Use `pick` when only the chosen value matters. */
  openPicker<T>(options: PickerOptions<T>): Promise<PickerResult<T>> {
    return this.openOverlay((close) => new Picker(options, close))
  }

  async pick<T>(choices: Choices<T> & Partial<PickerOptions<T>>): Promise<T | undefined> {
    const result = await this.openPicker(choices)
    return result.kind === 'chosen' ? result.value : undefined
  }

  ask(question: Question): Promise<string | undefined> {
    return this.openOverlay((close) => askOverlay(question, close))
  }

  confirm(question: string): Promise<boolean> {
    return this.openOverlay((close) => confirmOverlay(question, close))
  }

  show(title: string, text: string): void {
    void this.openOverlay<void>((close) => textOverlay(title, text, close))
  }

  notify(message: string, level: 'info' | 'error' = 'info'): void {
    this.messages.add(message, level)
  }

  cancelOnCtrlC(cancel: () => void): () => void {
    return this.slowWork.add(cancel)
  }

  copy(text: string): void {
    const wasSentToHost = this.putOnClipboards(text)
    if (wasSentToHost) this.notify(`Copied ${plural([...text].length, 'character')}`)
  }

  /**
   * Puts text in wtx's paste buffer, on this machine's clipboard and on the host's.
   * Returns false, and tells the user, if it is too large for the host's.
   * `targets` holds OSC 52's letters for the places to copy to, such as `c` for the clipboard.
   */
  putOnClipboards(text: string, targets = CLIPBOARD_TARGET): boolean {
    const { host, origin, send } = this.ports
    if (targetsClipboard(targets)) this.session.workspace.pasteBuffer = text
    if (!origin.remote) copyLocally(text, origin.env, targets)

    if (Buffer.byteLength(text) > MAX_COPY_BYTES) {
      const limit = `${MAX_COPY_BYTES / BYTES_PER_MB} MB`
      this.notify(`Copied within wtx only: the limit for the terminal's clipboard is ${limit}`, 'error')
      return false
    }
    send(host.copySequence(text, targets))
    return true
  }

  /** Passes on the bell of a pane's program. */
  ringBell(pane: Pane): void {
    this.bell.ring(pane)
  }

  dispose(): void {
    this.overlay?.dismiss()
    this.keys.cancel()
    this.messages.hide()
    for (const bar of Object.values(this.bars)) bar.stop()
    this.dropdown?.session.removeClient(this.dropdownClient)
    this.session.removeClient(this.mainClient)
  }

  private handleMouse(event: MouseEvent): void {
    const isLeftClick = event.action === 'press' && event.button === 'left'
    const isBelowDropdown = this.dropdown && event.y >= this.dropdown.session.size.rows
    if (isLeftClick && isBelowDropdown) this.setDropdown(undefined)
    else if (this.activeSession.settings.globals.mouse) this.reportFailureOf(this.mouse.input(event))
  }

  private reportFailureOf(work: void | Promise<void>): void {
    work?.catch((error: unknown) => this.ports.reportError(error))
  }
}

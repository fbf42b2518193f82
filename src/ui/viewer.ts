import type { Choices, Dialogs, Question } from '../input/dialogs.ts'
import type { InputEvent } from '../input/events.ts'
import { LARGEST_COPY } from '../terminal/requests.ts'
import type { Size } from '../text/geometry.ts'
import { plural } from '../text/table.ts'
import type { Pane } from '../workspace/pane.ts'
import type { Client, Session } from '../workspace/session.ts'
import { terminalOf } from '../workspace/terminal-pane.ts'
import { chromeOf, type Chrome } from './chrome.ts'
import { copyLocally } from './clipboard.ts'
import { KeySequence } from './key-sequence.ts'
import { Messages } from './messages.ts'
import { Mouse } from './mouse.ts'
import type { Overlay } from './overlay.ts'
import { Picker, type Picked, type PickerOptions } from './picker.ts'
import type { ViewerPorts } from './ports.ts'
import { askOverlay, confirmOverlay, textOverlay } from './prompts.ts'
import { layOutTabBar, type Segment } from './tab-bar.ts'

const FLASH_MS = 120
const BELL_GAP_MS = 100

/** One attached client's view of the workspace: the session that it shows, its overlays, and its keys and mouse. */
export class Viewer implements Dialogs {
  /** The session that it showed before this one. */
  previous: Session | undefined
  /** A session that covers the top half of the screen, and has the keys. */
  dropdown: { readonly session: Session; readonly since: number } | undefined
  /** A pane whose bell is being shown. */
  flashing: Pane | undefined
  overlay: Overlay | undefined
  /** Whether the host terminal has the keyboard. */
  focused = true
  readonly keys: KeySequence
  readonly messages: Messages
  private readonly mouse = new Mouse(this)
  private readonly client: Client
  private readonly dropdownClient: Client
  private lastBell = -Infinity

  constructor(
    readonly ports: ViewerPorts,
    public session: Session,
    public size: Size,
  ) {
    this.keys = new KeySequence(ports)
    this.messages = new Messages(() => ports.redraw())
    const clientOf = (size: () => Size, hasKeys: () => boolean): Client =>
      Object.defineProperties({ user: this } as unknown as Client, {
        size: { get: size },
        colors: { get: () => ports.host.colors },
        enclosing: { get: () => ports.host.enclosing },
        focused: { get: () => this.focused && hasKeys() },
      })
    this.client = clientOf(
      () => this.size,
      () => !this.dropdown,
    )
    this.dropdownClient = clientOf(
      () => ({ cols: this.size.cols, rows: Math.max(1, this.size.rows >> 1) }),
      () => true,
    )
  }

  /** The session that keys go to. */
  get active(): Session {
    return this.dropdown?.session ?? this.session
  }

  shows(session: Session): boolean {
    return session === this.session || session === this.dropdown?.session
  }

  /** Makes this the client that sets its sessions' size. */
  use(): void {
    this.dropdown?.session.use(this.dropdownClient)
    // Last, so that a later `attach` finds this one, and not the drop-down.
    this.session.use(this.client)
  }

  /** The host's colours or focus changed. */
  refresh(): void {
    this.session.followClient()
    this.dropdown?.session.followClient()
    this.ports.redraw()
  }

  switchTo(session: Session): void {
    if (session === this.session) return
    this.setDropdown(undefined)
    this.session.leave(this.client)
    ;[this.previous, this.session] = [this.session, session]
    this.use()
    this.ports.switched()
  }

  setDropdown(session: Session | undefined): void {
    const before = this.dropdown
    this.dropdown = session && { session, since: performance.now() }
    before?.session.leave(this.dropdownClient)
    this.use()
    this.ports.switched()
  }

  chrome(session: Session): Chrome {
    return chromeOf(session, this.ports.host.colors, this.focused)
  }

  tabBar(session: Session): Segment[] {
    return layOutTabBar(
      session,
      this.size.cols,
      this.chrome(session),
      session === this.active ? this.keys.pending.join(' ') : '',
    )
  }

  /** Returns whether wtx itself took the event, so that its effects may still be on their way. */
  input(event: InputEvent): boolean {
    if (event.type === 'focus') {
      this.focused = event.focused
      this.refresh()
      return false
    }
    if (event.type === 'paste' || event.action === 'press') {
      this.use()
      this.messages.hide()
      if (event.type !== 'key') this.keys.cancel()
    }
    const { active: session, overlay } = this
    if (overlay) {
      overlay.input(event)
      this.ports.redraw()
    } else if (event.type === 'mouse') {
      const outside =
        event.action === 'press' && event.button === 'left' && this.dropdown && event.y >= session.size.rows
      if (outside) this.setDropdown(undefined)
      else if (session.settings.globals.mouse) this.watch(this.mouse.input(event))
    } else if (event.type === 'paste' || !this.keys.input(event, session.settings.keymap)) {
      const working = session.activeTab?.type(event, this)
      this.watch(working)
      return working !== undefined
    }
    return true
  }

  /** Opens an overlay in place of any that is open, and resolves to what it closes with. */
  open<T>(create: (close: (result: T) => void) => Overlay): Promise<T> {
    this.overlay?.dismiss()
    this.ports.redraw()
    return new Promise((resolve) => {
      this.overlay = create((result) => {
        this.overlay = undefined
        this.ports.redraw()
        resolve(result)
      })
    })
  }

  choose<T>(options: PickerOptions<T>): Promise<Picked<T> | 'back' | undefined> {
    return this.open((close) => new Picker(options, close))
  }

  async pick<T>(choices: Choices<T> & Partial<PickerOptions<T>>): Promise<T | undefined> {
    const picked = await this.choose(choices)
    return typeof picked === 'object' ? picked.value : undefined
  }

  ask(question: Question): Promise<string | undefined> {
    return this.open((close) => askOverlay(question, close))
  }

  confirm(question: string): Promise<boolean> {
    return this.open((close) => confirmOverlay(question, close))
  }

  show(title: string, text: string): void {
    void this.open<void>((close) => textOverlay(title, text, close))
  }

  notify(message: string, level: 'info' | 'error' = 'info'): void {
    this.messages.add(message, level)
  }

  copy(text: string): void {
    const sent = this.offer(text)
    if (sent) this.notify(`Copied ${plural([...text].length, 'character')}`)
  }

  /** Puts text on every clipboard within reach. Returns whether it went to the host's. */
  offer(text: string): boolean {
    const { host, origin, send } = this.ports
    this.session.workspace.buffer = text
    if (!origin.remote) copyLocally(text, origin.env)
    const fits = Buffer.byteLength(text) <= LARGEST_COPY
    if (fits) send(host.copy(text))
    else
      this.notify(
        `Copied within wtx only: the limit for the terminal's clipboard is ${LARGEST_COPY / 2 ** 20} MB`,
        'error',
      )
    return fits
  }

  ring(pane: Pane): void {
    const { host, send } = this.ports
    const styles = terminalOf(pane)?.profile.bellStyle ?? []
    if (performance.now() - this.lastBell < BELL_GAP_MS) return
    this.lastBell = performance.now()
    if (styles.includes('audible') || styles.includes('taskbar')) send('\x07')
    if (styles.includes('notification')) send(host.notify(pane.content.title, 'Bell'))
    if (!styles.includes('window') && !styles.includes('visual')) return
    this.flashing = pane
    setTimeout(() => {
      this.flashing = undefined
      this.ports.redraw()
    }, FLASH_MS)
  }

  dispose(): void {
    this.overlay?.dismiss()
    this.keys.cancel()
    this.messages.hide()
    this.dropdown?.session.leave(this.dropdownClient)
    this.session.leave(this.client)
  }

  private watch(work: void | Promise<void>): void {
    work?.catch((error: unknown) => this.ports.fail(error))
  }
}

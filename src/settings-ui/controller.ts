/** Joins the parts of the Settings UI. It loads the settings, passes input on, and redraws after each change. */
import { statSync } from 'node:fs'
import type { InputEvent } from '../input/events.ts'
import { formatDiagnostic } from '../settings/diagnostics.ts'
import type { Scheme } from '../settings/schemes.ts'
import { InputHandler } from './input-handler.ts'
import { ItemChanger, type Form } from './item-changer.ts'
import { Navigation } from './navigation.ts'
import type { PageContext, PageItem } from './page.ts'
import { PAGES } from './pages.ts'
import { SettingsView } from './view.ts'
import { arrangeWidgets, createWidgets } from './widgets.ts'

/** A text that changes whenever the file does. It is empty for a file that cannot be reached. */
function stampOf(file: string): string {
  try {
    const { ino, size, ctimeMs } = statSync(file)
    return `${ino} ${size} ${ctimeMs}`
  } catch {
    return ''
  }
}

export class SettingsController implements Form {
  /** The loaded settings, and whatever else the pages are built from. The constructor sets it through `reload`. */
  context!: PageContext
  message = ''
  /** The stamp that the user's file had when `context` was loaded. */
  private fileStamp = ''
  private readonly widgets = createWidgets()
  private readonly view = new SettingsView(this.widgets)
  private readonly navigation = new Navigation(this.widgets, () => this.draw())
  private readonly changer = new ItemChanger(this.navigation, this)
  private readonly inputHandler = new InputHandler(this.navigation, this.changer, this.view, () => this.quit())

  constructor(
    private readonly userFile: string,
    private readonly loadContext: () => PageContext,
    private readonly onQuit: () => void,
  ) {
    this.widgets.pages.setItems(PAGES.map(({ title }) => ` ${title}`))
    this.widgets.screen.on('resize', () => this.draw())
    this.reload()
  }

  /** Reads the settings again, and shows them. */
  reload(): void {
    this.load()
    this.draw()
  }

  /** Takes in what another program has changed in the file, if anything. Returns false if that upset the selection. */
  followFile(): boolean {
    if (stampOf(this.userFile) === this.fileStamp) return true
    const before = this.context
    this.message = ''
    this.load()
    const isInPlace = this.navigation.followOutsideChange(before, this.context)
    if (!isInPlace) this.message ||= 'The file has changed, and what you had selected has moved or gone.'
    this.draw()
    return isInPlace
  }

  handleInput(event: InputEvent): void {
    if (event.type === 'mouse' && event.action !== 'press') return
    // A key can arrive before the news of a change, and must not act on a position that the file no longer has.
    if (!this.followFile()) return
    this.message = ''
    this.inputHandler.handle(event)
    this.draw()
  }

  private load(): void {
    this.fileStamp = stampOf(this.userFile)
    this.context = this.loadContext()
    const error = this.context.settings.diagnostics.find(({ level }) => level === 'error')
    if (error) this.message = formatDiagnostic(error)
  }

  private quit(): void {
    this.widgets.screen.destroy()
    this.onQuit()
  }

  private draw(): void {
    const { view, widgets, message } = this
    const { focus, openPages } = this.navigation
    this.navigation.items = openPages.at(-1)!.items(this.context)
    const titles = openPages.map(({ title }) => title)

    arrangeWidgets(widgets, this.navigation.focusedList)
    view.showItems(titles, this.navigation.items)
    view.showFocus(this.navigation.focusedList)

    // While the focus is on the list of pages, no item is described.
    const item = focus.kind === 'pages' ? undefined : this.navigation.selectedItem
    const doc = item?.doc ?? `Each change is saved at once, in ${this.context.userFile}`
    view.showDescription({ message, scheme: this.schemeToPreview(item), key: item?.key, doc })

    if (focus.kind === 'editor') view.renderWithEditor(item!.prompt ?? item!.label, focus.editor)
    else if (focus.kind === 'search') view.renderWithEditor('Search all pages', focus.editor)
    else if (focus.kind === 'recorder') view.renderWithText(`${item!.label}: ${focus.recorder.hint}`)
    else if (focus.kind === 'question') view.renderWithText(`${item!.question} y/n`)
    else view.renderWithButtons()
  }

  /** Returns the colour scheme to show a sample of: the one that an open list of choices is on, or else the item's. */
  private schemeToPreview(item: PageItem | undefined): Scheme | undefined {
    if (this.navigation.focus.kind === 'choices')
      return this.context.settings.schemes.get(this.navigation.selectedChoice)
    return item?.previewScheme
  }
}

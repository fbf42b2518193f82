/** Joins the parts of the Settings UI. It loads the settings, passes input on, and redraws after each change. */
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

export class SettingsController implements Form {
  /** The loaded settings, and whatever else the pages are built from. The constructor sets it through `reload`. */
  context!: PageContext
  message = ''
  private readonly widgets = createWidgets()
  private readonly view = new SettingsView(this.widgets)
  private readonly navigation = new Navigation(this.widgets, () => this.draw())
  private readonly changer = new ItemChanger(this.navigation, this)
  private readonly inputHandler = new InputHandler(this.navigation, this.changer, this.view, () => this.quit())

  constructor(
    private readonly loadContext: () => PageContext,
    private readonly onQuit: () => void,
  ) {
    this.widgets.pages.setItems(PAGES.map(({ title }) => ` ${title}`))
    this.widgets.screen.on('resize', () => this.draw())
    this.reload()
  }

  /** Reads the settings again, and shows them. */
  reload(): void {
    // A reload may reorder the items, so the one that the user is changing is found again by its label.
    const changedLabel = this.navigation.isChangingItem ? this.navigation.selectedItem?.label : undefined
    this.context = this.loadContext()
    if (changedLabel !== undefined) this.navigation.stayOnItem(changedLabel)
    const error = this.context.settings.diagnostics.find(({ level }) => level === 'error')
    if (error) this.message = formatDiagnostic(error)
    this.draw()
  }

  handleInput(event: InputEvent): void {
    if (event.type === 'mouse' && event.action !== 'press') return
    this.message = ''
    this.inputHandler.handle(event)
    this.draw()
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

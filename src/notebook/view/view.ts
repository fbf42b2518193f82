import { resolve } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { causeOf, Failure } from '../../base/errors.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import type { InputEvent, MouseEvent } from '../../input/events.ts'
import { LineEditor } from '../../input/line-editor.ts'
import { decodePath } from '../../terminal/requests.ts'
import type { Terminal } from '../../terminal/terminal.ts'
import { stripAnsi } from '../../text/ansi.ts'
import type { Size } from '../../text/geometry.ts'
import { matchColumns } from '../../text/search.ts'
import { ansi, BOLD, DIM, INVERSE, textOf, UNDERLINE, type Cursor, type Line } from '../../text/style.ts'
import type { Surface } from '../../text/surface.ts'
import { plural } from '../../text/table.ts'
import { sliceLine } from '../../text/wrap.ts'
import { indexAtLine, type NotebookCommand } from '../parse/model.ts'
import { commandsBetween, commandsOfBlock, sectionEnd } from '../parse/selection.ts'
import { isAddress, locate } from '../parse/source.ts'
import { Footer } from './footer.ts'
import { NOTEBOOK_KEYS } from './keys.ts'
import { Notebook, openNotebook, type NotebookHost, type NotebookState, type Opened } from './notebook.ts'
import { BUTTON, summaryOf } from './rows.ts'
import { Runs } from './runs.ts'
import type { Viewport } from './viewport.ts'

const HINT = 'enter run · B block · ? keys'
/** The first column is the cursor's. */
const MARGIN = 1

/** A notebook as a pane shows it: it draws the page, and turns keys and clicks into what they mean. */
export class NotebookView {
  notebook!: Notebook
  runs!: Runs
  /** Where the selection began, as an item. */
  anchor: number | undefined
  /** Digits typed before `B`. */
  count = ''
  pattern: RegExp | undefined
  /** The notebooks that links led away from. */
  private readonly trail: { notebook: Notebook; runs: Runs }[] = []
  private readonly footer: Footer
  private editing: { editor: LineEditor; save(text: string): Promise<void> } | undefined
  /** Keys take effect in order, although some take a moment. */
  private turn: Promise<void> = Promise.resolve()

  constructor(
    readonly host: NotebookHost,
    opened: Opened,
    private size: Size,
    state?: NotebookState,
  ) {
    this.footer = new Footer(() => host.redraw())
    this.show(opened, state)
  }

  get viewport(): Viewport {
    return this.notebook.viewport
  }

  /** The commands that the selection touches, else the one under the cursor. */
  get chosen(): NotebookCommand[] {
    const { page, cursor } = this.viewport
    const [from, to] = [this.anchor ?? cursor.item, cursor.item].sort((a, b) => a - b)
    return [...new Set(page.items.slice(from, to! + 1).flatMap(({ command }) => page.commands[command ?? -1] ?? []))]
  }

  resize(size: Size): void {
    this.size = size
    this.notebook.resize(this.pageSize(1))
  }

  draw(surface: Surface, focused: boolean): Cursor | undefined {
    const footer = this.size.rows > 1 ? this.footer.rows(this.size.cols, this.status()).slice(1 - this.size.rows) : []
    this.notebook.resize(this.pageSize(footer.length))

    const { viewport, anchor } = this
    const { cursor, page, item: current } = viewport
    let caret: Cursor | undefined
    viewport.shown.forEach((place, y) => {
      const line = viewport.lineAt(place)
      const row = surface.sub({ x: MARGIN, y, cols: surface.cols, rows: 1 })
      const here = place.item === cursor.item && place.row === cursor.row
      const inCommand = current.command !== undefined && page.items[place.item]!.command === current.command
      if (here || inCommand)
        surface.write(0, y, here ? '❯' : '┃', focused ? { fg: ansi.cyan, attrs: BOLD } : { attrs: DIM })
      if (this.editing && place.item === cursor.item) {
        if (here) caret = this.editing.editor.draw(surface, MARGIN, y, { attrs: UNDERLINE })
        if (here || current.kind === 'code') return
      }
      row.writeLine(
        0,
        0,
        line.map((span) =>
          span.style?.link && !/^(https?|mailto):/i.test(span.style.link)
            ? { ...span, style: { ...span.style, link: undefined } }
            : span,
        ),
      )
      if (inCommand) row.highlight({ attrs: BOLD })
      if (anchor !== undefined && (place.item - anchor) * (place.item - cursor.item) <= 0)
        row.highlight({ attrs: INVERSE })
      for (const [x, end] of this.pattern ? matchColumns(line, this.pattern) : [])
        row.sub({ x, y: 0, cols: end - x, rows: 1 }).highlight({ fg: ansi.black, bg: ansi.yellow })
    })
    footer.forEach((line, at) => surface.writeLine(0, this.size.rows - footer.length + at, line))
    return this.footer.drawEditor(surface) ?? caret
  }

  /** Resolves when the event has had its effect, or has come to a question. */
  input(event: InputEvent, user: Dialogs): Promise<void> {
    if (event.type === 'focus' || (event.type === 'key' && event.action === 'release')) return Promise.resolve()
    const dialogs = this.footer.dialogs(user)
    return (this.turn = this.turn.then(async () => {
      const handled = this.handle(event, dialogs)
        .catch((error: unknown) => dialogs.notify(causeOf(error), 'error'))
        .finally(() => this.host.changed())
      this.host.changed()
      await Promise.race([handled, nextTurn()])
    }))
  }

  /** What Enter does. `forcing` lets it push a waiting run on. */
  async sendLine(user: Dialogs, forcing: boolean, terminal?: Terminal): Promise<void> {
    const { runs, chosen, viewport } = this
    if (forcing && runs.waiting) return runs.waiting.sendAnyway()
    const commands = chosen.length === 1 ? runs.unitAt(chosen[0]!, terminal) : chosen
    if (commands.length > 0 && !(await runs.start(commands, user, { terminal, byHand: true }))) return
    const after = commands.at(-1)?.lastLine ?? viewport.item.line - (viewport.item.kind === 'code' ? 0 : 1)
    const next = viewport.page.commands[indexAtLine(viewport.page.commands, after + 1)]
    this.anchor = undefined
    if (next) viewport.advanceTo(viewport.itemAtLine(next.line))
    else if (commands.length === 0) throw new Failure('there is no command after this')
    else if (viewport.page.items.at(-1)!.line > after) viewport.jumpTo(viewport.itemAtLine(after + 1))
    this.host.changed()
  }

  /** Asks first, so that words typed into the wrong pane start no run. */
  async runSeveral(commands: readonly NotebookCommand[], what: string, user: Dialogs): Promise<void> {
    if (commands.length === 0) throw new Failure(`there is no command to run ${what}`)
    if (await user.confirm(`Run ${plural(commands.length, 'command')} ${what}?`)) await this.runs.start(commands, user)
  }

  async runSection(line: number, user: Dialogs): Promise<void> {
    const { page } = this.notebook
    const heading = page.headings[indexAtLine(page.headings, line)]!
    await this.runSeveral(commandsBetween(page, line, sectionEnd(page, heading)), `in "${heading.title}"`, user)
  }

  findNext(step: 1 | -1): void {
    const { viewport, pattern } = this
    const { items } = viewport.page
    if (!pattern) throw new Failure('press / to search')
    for (let distance = 1; distance <= items.length; distance++) {
      const index = (viewport.cursor.item + step * distance + items.length) % items.length
      if (stripAnsi(items[index]!.text).search(pattern) >= 0) return viewport.jumpTo(index)
    }
    throw new Failure('no match')
  }

  editLine(): void {
    const { text, save } = this.notebook.editLine(this.viewport.sourceLine)
    this.editing = { editor: new LineEditor(text), save }
  }

  async follow(link: string, user: Dialogs): Promise<void> {
    const [path = '', fragment] = link.split('#')
    const { source, folder } = this.notebook
    if (/^[a-z][\w+.-]*:/i.test(path)) return user.copy(link)
    if (path) {
      const location = isAddress(source.name)
        ? new URL(path, source.name).href
        : locate(resolve(folder!, decodePath(path)), folder)
      const opened = await openNotebook(this.host.renderer, location)
      this.trail.push({ notebook: this.notebook, runs: this.runs })
      this.show(opened)
      user.notify('Backspace goes back')
    }
    if (!fragment) return
    const heading = this.notebook.page.headings.find(({ slug }) => slug === decodePath(fragment).toLowerCase())
    if (!heading) throw new Failure(`there is no heading #${fragment}`)
    this.viewport.jumpTo(this.viewport.itemAtLine(heading.line), true)
  }

  goBack(): void {
    const before = this.trail.pop()
    if (!before) return
    this.runs.dispose()
    this.notebook.dispose()
    Object.assign(this, before, { anchor: undefined })
  }

  dispose(): void {
    this.footer.dismiss()
    for (const { runs, notebook } of [...this.trail, this]) {
      runs.dispose()
      notebook.dispose()
    }
  }

  /** What the footer says when it has no question and no notice. */
  private status(): { text: string; urgent: boolean } {
    const waitingFor = this.runs.waiting?.waitingFor
    const pressing = [
      this.notebook.problem ?? this.runs.trouble,
      waitingFor && `Waiting for ${waitingFor}. Enter sends anyway, x stops.`,
    ].filter(Boolean)
    if (pressing.length > 0) return { text: pressing.join(' '), urgent: true }
    if (this.count) return { text: `${this.count}: B runs that block`, urgent: false }
    if (this.editing) return { text: 'enter save · esc cancel', urgent: false }
    if (this.anchor !== undefined) return { text: 'enter run · y copy · esc cancel', urgent: false }
    return { text: this.resultOutOfView() ?? HINT, urgent: false }
  }

  private resultOutOfView(): string | undefined {
    const { latest } = this.runs
    const result = latest && this.notebook.results.get(latest.key)
    if (!result) return undefined
    const { shown, page } = this.viewport
    const inView = shown.some(({ item }) => page.commands[page.items[item]!.command ?? -1]?.key === latest.key)
    return inView ? undefined : summaryOf(latest, result)
  }

  private show(opened: Opened, state?: NotebookState): void {
    this.notebook = new Notebook(this.host, opened, this.pageSize(1), state)
    this.runs = new Runs(this.host, this.notebook)
    this.anchor = undefined
  }

  private pageSize(footerRows: number): Size {
    return { cols: Math.max(1, this.size.cols - MARGIN), rows: Math.max(1, this.size.rows - footerRows) }
  }

  private async handle(event: InputEvent, user: Dialogs): Promise<void> {
    if (event.type === 'mouse') return this.footer.asking || this.editing ? undefined : this.click(event, user)
    this.footer.notice = undefined
    if (!this.runs.busy) this.runs.latest = undefined
    if (this.footer.input(event)) return
    const chord = event.type === 'key' ? event.chord : ''
    const { editing } = this
    if (editing) {
      if (chord !== 'enter' && chord !== 'escape') {
        editing.editor.input(event)
        return
      }
      // A save that is refused leaves the text in the editor, so that it is not lost.
      const saved = chord === 'enter' ? editing.save(editing.editor.text) : undefined
      this.editing = undefined
      return saved
    }
    if (/^\d$/.test(chord)) {
      this.count = (this.count + chord).slice(-7)
      return
    }
    const running = NOTEBOOK_KEYS.find(({ keys }) => keys.includes(chord))?.run(this, user, chord)
    this.count = ''
    await running
  }

  private async click({ action, button, x, y, clicks }: MouseEvent, user: Dialogs): Promise<void> {
    const { viewport } = this
    if (button === 'wheelUp' || button === 'wheelDown') return viewport.scroll(button === 'wheelUp' ? -3 : 3)
    const place = viewport.shown[y]
    if (!place || button !== 'left' || action === 'release') return
    if (action === 'press') this.anchor = undefined
    else if (place.item !== viewport.cursor.item) this.anchor ??= viewport.cursor.item
    viewport.moveTo(place, 0)
    if (action !== 'press' || clicks > 1) return

    const { item, page } = viewport
    const near = (reach: number): Line => sliceLine(viewport.lineAt(place), x - MARGIN - reach, x - MARGIN + 1 + reach)
    const link = near(0)[0]?.style?.link
    if (link) return this.follow(link, user)
    if (!textOf(near(1).filter(({ style }) => style === BUTTON.style))) return
    if (item.kind === 'heading') await this.runSection(item.line, user)
    else await this.runs.start(commandsOfBlock(page, page.blocks[item.block! - 1]!), user)
  }
}

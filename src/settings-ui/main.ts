/** The Settings UI: a program of its own, since blessed takes over the process that it runs in. Each change is saved at once. */
import { causeOf } from '../base/errors.ts'
import { watchPaths } from '../base/watch.ts'
import type { Environment } from '../base/xdg.ts'
import { catalog } from '../cli/line.ts'
import { InputDecoder } from '../input/decoder.ts'
import type { InputEvent, MouseEvent } from '../input/events.ts'
import { LineEditor } from '../input/line-editor.ts'
import { SettingsEdit } from '../settings/edit.ts'
import { ensureSettingsFile } from '../settings/files.ts'
import { describe } from '../settings/json.ts'
import { loadSettings } from '../settings/settings.ts'
import { clamp } from '../text/geometry.ts'
import { Grid } from '../text/grid.ts'
import { textOf } from '../text/style.ts'
import { Surface } from '../text/surface.ts'
import { visible } from '../text/visible.ts'
import { padEnd, truncate } from '../text/width.ts'
import { PAGES } from './pages.ts'
import type { Context, Page, Row } from './rows.ts'
import { createWidgets, PAGES_WIDTH, previewOf, type List } from './widgets.ts'

const BUTTONS = [
  ['enter', 'change'],
  ['r', 'reset'],
  ['esc', 'back'],
  ['tab', 'next page'],
  ['q', 'quit'],
] as const
const BUTTON_WIDTH = 15
const MOVES: Readonly<Record<string, number>> = {
  down: 1,
  j: 1,
  wheelDown: 1,
  up: -1,
  k: -1,
  wheelUp: -1,
  pagedown: 10,
  pageup: -10,
  end: 1e6,
  home: -1e6,
}

class SettingsUi {
  private readonly widgets = createWidgets()
  private context!: Context
  private rows: Row[] = []
  /** The pages that have been opened from the one chosen on the left, each with the row that it was opened from. */
  private trail: { page: Page; from: number }[] = []
  private focus: 'pages' | 'rows' | 'choices' = 'pages'
  private editor: LineEditor | undefined
  private message = ''
  private listed = ''

  constructor(
    private readonly load: () => Context,
    private readonly quit: () => void,
  ) {
    this.widgets.pages.setItems(PAGES.map(({ title }) => ` ${title}`))
    this.widgets.screen.on('resize', () => this.draw())
    this.reload()
  }

  private get row(): Row | undefined {
    return this.rows[this.widgets.rows.selected]
  }

  private get buttonWidth(): number {
    return Math.min(BUTTON_WIDTH, Math.floor(Number(this.widgets.screen.width) / BUTTONS.length))
  }

  reload(): void {
    this.context = this.load()
    const error = this.context.settings.diagnostics.find(({ level }) => level === 'error')
    if (error) this.message = describe(error)
    this.draw()
  }

  input(event: InputEvent): void {
    if (event.type === 'mouse' && event.action !== 'press') return
    this.message = ''
    const chord = event.type === 'key' ? event.chord : ''
    if (this.editor && event.type !== 'mouse' && !['enter', 'escape', 'ctrl+c'].includes(chord))
      this.editor.input(event)
    else if (event.type === 'mouse') this.click(event)
    else this.press(chord)
    this.draw()
  }

  close(): void {
    this.widgets.screen.destroy()
  }

  private press(key: string): void {
    const { pages, rows } = this.widgets
    const list = this.widgets[this.focus]
    if (MOVES[key] && !this.editor) return this.select(list, list.selected + MOVES[key])
    switch (key) {
      case 'tab':
      case 'shift+tab':
        this.focus = this.focus === 'pages' ? 'pages' : 'rows'
        return this.select(pages, (pages.selected + (key === 'tab' ? 1 : PAGES.length - 1)) % PAGES.length)
      case 'enter':
      case 'space':
        return this.activate()
      case 'right':
      case 'l':
        return this.focus === 'pages' || this.row?.opens ? this.activate() : undefined
      case 'r':
      case 'delete':
        if (this.focus === 'rows' && this.row?.reset) return this.change(this.row.reset)
        this.message = 'This is inherited, so there is nothing to reset.'
        return
      case 'escape':
      case 'left':
      case 'h':
      case 'backspace':
        if (this.editor || this.focus === 'choices') [this.editor, this.focus] = [undefined, 'rows']
        else if (this.trail.length === 0) this.focus = 'pages'
        else {
          const { from } = this.trail.pop()!
          this.draw()
          rows.select(from)
        }
        return
      case 'q':
      case 'ctrl+c':
        return this.quit()
    }
  }

  private click({ x, y, button }: MouseEvent): void {
    const { screen, choices, pages, rows } = this.widgets
    if (y === Number(screen.height) - 1)
      return this.press(BUTTONS[Math.floor(x / this.buttonWidth)]?.[0].replace('esc', 'escape') ?? '')
    const list = this.focus === 'choices' ? choices : !pages.hidden && x < PAGES_WIDTH ? pages : rows
    if (MOVES[button]) return this.select(list, list.selected + MOVES[button])
    const index = y - Number(list.atop) - 1 + list.childBase
    const count = list === pages ? PAGES.length : list === rows ? this.rows.length : this.row!.choices!.length
    const inside = index >= list.childBase && index < count && y < Number(list.atop) + Number(list.height) - 1
    if (this.editor || (!inside && list === choices)) return this.press('escape')
    if (!inside) return
    // A click chooses a row, and a second one changes it.
    const again = list === choices || (list === rows && this.focus === 'rows' && index === rows.selected)
    if (list !== choices) this.focus = list === pages ? 'pages' : 'rows'
    this.select(list, index)
    if (again) this.activate()
  }

  private select(list: List, index: number): void {
    const { pages, rows } = this.widgets
    list.select(Math.max(0, index))
    if (list !== pages) return
    this.trail = []
    rows.select(0)
  }

  private activate(): void {
    const {
      row,
      editor,
      widgets: { rows, choices },
    } = this
    if (this.focus === 'pages') {
      this.focus = 'rows'
      return
    }
    const set = (text: string): void => this.change((edit) => row!.set!(edit, text))
    if (editor) return set(editor.text)
    if (this.focus === 'choices') return set(row!.choices![choices.selected]!)
    if (row?.opens) {
      this.trail.push({ page: row.opens, from: rows.selected })
      rows.select(0)
    } else if (row?.choices && (row.choices.length === 1 || row.choices[0] === 'true'))
      set(row.choices.find((choice) => choice !== row.value)!)
    else if (row?.choices) {
      this.focus = 'choices'
      choices.setItems(row.choices.map((choice) => ` ${visible(choice)}`))
      choices.height = clamp(row.choices.length + 2, 3, Number(rows.height) - 2)
      choices.setLabel(` ${row.label} `)
      choices.show()
      choices.select(Math.max(0, row.choices.indexOf(row.value ?? '')))
    } else if (row?.set) this.editor = new LineEditor(row.question ? '' : row.value)
  }

  /** A value that is refused stays in the editor. */
  private change(work: (edit: SettingsEdit) => string | void): void {
    try {
      const edit = new SettingsEdit(this.context.file)
      const { label } = this.row!
      const remark = work(edit)
      edit.save()
      ;[this.editor, this.focus, this.message] = [undefined, 'rows', remark ? `Saved. ${remark}` : 'Saved.']
      this.reload()
      // The list of keys changes its order.
      const moved = this.row?.label === label ? -1 : this.rows.findLastIndex((row) => row.label === label)
      if (moved >= 0) this.widgets.rows.select(moved)
    } catch (error) {
      this.message = causeOf(error)
    }
  }

  /** A small screen gives the rows all of its width, and the description less height. Returns where the rows start. */
  private fit(): number {
    const { screen, pages, rows, about } = this.widgets
    pages.hidden = Number(screen.width) < 70 && this.focus !== 'pages'
    const [left, height] = [pages.hidden ? 0 : PAGES_WIDTH, Number(screen.height) < 16 ? 1 : 4]
    rows.left = left
    about.height = height
    pages.bottom = rows.bottom = height + 1
    return left
  }

  private draw(): void {
    const { screen, pages, rows, about, footer, choices } = this.widgets
    const path = [PAGES[pages.selected]!, ...this.trail.map(({ page }) => page)]
    const cols = Number(screen.width)
    const room = cols - this.fit() - 4
    const [labelCols, originCols] = [Math.min(36, Math.floor(room * 0.48)), Math.min(24, Math.floor(room * 0.24))]
    const cell = (text = '', width: number): string => padEnd(truncate(visible(text), width - 1), width)
    const { selected } = rows
    this.rows = path.at(-1)!.rows(this.context)
    const items = this.rows.map(
      ({ label, value, origin, opens }) =>
        ` ${cell(opens ? `${label} ›` : label, labelCols)}${cell(value, room - labelCols - originCols)}${cell(origin, originCols + 1)}`,
    )
    // blessed takes long over this, even when nothing has changed.
    if (items.join('\n') !== this.listed) rows.setItems(items)
    this.listed = items.join('\n')
    rows.select(selected)
    rows.setLabel(` ${visible(path.map(({ title }) => title).join(' › '))} `)
    for (const name of ['pages', 'rows', 'choices'] as const) {
      Object.assign(this.widgets[name].style, {
        border: { fg: name === this.focus ? 'cyan' : 'default' },
        selected: { inverse: name === this.focus, bold: true },
      })
    }
    if (this.focus !== 'choices') choices.hide()

    const row = this.focus === 'pages' ? undefined : this.row
    const scheme =
      this.focus === 'choices' ? this.context.settings.schemes.get(row!.choices![choices.selected]!) : row?.scheme
    const lines = [
      this.message && `\x1b[1m${visible(this.message)}\x1b[m`,
      scheme && previewOf(scheme),
      visible(row?.doc ?? `Each change is saved at once, in ${this.context.file}`),
    ]
    about.setContent(lines.filter(Boolean).join('\n'))

    const line = new Surface(new Grid({ cols, rows: 1 }))
    const cursor = this.editor?.draw(line, line.write(0, 0, ` ${row!.question ?? row!.label}: `), 0)
    footer.setContent(
      cursor
        ? textOf(line.grid.lineAt(0))
        : BUTTONS.map(([key, what]) => cell(` ${key} ${what}`, this.buttonWidth + 1).slice(0, -1)).join(''),
    )
    screen.render()
    if (!cursor) {
      screen.program.hideCursor()
      return
    }
    screen.program.cup(Number(screen.height) - 1, cursor.x)
    screen.program.showCursor()
  }
}

const MOUSE = (final: 'h' | 'l'): string => `\x1b[?1000${final}\x1b[?1006${final}\x1b[?2004${final}`

export function runSettingsUi(env: Environment): Promise<void> {
  const file = ensureSettingsFile(env)
  return new Promise((done) => {
    const ui = new SettingsUi(
      () => ({ file, catalog, settings: loadSettings(file, env, catalog) }),
      () => done(ui.close()),
    )
    watchPaths({ files: [file] }, () => ui.reload())
    // wtx's own decoder reads the input, since blessed's knows neither pastes nor several mouse reports in one read.
    const decoder = new InputDecoder()
    let expiry: NodeJS.Timeout | undefined
    const deliver = (events: ReturnType<InputDecoder['push']>): void => {
      for (const event of events)
        if (event.type === 'key' || event.type === 'mouse' || event.type === 'paste') ui.input(event)
    }
    process.stdin.setRawMode(true).on('data', (bytes: Buffer) => {
      clearTimeout(expiry)
      deliver(decoder.push(bytes))
      if (decoder.patience !== undefined) expiry = setTimeout(() => deliver(decoder.expire()), decoder.patience)
    })
    process.stdout.write(MOUSE('h'))
    process.on('exit', () => process.stdout.write(MOUSE('l')))
  })
}

import { randomUUID } from 'node:crypto'
import { basename, dirname } from 'node:path'
import { causeOf, Failure } from '../../base/errors.ts'
import { saveUserFile, stampOf } from '../../base/user-file.ts'
import { watchPaths } from '../../base/watch.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import type { Terminal } from '../../terminal/terminal.ts'
import { stripAnsi } from '../../text/ansi.ts'
import type { Size } from '../../text/geometry.ts'
import { earlierKeys } from '../parse/identity.ts'
import type { NotebookCommand, Page } from '../parse/model.ts'
import { load, type Loaded } from '../parse/source.ts'
import type { Rendered, Renderer } from '../render/renderer.ts'
import type { Result } from '../run/runner.ts'
import { Viewport } from './viewport.ts'

/** A file that has been read and rendered, and is ready to show. */
export interface Opened extends Rendered {
  readonly source: Loaded
}

export async function openNotebook(renderer: Renderer, ...what: Parameters<typeof load>): Promise<Opened> {
  const source = await load(...what)
  return { source, ...(await renderer.render({ name: source.name, text: source.text, markdown: source.markdown })) }
}

/** What a notebook needs from the pane around it. */
export interface NotebookHost {
  readonly renderer: Renderer
  /** Throws a `Failure` if there is no terminal to send to. */
  target(): Terminal
  chooseTarget(user: Dialogs): Promise<void>
  showOutput(terminal: Terminal, mark: number): Promise<void>
  runEditor(path: string, line: number): void
  redraw(): void
  /** Something that is saved with the session changed. */
  changed(): void
  close(): void
}

export interface NotebookState {
  readonly line: number
  readonly topLine: number
  readonly results: readonly (readonly [string, Result])[]
}

/** One open file: its page, the place in it, and how its commands went. It follows the file on disk. */
export class Notebook {
  source: Loaded
  viewport: Viewport
  readonly results: Map<string, Result>
  /** Why the page may be out of date. */
  problem: string | undefined
  /** Told when the page has been replaced, with a way to know which commands are still the same. */
  onReplace: ((isKept: (key: string) => boolean) => void) | undefined
  private readonly unwatch: () => void
  /** The key that a command has when the file is read afresh, by the one that it has kept through changes. */
  private freshKeys = new Map<string, string>()
  private refreshing: Promise<void> = Promise.resolve()

  constructor(
    private readonly host: NotebookHost,
    { source, page, colored }: Opened,
    private size: Size,
    state?: NotebookState,
  ) {
    this.source = source
    this.results = new Map(state?.results)
    const viewport = (this.viewport = new Viewport(page, this.results, size))
    if (state) {
      viewport.jumpTo(viewport.itemAtLine(state.topLine), true)
      viewport.moveTo({ item: viewport.itemAtLine(state.line), row: 0 }, 0)
    } else viewport.cursor = viewport.shown.find(({ item }) => page.items[item]!.command === 0) ?? viewport.top
    void colored.then(this.showColors)
    this.unwatch = watchPaths({ files: source.file ? [source.name] : [] }, () => {
      void this.refresh()
    })
  }

  get page(): Page {
    return this.viewport.page
  }

  /** For an address, its host too. */
  get title(): string {
    if (this.source.file) return basename(this.source.name)
    const { host, pathname } = new URL(this.source.name)
    return `${host}${pathname.split('/').length > 2 ? '/…/' : '/'}${basename(pathname)}`
  }

  get folder(): string | undefined {
    return this.source.file && dirname(this.source.name)
  }

  get commandAtCursor(): NotebookCommand | undefined {
    return this.page.commands[this.viewport.item.command ?? -1]
  }

  /** What is still queued or running will not be after a restore, and marks belong to a terminal that has gone. */
  get state(): NotebookState {
    const ended = [...this.results].filter(([, { state }]) => state !== 'queued' && state !== 'running')
    const results = ended.map(
      ([key, result]) => [this.freshKeys.get(key) ?? key, { ...result, mark: undefined }] as const,
    )
    return { line: this.viewport.item.line, topLine: this.page.items[this.viewport.top.item]!.line, results }
  }

  resize(size: Size): void {
    this.viewport.resize((this.size = size))
  }

  goToCommand({ key }: NotebookCommand): void {
    const command = this.page.commands.find((each) => each.key === key)
    if (command) this.viewport.jumpTo(this.viewport.itemAtLine(command.line))
  }

  /** Reads the file again if it has changed. */
  refresh(): Promise<void> {
    return (this.refreshing = this.refreshing.then(async () => {
      if (!this.source.file || (stampOf(this.source.name) === this.source.file.stamp && !this.problem)) return
      try {
        this.replace(await openNotebook(this.host.renderer, this.source.name))
        this.problem = undefined
      } catch (error) {
        this.problem = causeOf(error)
      }
      this.host.redraw()
    }))
  }

  /** A line as the file has it now, and a way to save another text for it that changes no other byte. */
  editLine(line: number): { text: string; save(text: string): Promise<void> } {
    const { file } = this.source
    if (!file) throw new Failure('a notebook from an address cannot be edited')
    const pieces = file.text.split(/(\r\n?|\n)/)
    const index = (line - 1) * 2
    const save = (text: string): Promise<void> => {
      if (text !== pieces[index]) saveUserFile(file, pieces.with(index, text).join(''))
      return this.refresh()
    }
    return { text: pieces[index] ?? '', save }
  }

  dispose(): void {
    this.unwatch()
  }

  private readonly showColors = (): void => {
    this.viewport.forgetLayout()
    this.host.redraw()
  }

  /** Gives each command that is unchanged its old key, and any other a new one. Returns the old ones. */
  private carryKeysOver(before: Page, after: Page): Set<string> {
    // A page with no commands stands for a file that could not be read when its results were restored.
    if (before.commands.length === 0) return new Set(after.commands.map(({ key }) => key))
    const earlier = earlierKeys(before, after)
    const edition = randomUUID()
    this.freshKeys = new Map()
    for (const command of after.commands) {
      const key = earlier.get(command) ?? edition + command.key
      this.freshKeys.set(key, command.key)
      command.key = key
    }
    return new Set(earlier.values())
  }

  private replace({ source, page, colored }: Opened): void {
    void colored.then(this.showColors)
    const { viewport: old, commandAtCursor } = this
    const height = old.shown.findIndex(({ item }) => item === old.cursor.item)
    const keys = this.carryKeysOver(old.page, page)
    const viewport = (this.viewport = new Viewport(page, this.results, this.size))
    for (const key of this.results.keys()) if (!keys.has(key)) this.results.delete(key)

    // The same command, else the nearest item with the same text, else the same line.
    const { line } = old.item
    const text = stripAnsi(old.item.text)
    const command =
      commandAtCursor && keys.has(commandAtCursor.key)
        ? page.commands.find(({ key }) => key === commandAtCursor.key)
        : undefined
    const sameText =
      commandAtCursor || !text
        ? []
        : page.items
            .filter((item) => stripAnsi(item.text) === text)
            .sort((a, b) => Math.abs(a.line - line) - Math.abs(b.line - line))
    const item = viewport.itemAtLine(
      command ? command.line + line - commandAtCursor!.line : (sameText[0]?.line ?? line),
    )
    if (old.top.item > 0) viewport.top = viewport.step({ item, row: 0 }, -Math.max(0, height))
    viewport.moveTo(viewport.step({ item, row: old.cursor.row }, 0), 0)
    this.source = source
    this.onReplace?.((key) => keys.has(key))
  }
}

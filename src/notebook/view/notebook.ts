/**
 * One open file: its page, the cursor in it, its runs and their results. It reads the file again when that changes on
 * disk.
 *
 * A command's "key" is the text that identifies it, and that its results are filed under. It is not a keyboard key.
 */
import { randomUUID } from 'node:crypto'
import { basename, dirname } from 'node:path'
import { secretsInAddress } from '../../base/address-secrets.ts'
import { causeOf, Failure } from '../../base/errors.ts'
import { probePaths, refuseIfHanging } from '../../base/hanging-paths.ts'
import { stampOf } from '../../base/user-file.ts'
import { watchPaths } from '../../base/watch.ts'
import type { HandoverCause } from '../../terminal/handover/terminal-state.ts'
import { stripAnsi } from '../../text/ansi.ts'
import type { Size } from '../../text/geometry.ts'
import { earlierKeys } from '../parse/identity.ts'
import type { NotebookCommand, Page } from '../parse/model.ts'
import type { Loaded } from '../parse/source.ts'
import { openNotebook, type Opened } from '../render/open-notebook.ts'
import type { NotebookRequest } from '../render/renderer-messages.ts'
import { NotebookRecord } from '../report/notebook-record.ts'
import { stepsStillInPlace } from '../report/same-command.ts'
import { compareVersions, fingerprintsOf } from './changed-commands.ts'
import type { NotebookHost } from './host.ts'
import { LineEdits } from './line-edits.ts'
import type { LiveNotebookState, PaneIds } from './live-state.ts'
import { NotebookRuns } from './notebook-runs.ts'
import { NotebookPictures } from './pictures.ts'
import { Results, type SavedResult } from './results.ts'
import { RunStarter } from './run-starter.ts'
import { Viewport, type PageRow } from './viewport.ts'

/** A notebook as a saved session keeps it. */
export interface NotebookState {
  /** The file's lines at the cursor, and at the top of the pane. */
  readonly line: number
  readonly topLine: number
  /** Pairs of a command's key and one of its results. */
  readonly results: readonly (readonly [string, SavedResult])[]
}

/** How often the ages of earlier results, such as `5m ago`, are drawn again. */
const AGE_TICK_MS = 60_000

const UNREAD_MESSAGE = 'The file could not be read after the restart, so the run stops.'

export class Notebook {
  source: Loaded
  /** How the notebook was reached. It may hold a password, so show and save `source.name` instead. */
  readonly request: NotebookRequest
  viewport: Viewport
  readonly results: Results
  readonly record: NotebookRecord
  readonly runs: NotebookRuns
  /** Asks the questions that come before a run, such as for the values of placeholders. */
  readonly starter: RunStarter
  readonly pictures: NotebookPictures
  readonly edits: LineEdits = new LineEdits(this)
  /** Why the file could not be read again, so that the page may be out of date. */
  problem: string | undefined
  /** The notebooks whose links have led here, first to last. They stay open, and may still have runs. */
  earlier: readonly Notebook[] = []
  /** This aborts when the notebook closes, which cancels a read that is under way. */
  private readonly lifetime = new AbortController()
  private readonly stopWatching: () => void
  /**
   * A command keeps its key while the file is edited, so that it keeps its result. This maps that key to the one that
   * the command would have if the file were opened now.
   */
  private keysWhenReopened = new Map<string, string>()
  /** Where the cursor was put when the file was opened. */
  private firstCursor: PageRow | undefined
  private ageTimer: NodeJS.Timeout | undefined
  /** The latest read of the file. Each read waits for the one before it. */
  private refreshing: Promise<void> = Promise.resolve()

  constructor(
    /** The pane around the notebook. Its `changed` has the session saved again, and its `redraw` asks for a frame. */
    private readonly host: NotebookHost,
    { request, source, page, colored }: Opened,
    private size: Size,
    state?: NotebookState,
  ) {
    this.request = request
    this.source = source
    this.results = new Results(state?.results)
    for (const secret of secretsInAddress(request.location)) host.secrets.add(secret)
    this.record = new NotebookRecord(host, source.name)
    this.showRecordedResults(page)
    this.runs = new NotebookRuns(host, this)
    this.starter = new RunStarter(host, this)
    this.pictures = new NotebookPictures(host, source.name, request.env, this.onPictureChange)
    this.viewport = new Viewport(page, this.results, size, this.pictures)
    this.placeFirstCursor(state)
    // `colored` resolves when the rest of the page's code has been highlighted.
    void colored.then(this.layOutAgain)
    this.stopWatching = watchPaths({ files: source.file ? [source.name] : [] }, () => {
      void this.refresh()
    })
  }

  get page(): Page {
    return this.viewport.page
  }

  /** The file's name. For an address it has the host too, as in `example.com/…/README.md`. */
  get title(): string {
    if (this.source.file) return basename(this.source.name)
    const { host, pathname } = new URL(this.source.name)
    const isInFolder = pathname.lastIndexOf('/') > 0
    return `${host}${isInFolder ? '/…/' : '/'}${basename(pathname)}`
  }

  /** The file's folder. An address has none. */
  get folder(): string | undefined {
    return this.source.file && dirname(this.source.name)
  }

  get commandAtCursor(): NotebookCommand | undefined {
    const { command } = this.viewport.item
    return command === undefined ? undefined : this.page.commands[command]
  }

  get state(): NotebookState {
    const { item, top } = this.viewport
    const results = this.results.toSaved().map(([key, result]) => [this.keyAfterReopening(key), result] as const)
    return { line: item.line, topLine: this.page.items[top.item]!.line, results }
  }

  /** The line of the command at which a crash would now cut a run short: the one that is running, or else the next. */
  get lineOfPendingCommand(): number | undefined {
    const pendingKey = this.runs.firstPendingStep?.command.key
    return pendingKey === undefined ? undefined : this.page.commands.find(({ key }) => key === pendingKey)?.line
  }

  /** The key that a command would have if its file were opened now. */
  keyAfterReopening(key: string): string {
    return this.keysWhenReopened.get(key) ?? key
  }

  /** Forgets the results and the record, also on disk. */
  clearResults(): void {
    this.record.clear()
    this.results.clearFinished()
    this.forgetLayout()
    this.host.changed()
  }

  resize(size: Size): void {
    this.size = size
    this.viewport.resize(size)
  }

  /** Has the page's rows worked out again when they are next drawn, as is needed when a result changes. */
  forgetLayout(): void {
    this.viewport.forgetLayout()
  }

  goToCommand({ key }: NotebookCommand): void {
    const command = this.page.commands.find((each) => each.key === key)
    if (!command) return
    // `itemAtEnd` refuses one Enter after the last command has run, so that it does not run twice. But the cursor
    // comes here for a command that went wrong, which Enter should try again at once.
    this.viewport.itemAtEnd = undefined
    this.viewport.jumpTo(this.viewport.itemAtLine(command.line))
    this.viewport.showTextAfterCursor()
  }

  /** Reads the file again if it has changed. */
  refresh(): Promise<void> {
    this.refreshing = this.refreshing.then(() => this.readIfChanged())
    return this.refreshing
  }

  /** Returns a function that tells whether the file has changed since this call, even if it has not been read yet. */
  trackChanges(): () => boolean {
    const { page, source, problem } = this
    // This finds out in the background whether the path hangs, so that `stampOf` does not stall the daemon.
    void this.refresh()
    return () => {
      if (this.page !== page) return true
      // The user has been told of a file that cannot be read, and may still run what the page shows.
      if (!source.file || problem) return false
      // A stamp is a text that changes whenever the file is written or replaced.
      return stampOf(source.name) !== source.file.stamp
    }
  }

  /** Reads a notebook whose file was too slow when its session was restored, and puts the cursor where it was saved. */
  readLate(state: NotebookState): void {
    this.refreshing = this.refreshing.then(async () => {
      await this.read()
      this.placeFirstCursor(state)
      this.host.changed()
    })
  }

  /** Throws a `Failure` for a notebook that has no file to edit. */
  get editablePath(): string {
    if (!this.source.file) throw new Failure('a notebook from an address cannot be edited')
    return this.source.name
  }

  dispose(): void {
    this.lifetime.abort()
    this.runs.dispose()
    this.pictures.dispose()
    this.record.dispose()
    clearInterval(this.ageTimer)
    this.stopWatching()
  }

  /** Returns the notebook's results and runs as data, for the daemon that takes over after a restart or a crash. */
  describe(panes: PaneIds, cause: HandoverCause): LiveNotebookState {
    const results = this.results
      .describe(panes.idOf)
      .map((result) => ({ ...result, key: this.keyAfterReopening(result.key) }))
    // No run outlives a crash. Nobody will then learn how a running command ended, and a queued one is never sent.
    const resultsAfterCrash = results
      .filter(({ state }) => state !== 'queued')
      .map((result) => (result.state === 'running' ? { ...result, state: 'stopped' as const } : result))
    return {
      stamp: this.source.file?.stamp,
      fingerprints:
        cause === 'restart' && this.runs.isBusy
          ? fingerprintsOf(this.page).map(({ key, digest }) => ({ key: this.keyAfterReopening(key), digest }))
          : undefined,
      results: cause === 'restart' ? results : resultsAfterCrash,
      runs: this.runs.describe(panes, cause),
      starter: this.starter.describe(panes),
      record: cause === 'restart' ? this.record.describe() : undefined,
      crashRecord: cause === 'crash' ? this.runs.describeCrashRecord() : undefined,
    }
  }

  /** Restores what `describe` gave in an earlier daemon. No step is sent until `resumeRuns`. */
  restore(state: LiveNotebookState, panes: PaneIds): void {
    if (state.record) this.record.restore(state.record)
    // `recover` records the runs that a crash cut short: what was running has stopped, and the rest is skipped.
    if (state.crashRecord) this.record.recover(state.crashRecord, this.page)
    this.results.restore(state.results, panes.terminalWithId)
    this.runs.restore(state.runs, panes)
    this.starter.restore(state.starter, panes)
    this.forgetLayout()
  }

  /** Goes on with the runs after a hand-over. If the file is being read late, they wait for that. */
  resumeRuns(state: LiveNotebookState, panes: PaneIds): void {
    this.runs.resume(state.runs, panes)
    if (!this.runs.isPaused) return
    if (this.hasBeenRead) this.goOnWithRuns(state)
    else void this.refreshing.then(() => this.goOnWithRuns(state))
  }

  /** The page that stands in for a file that could not be read has no `kind`. */
  private get hasBeenRead(): boolean {
    return this.page.kind !== undefined
  }

  /** Lets the runs of the daemon before go on, as far as the file is still what that daemon had read. */
  private goOnWithRuns({ stamp, fingerprints }: LiveNotebookState): void {
    const { runs } = this
    const isSameFile = stamp !== undefined && stamp === this.source.file?.stamp
    if (!this.hasBeenRead) {
      runs.stopBeforeChangedCommands(() => false, UNREAD_MESSAGE)
    } else if (!isSameFile) {
      const current = fingerprintsOf(this.page)
      // An older daemon gives no fingerprints. A run then stops only where the file lacks one of its commands.
      runs.stopBeforeChangedCommands(compareVersions(fingerprints ?? current, current))
    }
    runs.goOn()
  }

  /** Shows beside each command its latest result from the notebook's record, which is kept on disk between openings. */
  private showRecordedResults(page: Page): void {
    // `stepsStillInPlace` drops the recorded steps whose commands have moved, as to another heading, since they ran.
    this.results.loadFromRecord(
      page.commands.map(({ key }) => key),
      stepsStillInPlace(this.record.latestSteps(), page),
    )
    if (this.results.hasKeptResults) this.ageTimer ??= setInterval(this.layOutAgain, AGE_TICK_MS).unref()
  }

  /** The cursor starts where it was saved, or else on the first command if that shows without scrolling. */
  private placeFirstCursor(state: NotebookState | undefined): void {
    const { viewport, page } = this
    if (state) {
      viewport.showAtTop(viewport.itemAtLine(state.topLine))
      viewport.placeCursor({ item: viewport.itemAtLine(state.line), row: 0 })
    } else {
      viewport.cursor = viewport.shownRows.find(({ item }) => page.items[item]!.command === 0) ?? viewport.top
      this.firstCursor = viewport.cursor
    }
  }

  /**
   * Lays the page out again when a picture arrives and pushes the rows below it down. The cursor is kept in view, so
   * that Enter never sends a command that the user cannot see.
   */
  private readonly onPictureChange = (): void => {
    const { viewport } = this
    this.layOutAgain()
    if (viewport.cursor === this.firstCursor && viewport.top.item === 0) this.placeFirstCursor(undefined)
    // A count of 0 only brings the cursor back within its item, which may now have fewer rows.
    else viewport.placeCursor(viewport.rowAfter(viewport.cursor, 0))
  }

  private readonly layOutAgain = (): void => {
    this.forgetLayout()
    this.host.redraw()
  }

  private async readIfChanged(): Promise<void> {
    const { file, name } = this.source
    if (!file) return
    await probePaths([name])
    if (stampOf(name) !== file.stamp || this.problem) await this.read()
  }

  private async read(): Promise<void> {
    try {
      if (this.source.file) refuseIfHanging(this.source.name)
      this.replacePage(await openNotebook(this.host.renderer, this.request, { signal: this.lifetime.signal }))
      this.problem = undefined
    } catch (error) {
      this.problem = causeOf(error)
    }
    this.host.redraw()
  }

  /** Gives each command of the new page that is unchanged its old key, and any other a new one. Returns the old keys. */
  private carryKeysOver(newPage: Page): Set<string> {
    // The old page has no commands if the file could not be read when the session was restored. The restored results
    // then belong to the new page's own keys.
    if (this.page.commands.length === 0) return new Set(newPage.commands.map(({ key }) => key))
    const oldKeys = earlierKeys(this.page, newPage)
    const uniquePrefix = randomUUID()
    this.keysWhenReopened = new Map()
    for (const command of newPage.commands) {
      const key = oldKeys.get(command) ?? uniquePrefix + command.key
      this.keysWhenReopened.set(key, command.key)
      command.key = key
    }
    return new Set(oldKeys.values())
  }

  /** The cursor follows its command, or else the nearest item with the same text. Failing that, it keeps its line. */
  private cursorLineIn(newPage: Page): number {
    const { commandAtCursor } = this
    const { line, text } = this.viewport.item
    if (commandAtCursor) {
      const sameCommand = newPage.commands.find(({ key }) => key === commandAtCursor.key)
      return sameCommand ? sameCommand.line + (line - commandAtCursor.line) : line
    }
    const plainText = stripAnsi(text)
    const sameItems = plainText ? newPage.items.filter((item) => stripAnsi(item.text) === plainText) : []
    sameItems.sort((first, second) => Math.abs(first.line - line) - Math.abs(second.line - line))
    return sameItems[0]?.line ?? line
  }

  /** Shows the page that was read again, and keeps the cursor's position and the results of unchanged commands. */
  private replacePage({ source, page, colored }: Opened): void {
    void colored.then(this.layOutAgain)
    const old = this.viewport
    const rowsAboveCursor = Math.max(
      0,
      old.shownRows.findIndex(({ item }) => item === old.cursor.item),
    )
    const unchangedKeys = this.carryKeysOver(page)
    const cursorLine = this.cursorLineIn(page)
    if (old.page.commands.length === 0) this.showRecordedResults(page)
    this.results.keepOnly(unchangedKeys)

    const viewport = new Viewport(page, this.results, this.size, this.pictures)
    const item = viewport.itemAtLine(cursorLine)
    if (old.top.item > 0) viewport.top = viewport.rowAfter({ item, row: 0 }, -rowsAboveCursor)
    viewport.placeCursor(viewport.rowAfter({ item, row: old.cursor.row }, 0))
    this.viewport = viewport
    this.source = source
    // If the block that the user is stepping through has a new `cwd`, the next Enter must change to it.
    this.starter.forgetChangedDirectory(old.page, page)
    // Paused runs are an earlier daemon's. `goOnWithRuns` checks them against the version which that daemon had read.
    if (!this.runs.isBusy || this.runs.isPaused) return
    this.runs.stopBeforeChangedCommands(compareVersions(fingerprintsOf(old.page), fingerprintsOf(page)))
  }
}

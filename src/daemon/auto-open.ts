/**
 * The `notebook.autoOpen` setting: when a shell changes to a directory that has one of the listed files, that file
 * opens beside the shell. It replaces the notebook that last opened this way. A notebook that the user has closed stays
 * closed in that tab.
 */
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { isHanging, probePaths } from '../base/hanging-paths.ts'
import { openNotebook, type Opened } from '../notebook/render/open-notebook.ts'
import type { Pane, Tab, Workspace } from '../workspace/model.ts'
import { notebookOf, NotebookPane } from '../workspace/notebook-pane.ts'
import { terminalOf } from '../workspace/terminal-pane.ts'

/** How much of the shell's width the notebook takes. */
const NOTEBOOK_SHARE = 0.4

/**
 * Whether a notebook sent the shell's latest command. The user is then working through that notebook, so no other one
 * opens.
 */
function wasMovedByNotebook(shellPane: Pane): boolean {
  const terminal = shellPane.content.terminal!
  const ids = [terminal.shell.current.id, terminal.shell.finished?.id]
  return shellPane.tab.panesByLastFocus.some((pane) =>
    notebookOf(pane)?.notebook.results.includesShellCommand(terminal, ids),
  )
}

class AutoOpener {
  /** The locations of the notebooks that the user has closed in each tab. */
  private readonly dismissedByTab = new WeakMap<Tab, Set<string>>()
  private readonly autoOpenedPanes = new WeakSet<Pane>()
  /** Aborting one of these cancels the reading of the file that was to open beside that shell. */
  private readonly readingByShell = new WeakMap<Pane, AbortController>()

  constructor(private readonly workspace: Workspace) {}

  /** Cancels what was to open beside a closing shell. A closing notebook is noted as dismissed in its tab. */
  notePaneClosing(pane: Pane): void {
    this.readingByShell.get(pane)?.abort()
    const location = notebookOf(pane)?.location
    if (location) this.dismissedIn(pane.tab).add(location)
  }

  /** Opens the first of these files that exists in the shell's directory. */
  async openBeside(shellPane: Pane, fileNames: readonly string[]): Promise<void> {
    this.readingByShell.get(shellPane)?.abort()
    if (wasMovedByNotebook(shellPane)) return
    const directory = shellPane.content.cwd
    const candidates = fileNames.map((name) => join(directory, name))
    // `probePaths` tries the paths in the background. `isHanging` then knows which would stall `existsSync`.
    await probePaths(candidates)
    const path = candidates.find((candidate) => !isHanging(candidate) && existsSync(candidate))
    if (!path || !this.isWanted(path, shellPane, directory)) return

    const notebook = await this.readFor(shellPane, path)
    // The shell may have moved on, or closed, while the file was being read.
    if (!notebook || !this.isWanted(path, shellPane, directory)) return
    this.closeEarlierNotebooks(shellPane.tab)
    this.addPane(notebook, shellPane)
  }

  /** Reads and parses the notebook that is to open beside a shell. Resolves to undefined if that is cancelled. */
  private async readFor(shellPane: Pane, location: string): Promise<Opened | undefined> {
    const reading = new AbortController()
    this.readingByShell.set(shellPane, reading)
    const { renderer } = this.workspace.surroundings
    try {
      return await openNotebook(renderer, { location, env: {} }, { signal: reading.signal })
    } catch (error) {
      if (reading.signal.aborted) return undefined
      throw error
    }
  }

  private dismissedIn(tab: Tab): Set<string> {
    const locations = this.dismissedByTab.get(tab) ?? new Set<string>()
    this.dismissedByTab.set(tab, locations)
    return locations
  }

  /** Whether the shell is still in the directory, and its tab neither shows this file nor has had it dismissed. */
  private isWanted(path: string, shellPane: Pane, directory: string): boolean {
    if (shellPane.closed || shellPane.content.cwd !== directory) return false
    const isAlreadyOpen = shellPane.tab.panesByLastFocus.some((pane) => notebookOf(pane)?.location === path)
    return !isAlreadyOpen && !this.dismissedIn(shellPane.tab).has(path)
  }

  /** Closes the notebooks that opened by themselves, except any that is running commands or has the focus. */
  private closeEarlierNotebooks(tab: Tab): void {
    const unused = tab.panesByLastFocus.filter(
      (pane) => this.autoOpenedPanes.has(pane) && !pane.content.job && pane !== tab.focusedPane,
    )
    for (const pane of unused) {
      pane.close()
      // The user did not close this one, so it may open again.
      this.dismissedIn(tab).delete(notebookOf(pane)!.location)
    }
  }

  private addPane(notebook: Opened, shellPane: Pane): void {
    const { tab } = shellPane
    const { zoomed: wasZoomed } = tab
    // The notebook is told how the shell was launched: its arguments, directory and environment.
    const origin = terminalOf(shellPane)!.plan.launch
    const notebookPane = tab.addPane(
      (pane) => new NotebookPane(pane, notebook, origin),
      {
        target: shellPane,
        direction: 'right',
        share: NOTEBOOK_SHARE,
      },
      { noFocus: true },
    )
    this.autoOpenedPanes.add(notebookPane)
    // Adding a pane ends a zoom, which the user did not ask for.
    tab.zoomed = wasZoomed
  }
}

/** Makes the workspace obey `notebook.autoOpen` from now on. */
export function openNotebooksOnCd(workspace: Workspace): void {
  const opener = new AutoOpener(workspace)
  workspace.on('paneClose', (pane) => opener.notePaneClosing(pane))
  workspace.on('cwd', (pane) => {
    const fileNames = pane.session.settings.globals['notebook.autoOpen']
    if (!fileNames || !terminalOf(pane)) return
    opener.openBeside(pane, fileNames).catch((error: unknown) => workspace.emit('fault', pane, error))
  })
}

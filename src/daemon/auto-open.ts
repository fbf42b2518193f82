import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { openNotebook } from '../notebook/view/notebook.ts'
import { notebookOf, NotebookPane } from '../workspace/notebook-pane.ts'
import type { Pane } from '../workspace/pane.ts'
import type { Tab } from '../workspace/tab.ts'
import { terminalOf } from '../workspace/terminal-pane.ts'
import type { Workspace } from '../workspace/workspace.ts'

/** Whether the shell's latest command came from a notebook, which the user is then in the middle of. */
function movedByNotebook({ tab, content }: Pane): boolean {
  const { current, finished } = content.terminal!.shell
  const results = tab.recent.flatMap((pane) => [...(notebookOf(pane)?.view.notebook.results.values() ?? [])])
  return results.some(({ mark }) => mark !== undefined && (mark === current.id || mark === finished?.id))
}

/**
 * The `notebook.autoOpen` setting. A notebook that opened by itself gives way to the next, and one that the
 * user closed stays closed in that tab.
 */
export function openNotebooksOnCd(workspace: Workspace): void {
  const dismissed = new WeakMap<Tab, Set<string>>()
  const automatic = new WeakSet<Pane>()

  workspace.on('paneClose', (pane) => {
    const location = notebookOf(pane)?.location
    if (location) dismissed.set(pane.tab, (dismissed.get(pane.tab) ?? new Set<string>()).add(location))
  })

  const open = async (shell: Pane): Promise<void> => {
    const { cwd } = shell.content
    const path = shell.session.settings.globals['notebook.autoOpen']
      ?.map((name) => join(cwd, name))
      .find((each) => existsSync(each))
    const wanted = (): boolean =>
      !shell.closed &&
      shell.content.cwd === cwd &&
      !dismissed.get(shell.tab)?.has(path!) &&
      !shell.tab.recent.some((pane) => notebookOf(pane)?.location === path)
    if (!path || !wanted() || movedByNotebook(shell)) return
    const opened = await openNotebook(workspace.surroundings.renderer, path)
    if (!wanted()) return
    const { tab } = shell
    for (const old of tab.recent.filter((pane) => automatic.has(pane) && !pane.content.job && pane !== tab.focused)) {
      old.close()
      dismissed.get(tab)?.delete(notebookOf(old)!.location)
    }
    const { recent, zoomed } = tab
    automatic.add(
      tab.add((pane) => new NotebookPane(pane, opened, terminalOf(shell)!.plan.launch), {
        target: shell,
        direction: 'right',
        share: 0.4,
      }),
    )
    for (const pane of recent.toReversed()) tab.focus(pane)
    tab.zoomed = zoomed
  }
  workspace.on('cwd', (pane) => {
    if (terminalOf(pane) && pane.session.settings.globals['notebook.autoOpen'])
      open(pane).catch((error: unknown) => workspace.emit('fault', pane, error))
  })
}

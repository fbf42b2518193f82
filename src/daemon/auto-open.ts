import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { openNotebook } from '../notebook/notebook.ts'
import { notebookOf, NotebookPane } from '../workspace/notebook-pane.ts'
import type { Pane } from '../workspace/pane.ts'
import type { Tab } from '../workspace/tab.ts'
import { terminalOf } from '../workspace/terminal-pane.ts'
import type { Workspace } from '../workspace/workspace.ts'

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
    if (!path || !wanted()) return
    const opened = await openNotebook(workspace.surroundings.renderer, path)
    if (!wanted()) return
    const { tab } = shell
    for (const old of tab.recent.filter((pane) => automatic.has(pane) && !pane.content.job && pane !== tab.focused)) {
      old.close()
      dismissed.get(tab)?.delete(notebookOf(old)!.location)
    }
    const { focused, zoomed } = tab
    automatic.add(
      tab.add((pane) => new NotebookPane(pane, opened, terminalOf(shell)!.plan.launch), {
        target: shell,
        direction: 'right',
        share: 0.4,
      }),
    )
    tab.focus(focused)
    tab.zoomed = zoomed
  }
  workspace.on('cwd', (pane) => {
    if (terminalOf(pane) && pane.session.settings.globals['notebook.autoOpen'])
      open(pane).catch((error: unknown) => workspace.emit('fault', pane, error))
  })
}

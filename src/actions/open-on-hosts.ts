/** `wtx open FILE --on HOSTS`: a tab with an ssh pane for each host, and a notebook that sends to them all. */
import { once } from 'node:events'
import { Failure } from '../base/errors.ts'
import { presetLayout } from '../layout/presets.ts'
import type { Layout } from '../layout/tree.ts'
import { readHosts } from '../notebook/run/hosts/host-list.ts'
import { sshArgv } from '../notebook/run/hosts/login-command.ts'
import { MAX_PENDING_LOGINS, SLOW_LOGIN_MS } from '../notebook/run/hosts/logins.ts'
import { boolean, listOf, text } from '../settings/value-types.ts'
import type { ContentFactory, Pane, Tab } from '../workspace/model.ts'
import { NotebookPane } from '../workspace/notebook-pane.ts'
import { TerminalPane } from '../workspace/terminal-pane.ts'
import { planTerminal, type TerminalPlan } from '../workspace/terminal-plan.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'
import { checkNotebook, loadNotebook, readNotebook } from './notebook-loading.ts'
import { originDirectory } from './origin.ts'

/** More panes than this cannot be read on one screen. */
const MAX_HOST_PANES = 64
/** The hosts take this share of the tab's width, and the notebook the rest. */
const HOSTS_SHARE = 0.6

/** Returns the machines that the `on` argument names. Throws a `Failure` if there are none, or too many for a tab. */
function hostsOf(context: ActionContext, on: readonly string[]): string[] {
  const hosts = readHosts(on, { cwd: originDirectory(context), isForSsh: true })
  if (hosts.length === 0) throw new Failure('there is no host to open')
  if (hosts.length > MAX_HOST_PANES) {
    throw new Failure(`a tab can show ${MAX_HOST_PANES} hosts, not ${hosts.length}; "wtx run --on" takes any number`)
  }
  return hosts
}

function planHostPane(context: ActionContext, host: string): TerminalPlan {
  const { env } = context.caller
  const request = { host, commandline: sshArgv(['--', host], env), tabTitle: host, suppressApplicationTitle: true }
  return planTerminal(context.settings, request, { cwd: originDirectory(context), env })
}

/** Tiles a tab's panes in the order in which they opened, for the share of the tab that the hosts will keep. */
function tilePanes(tab: Tab): Layout {
  const ids = tab.panes.map(({ id }) => id).sort((first, second) => first - second)
  return presetLayout('tiled', ids, { ...tab.area, cols: Math.round(tab.area.cols * HOSTS_SHARE) })
}

/** Opens a pane wherever there is most room. The caller then gives the tab its final layout. */
function addPaneTo(tab: Tab, factory: ContentFactory): Pane {
  const cellsOf = ({ rect }: Pane): number => rect.cols * rect.rows
  const [target] = tab.panes.toSorted((first, second) => cellsOf(second) - cellsOf(first))
  if (!target) throw new Failure('the tab was closed before all its hosts had opened')
  return tab.addPane(factory, { target, direction: target.roomiestSide, share: 0.5 })
}

/** Resolves when each of these panes has printed something, or after `SLOW_LOGIN_MS`. */
async function waitForLogins(panes: readonly Pane[]): Promise<void> {
  const signal = AbortSignal.timeout(SLOW_LOGIN_MS)
  await Promise.allSettled(panes.map(({ content }) => once(content.terminal!, 'output', { signal })))
}

export const openOnHostsAction = defineAction({
  name: 'openOnHosts',
  doc: 'Open a tab with an ssh pane for each host, and a notebook that sends to all of them in step.',
  args: {
    path: { type: text, required: true, doc: 'A file, a folder with a README, or an address.' },
    on: { type: listOf(text), required: true, doc: 'The hosts. `@FILE` reads one from each line of a file.' },
    printId: { type: boolean, doc: "Print the id of the notebook's pane." },
  },
  title: ({ path, on }) => `Open notebook ${path} on ${on.join(', ')}`,
  producesOutput: ({ printId }) => !!printId,
  check(context, args) {
    planHostPane(context, hostsOf(context, args.on)[0]!)
    return checkNotebook(context, args)
  },
  load: loadNotebook,
  async run(context, { path, on, printId }) {
    const [firstPlan, ...otherPlans] = hostsOf(context, on).map((host) => planHostPane(context, host))
    const loadedNotebook = await readNotebook(context, path)
    const origin = { cwd: originDirectory(context), env: context.caller.env }
    const tab = context.session.openTab((newTab) => newTab.addPane((pane) => new TerminalPane(pane, firstPlan!)))
    const hostPanes = [tab.focusedPane]
    for (const plan of otherPlans) {
      // The logins start in batches, because a jump host refuses connections when too many are logging in at once.
      if (hostPanes.length % MAX_PENDING_LOGINS === 0) await waitForLogins(hostPanes.slice(-MAX_PENDING_LOGINS))
      hostPanes.push(addPaneTo(tab, (pane) => new TerminalPane(pane, plan)))
      tab.layout = tilePanes(tab)
    }

    // The notebook comes last, so that no run can start while some hosts are still missing.
    const hosts = tilePanes(tab)
    const notebookPane = addPaneTo(tab, (pane) => new NotebookPane(pane, loadedNotebook, origin))
    tab.layout = { axis: 'cols', ratio: HOSTS_SHARE, first: hosts, second: notebookPane.id }
    context.goToPane(notebookPane)
    if (printId) context.caller.print(`%${notebookPane.id}\n`)
  },
})

/** The listings, each as a table or as JSON. */
import { chordNeeds, parseChord } from '../input/keys.ts'
import { commandJson } from '../settings/report.ts'
import { boolean } from '../settings/value-types.ts'
import { formatListing } from '../text/table.ts'
import { notebookOf } from '../workspace/notebook-pane.ts'
import type { Pane } from '../workspace/pane.ts'
import { terminalOf } from '../workspace/terminal-pane.ts'
import type { ActionContext } from './context.ts'
import { defineAction, type Action } from './define.ts'

export const jsonArg = { type: boolean, doc: 'As JSON.' } as const

interface Listing<T> {
  readonly what: string
  readonly aliases?: readonly string[]
  readonly doc: string
  readonly sessionless?: true
  readonly columns: readonly (keyof T & string)[]
  rows(context: ActionContext): T[]
}

function listing<T>({ what, aliases = [], doc, sessionless, columns, rows }: Listing<T>): Action {
  return defineAction({
    name: `list${what}`,
    title: `List ${what.toLowerCase()}`,
    doc,
    sessionless,
    args: { json: jsonArg },
    builtIns: {},
    cli: {
      names: [`list-${what.toLowerCase()}`, ...aliases],
      flags: { json: { doc: jsonArg.doc } },
      examples: [`list-${what.toLowerCase()} --json`],
    },
    answers: () => true,
    run: (context, { json }) => context.caller.print(formatListing(rows(context), columns, json)),
  })
}

const paneRow = (pane: Pane): Record<string, unknown> => {
  const { id, tab, index, content, rect, size, readOnly } = pane
  const { terminal } = content
  return {
    id: `%${id}`,
    tab: tab.index,
    index,
    type: content.type,
    title: content.title,
    profile: terminalOf(pane)?.profile.name ?? null,
    cwd: content.cwd,
    pid: terminal?.pid ?? null,
    left: rect.x,
    top: rect.y,
    ...size,
    active: tab.focused === pane,
    exitCode: terminal?.exit?.code ?? null,
    readOnly,
    file: notebookOf(pane)?.location ?? null,
  }
}

/** Known from the client that shows the session, or else guessed from the caller's variables. */
function hostHasExtendedKeys({ foundSession, services, caller }: ActionContext): boolean {
  const viewer =
    caller.viewer ??
    (caller.pane && services.viewers().find((each) => each.shows(foundSession ?? caller.pane!.session)))
  return viewer
    ? viewer.ports.host.extendedKeys
    : /kitty|ghostty|foot|alacritty|wezterm|iterm/i.test(`${caller.env.TERM} ${caller.env.TERM_PROGRAM}`)
}

export const listingActions = [
  listing({
    what: 'Sessions',
    aliases: ['ls'],
    doc: 'List the sessions.',
    sessionless: true,
    columns: ['id', 'name', 'tabs', 'clients', 'created'],
    rows: ({ workspace }) =>
      workspace.sessions
        .toSorted((a, b) => a.id - b.id)
        .map(({ id, name, tabs, clients, created, size }) => ({
          id,
          name,
          tabs: tabs.length,
          clients: clients.length,
          created: created.toISOString(),
          cols: size.cols,
          rows: size.rows,
        })),
  }),
  listing({
    what: 'Tabs',
    doc: "List the session's tabs.",
    columns: ['index', 'title', 'active', 'panes', 'zoomed'],
    rows: ({ session }) =>
      session.tabs.map((tab, index) => ({
        index,
        title: tab.title,
        active: tab === session.activeTab,
        panes: tab.recent.length,
        zoomed: tab.zoomed,
      })),
  }),
  listing({
    what: 'Panes',
    doc: 'List the panes of all its tabs.',
    columns: ['id', 'tab', 'index', 'type', 'cols', 'rows', 'active', 'exitCode', 'title', 'cwd'],
    rows: ({ session }) => session.tabs.flatMap((tab) => tab.recent.toSorted((a, b) => a.index - b.index)).map(paneRow),
  }),
  listing({
    what: 'Keys',
    doc: 'List the key bindings, and those that this terminal cannot send.',
    sessionless: true,
    columns: ['keys', 'title', 'note'],
    rows(context) {
      const extended = hostHasExtendedKeys(context)
      const { keymap } = context.settings
      return keymap.bindings.map((binding) => {
        const needs = keymap
          .label(binding)
          .split(' ')
          .map((chord) => chordNeeds(parseChord(chord)))
        const sendable = !needs.includes('impossible') && (extended || !needs.includes('extended'))
        const obstacle = needs.includes('impossible')
          ? 'no terminal can send this'
          : 'this terminal cannot send this: it needs extended keys'
        return {
          keys: binding.keys,
          command: commandJson(binding.command),
          title: context.services.catalog.title(binding.command),
          sendable,
          note: sendable ? '' : obstacle,
        }
      })
    },
  }),
]

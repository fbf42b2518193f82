/** The actions that list sessions, tabs, panes and keys, as a table or as JSON. Scripts rely on the rows' keys. */
import { requiredKeyProtocol, parseChord } from '../input/key-names.ts'
import { commandJson } from '../settings/report.ts'
import { boolean } from '../settings/value-types.ts'
import { foregroundJobNow } from '../terminal/foreground-job.ts'
import { formatListing } from '../text/table.ts'
import type { Pane, Session, Tab } from '../workspace/model.ts'
import { terminalOf } from '../workspace/terminal-pane.ts'
import type { ActionContext } from './context.ts'
import { capitalised, defineAction, type Action } from './define.ts'

export const jsonArg = { type: boolean, doc: 'Print JSON instead of a table.' } as const

/** Matches the `TERM` or `TERM_PROGRAM` of a terminal that can report keys such as Ctrl+Shift+T or Ctrl+Enter. */
const TERMINALS_WITH_EXTENDED_KEYS = /kitty|ghostty|foot|alacritty|wezterm|iterm/i

type ListedItem = Record<string, unknown>

interface Listing {
  /** What is listed. `tabs` gives the action `listTabs` and the command `list-tabs`. */
  readonly subject: string
  /** Other names for the command. */
  readonly aliases?: readonly string[]
  readonly doc: string
  /** The listing works when there is no session. */
  readonly sessionless?: true
  /** The keys that the table shows. JSON has every key of an item. */
  readonly columns: readonly string[]
  items(context: ActionContext): ListedItem[]
}

function listingAction({ subject, aliases = [], doc, sessionless, columns, items }: Listing): Action {
  return defineAction({
    name: `list${capitalised(subject)}`,
    title: `List ${subject}`,
    doc,
    sessionless,
    args: { json: jsonArg },
    // A listing adds no command to the palette.
    builtIns: {},
    cli: {
      names: [`list-${subject}`, ...aliases],
      flags: { json: { doc: jsonArg.doc } },
      examples: [`list-${subject} --json`],
    },
    producesOutput: () => true,
    run: (context, { json }) => context.caller.print(formatListing(items(context), columns, json)),
  })
}

function sessionItem(session: Session): ListedItem {
  return {
    id: session.id,
    name: session.name,
    tabs: session.tabs.length,
    clients: session.clients.length,
    created: session.created.toISOString(),
    cols: session.size.cols,
    rows: session.size.rows,
  }
}

function tabItem(tab: Tab): ListedItem {
  return {
    index: tab.index,
    title: tab.title,
    active: tab === tab.session.activeTab,
    // `panesByLastFocus` holds all the tab's panes, in the order of their last focus.
    panes: tab.panesByLastFocus.length,
    zoomed: tab.zoomed,
  }
}

/**
 * Returns the name of the program in a pane's foreground. Outside Linux, it returns the one that wtx last saw there,
 * because finding out afresh would mean waiting for another process.
 */
function foregroundProgramOf(pane: Pane): string | undefined {
  const content = terminalOf(pane)
  const pid = content?.terminal.pid
  return pid === undefined ? undefined : (foregroundJobNow(pid) ?? content?.foreground.job)?.name
}

/** Every pane has every key. A key that does not apply to the pane's type is null. */
function paneItem(pane: Pane): ListedItem {
  const { tab, content } = pane
  return {
    id: `%${pane.id}`,
    tab: tab.index,
    index: pane.index,
    type: content.type,
    title: content.title,
    command: foregroundProgramOf(pane) ?? null,
    profile: content.profile?.name ?? null,
    cwd: content.cwd,
    pid: content.terminal?.pid ?? null,
    left: pane.rect.x,
    top: pane.rect.y,
    cols: pane.size.cols,
    rows: pane.size.rows,
    active: tab.focusedPane === pane,
    exitCode: content.terminal?.exit?.isUnknown ? null : (content.terminal?.exit?.code ?? null),
    readOnly: pane.readOnly,
    floating: pane.floating !== undefined,
    hidden: pane.floating?.hidden ?? false,
    file: content.location ?? null,
  }
}

function keyItems(context: ActionContext): ListedItem[] {
  const hasExtendedKeys = hostHasExtendedKeys(context)
  const { keymap } = context.settings
  return keymap.bindings.map((binding) => {
    const obstacle = obstacleToSending(keymap.labelOf(binding), { hasExtendedKeys })
    return {
      keys: binding.keys,
      command: commandJson(binding.command),
      title: context.services.catalog.title(binding.command),
      sendable: obstacle === undefined,
      note: obstacle ?? '',
    }
  })
}

/** Says why the user's terminal cannot send a sequence of keys, such as `ctrl+b ctrl+enter`, if it cannot. */
function obstacleToSending(sequence: string, { hasExtendedKeys }: { hasExtendedKeys: boolean }): string | undefined {
  const needs = sequence.split(' ').map((chord) => requiredKeyProtocol(parseChord(chord)))
  if (needs.includes('impossible')) return 'no terminal can send this'
  if (needs.includes('extended') && !hasExtendedKeys) return 'this terminal cannot send this: it needs extended keys'
  return undefined
}

/**
 * Whether the user's terminal can send chords such as Ctrl+Enter. An attached client has asked its terminal. Outside
 * wtx, the answer is guessed from the environment.
 */
function hostHasExtendedKeys(context: ActionContext): boolean {
  const { caller } = context
  let viewer = caller.viewer
  if (!viewer && caller.pane) {
    const session = context.fallbackSession ?? caller.pane.session
    viewer = context.services.viewers().find((candidate) => candidate.shows(session))
  }
  if (viewer) return viewer.ports.host.extendedKeys
  return TERMINALS_WITH_EXTENDED_KEYS.test(`${caller.env.TERM} ${caller.env.TERM_PROGRAM}`)
}

export const listingActions = [
  listingAction({
    subject: 'sessions',
    aliases: ['ls'],
    doc: 'List the sessions.',
    sessionless: true,
    columns: ['id', 'name', 'tabs', 'clients', 'created'],
    items: ({ workspace }) => workspace.sessions.toSorted((a, b) => a.id - b.id).map(sessionItem),
  }),

  listingAction({
    subject: 'tabs',
    doc: "List the session's tabs.",
    columns: ['index', 'title', 'active', 'panes', 'zoomed'],
    items: ({ session }) => session.tabs.map(tabItem),
  }),

  listingAction({
    subject: 'panes',
    doc: "List the panes of all the session's tabs.",
    columns: ['id', 'tab', 'index', 'type', 'cols', 'rows', 'active', 'exitCode', 'title', 'cwd'],
    items: ({ session }) =>
      session.tabs.flatMap((tab) => tab.panes.toSorted((a, b) => a.index - b.index)).map(paneItem),
  }),

  listingAction({
    subject: 'keys',
    doc: 'List the key bindings, noting those that this terminal cannot send.',
    sessionless: true,
    columns: ['keys', 'title', 'note'],
    items: keyItems,
  }),
]

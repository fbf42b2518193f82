/** Panes and tabs as plain data, and back: for saved sessions, for reopening what was closed, and for `export-layout`. */
import { existsSync } from 'node:fs'
import { basename } from 'node:path'
import { causeOf } from '../base/errors.ts'
import { quoteWord } from '../base/shell-words.ts'
import { homeOf } from '../base/xdg.ts'
import { mapLeaves, type Layout } from '../layout/tree.ts'
import { openNotebook, type NotebookState, type Opened } from '../notebook/view/notebook.ts'
import { findProfile } from '../settings/profiles.ts'
import type { Settings } from '../settings/settings.ts'
import { argumentsOf } from '../terminal/processes.ts'
import type { Color } from '../text/style.ts'
import { visible } from '../text/visible.ts'
import { notebookOf, NotebookPane } from './notebook-pane.ts'
import type { ContentFactory, Pane } from './pane.ts'
import type { Session } from './session.ts'
import type { Tab } from './tab.ts'
import { SHELL_NAME, terminalOf, TerminalPane } from './terminal-pane.ts'
import { planTerminal, type Origin, type TerminalPlan, type TerminalRequest } from './terminal-plan.ts'
import type { Workspace } from './workspace.ts'

export interface PaneRecord {
  readonly index: number
  readonly type: string
  readonly cwd: string
  readonly readOnly?: boolean
  /** Of a terminal: how it was opened, and the command that its shell was running. */
  readonly request?: TerminalRequest
  readonly running?: string
  /** The name of the file that holds its text. */
  readonly history?: string
  /** Of a notebook. */
  readonly location?: string
  readonly notebook?: NotebookState
}

export interface TabRecord {
  readonly name?: string
  readonly color?: Color
  readonly zoomed?: boolean
  /** Its leaves are the panes' indexes. */
  readonly layout: Layout
  /** Most recently focused first. */
  readonly panes: readonly PaneRecord[]
}

function runningIn({ terminal, job }: TerminalPane): string | undefined {
  const process = job === undefined ? undefined : terminal.foreground()
  return process && (terminal.shell.current.text || argumentsOf(process.pid)?.map(quoteWord).join(' '))
}

export function describePane(pane: Pane): PaneRecord {
  const {
    index,
    readOnly,
    content: { type, cwd },
  } = pane
  const [terminal, notebook] = [terminalOf(pane), notebookOf(pane)]
  const base = { index, type, cwd, readOnly }
  if (!terminal) return { ...base, location: notebook?.location, notebook: notebook?.view.notebook.state }
  const { index: _, startingDirectory, ...request } = terminal.plan.request
  const named = request.profile !== undefined || !request.commandline
  return {
    ...base,
    running: runningIn(terminal) ?? (terminal.terminal.shell.finished ? undefined : terminal.offer),
    request: {
      ...request,
      profile: terminal.plan.lostProfile ?? (named ? terminal.profile.guid : undefined),
      colorScheme: terminal.colorScheme,
    },
  }
}

export function describeTab(tab: Tab): TabRecord {
  const layout = mapLeaves(tab.layout, (id) => tab.recent.find((pane) => pane.id === id)!.index)
  return { name: tab.name, color: tab.ownColor, zoomed: tab.zoomed, layout, panes: tab.recent.map(describePane) }
}

/** Whatever has gone since, a pane still opens, and says what is missing. */
function planAgain(
  settings: Settings,
  { request = {}, cwd }: PaneRecord,
  origin: Origin,
): { plan: TerminalPlan; note?: string } {
  const startingDirectory = [cwd, homeOf(origin.env), '/'].find((directory) => existsSync(directory))
  const profile = request.profile && findProfile(settings.profiles, request.profile) ? request.profile : undefined
  const lostProfile = profile || request.profile === settings.profileDefaults.guid ? undefined : request.profile
  const notes = [
    lostProfile && `its profile ${lostProfile} is not in the settings, so the default is used`,
    startingDirectory !== cwd && `${cwd} no longer exists`,
  ]
  const colorScheme = settings.schemes.has(request.colorScheme ?? '') ? request.colorScheme : undefined
  try {
    const plan = planTerminal(settings, { ...request, profile, colorScheme, startingDirectory }, origin)
    return { plan: { ...plan, lostProfile }, note: notes.filter(Boolean).join('; ') }
  } catch (error) {
    return {
      plan: { ...planTerminal(settings, { tabTitle: request.tabTitle, startingDirectory: '/' }, origin), lostProfile },
      note: causeOf(error),
    }
  }
}

async function openAgain({ surroundings: { renderer } }: Workspace, location: string): Promise<Opened> {
  try {
    return await openNotebook(renderer, location)
  } catch (error) {
    const source = { name: location, text: '', markdown: true }
    const file = location.startsWith('/')
      ? ({ path: location, text: '', stamp: 'unread', encoding: 'utf8', bom: false } as const)
      : undefined
    return {
      source: { ...source, file },
      colored: Promise.resolve(),
      page: {
        headings: [],
        blocks: [],
        commands: [],
        items: [{ kind: 'text', text: visible(causeOf(error)), line: 1 }],
      },
    }
  }
}

type HistoryReader = (name: string) => string | undefined

/** A shell starts at once. Any other program waits for Enter, so that nothing runs unasked. */
export async function revivePane(
  workspace: Workspace,
  settings: Settings,
  record: PaneRecord,
  origin: Origin,
  readHistory?: HistoryReader,
): Promise<ContentFactory> {
  const opened = record.location === undefined ? undefined : await openAgain(workspace, record.location)
  return (pane) => {
    pane.readOnly = record.readOnly ?? false
    if (opened) return new NotebookPane(pane, opened, origin, record.notebook)
    if (record.type === 'snippets') return workspace.surroundings.snippets(pane, record.cwd)
    const { plan, note } = planAgain(settings, record, origin)
    const [program, ...args] = plan.launch.argv
    const held = !SHELL_NAME.test(basename(program!)) || args.some((arg) => !/^(-[il]+|--[a-z-]+)$/.test(arg))
    const history =
      ((record.history && readHistory?.(record.history)) ?? '') + (note ? `\x1b[0;2m[${visible(note)}]\x1b[m\r\n` : '')
    return new TerminalPane(pane, plan, { history, held, offer: held ? undefined : record.running })
  }
}

/** Reads what the tab needs, and gives a way to open it in one step. */
export async function reviveTab(
  workspace: Workspace,
  settings: Settings,
  record: TabRecord,
  origin: Origin,
  readHistory?: HistoryReader,
): Promise<(session: Session) => Tab> {
  const factories = new Map<number, ContentFactory>()
  for (const pane of record.panes)
    factories.set(pane.index, await revivePane(workspace, settings, pane, origin, readHistory))
  return (session) =>
    session.openTab((tab) => {
      tab.name = record.name
      tab.ownColor = record.color
      tab.openPanes(record.layout, (index) => factories.get(index)!)
      for (const { index } of record.panes.toReversed()) tab.focus(tab.recent.find((pane) => pane.index === index)!)
      tab.zoomed = record.zoomed ?? false
    })
}

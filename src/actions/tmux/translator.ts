/** What the translation of a tmux command works with: targets, formats, and a way to run wtx's actions. */
import { Failure } from '../../base/errors.ts'
import { expandToText, type ExpandOptions, type FormatScope } from '../../format/expand.ts'
import { parseFormat } from '../../format/parse.ts'
import type { Command } from '../../settings/action-catalog.ts'
import type { SupportedCommand, SupportedName } from '../../tmux/support.ts'
import { formatScope } from '../../workspace/formats/variables.ts'
import type { Pane } from '../../workspace/model.ts'
import { paneNumber, panePosition } from '../../workspace/numbering.ts'
import type { Counting } from '../../workspace/renumbering.ts'
import { requireOpenPane } from '../../workspace/still-open.ts'
import type { ActionContext } from '../context.ts'
import { comesFromKey } from '../popup-focus.ts'
import { keptOptionAt } from './kept-options.ts'
import { activePaneOf, currentPaneOf, isPopup, sessionsOf, TargetFinder, type TargetKind } from './targets.ts'

/** Carries out one tmux command, by running wtx's actions. */
export type Translation = (tmux: Translator, command: SupportedCommand) => void | Promise<void>
export type Translations = Partial<Record<SupportedName, Translation>>

/** Returns a pane's id in the form that wtx's actions take as an argument, such as `%3`. */
export const idOf = (pane: Pane): string => `%${pane.id}`

const CLOSING_ACTIONS = new Set(['closePane', 'closeOtherPanes', 'closeTab', 'closeOtherTabs', 'closeWindow'])

/** The state that one line of tmux commands shares. The translations call it `tmux`. */
export class Translator {
  /** The exit code of the last shell command or popup that failed. As in tmux, the commands after it still run. */
  exitCode = 0
  /** The files that `source-file` is reading, the outermost first. */
  readonly openFiles: string[] = []
  /** Whether the line has sourced a file or split a pane. Such a line builds a layout, and was written for tmux. */
  numbersPanesByPosition = false
  /** Whether the line opens a short-lived pane that asks the user something. It gets the keyboard even from a popup. */
  opensPicker = false
  /** The targets that no longer name what they did when a question was asked. The answer's commands refuse them. */
  staleTargets: readonly { readonly target: string; readonly kind: TargetKind }[] = []

  constructor(
    readonly context: ActionContext,
    readonly translations: Readonly<Record<SupportedName, Translation>>,
  ) {}

  get hasSession(): boolean {
    return sessionsOf(this.context.workspace).length > 0
  }

  /**
   * The pane that a command with no target acts on. It is the pane that the command line last opened or selected. If
   * the line has done neither, it is the active pane of the caller's session, as in tmux, even when the caller runs in
   * another pane.
   */
  get current(): Pane {
    return requireOpenPane(this.currentOrClosed)
  }

  /** As `current`, but this may be a pane that has closed while a question about it was open. */
  private get currentOrClosed(): Pane {
    const { askedPane, currentPane } = this.context
    if (askedPane && askedPane === currentPane) return askedPane
    return this.focusedPopupOver(this.currentListedPane) ?? this.currentListedPane
  }

  /**
   * Returns the popup that takes the place of a window's active pane. A key means the pane that has the focus. A script
   * that runs inside a popup means the pane underneath, as in tmux.
   */
  private focusedPopupOver(pane: Pane): Pane | undefined {
    const { tab } = pane
    const meansPopup = comesFromKey(this.context.caller) && isPopup(tab.focusedPane)
    return meansPopup && pane === activePaneOf(tab) ? tab.focusedPane : undefined
  }

  /** The current pane among those that tmux's commands list, which leaves out popups. */
  private get currentListedPane(): Pane {
    const { currentPane, fallbackSession, workspace, caller } = this.context
    if (!this.hasSession) throw new Failure('no server running: wtx has no session')
    if (currentPane && !currentPane.closed && currentPane !== caller.pane) {
      return isPopup(currentPane) ? activePaneOf(currentPane.tab) : currentPane
    }
    // `fallbackSession` is the session that the line acts on. `sessionKey` is the name or id that the caller gave.
    if (!fallbackSession && caller.sessionKey !== undefined) throw workspace.noSessionFailure(caller.sessionKey)
    return currentPaneOf(fallbackSession?.activeTab ? fallbackSession : sessionsOf(workspace)[0]!)
  }

  /** Returns a pane's number: the one on the screen for a key or the palette, and tmux's own for a script. */
  readonly numberOf = (pane: Pane): number => (this.paneCounting === 'number' ? paneNumber(pane) : panePosition(pane))

  private get paneCounting(): Counting {
    return this.context.caller.viewer && !this.numbersPanesByPosition ? 'number' : 'position'
  }

  get targets(): TargetFinder {
    return new TargetFinder(this.context.workspace, this.currentOrClosed, {
      defaultPaneOf: (tab) => this.focusedPopupOver(activePaneOf(tab)) ?? activePaneOf(tab),
      numberOf: this.numberOf,
      paneCounting: this.paneCounting,
      guardNumber: this.context.guardNumber,
    })
  }

  /** Returns the pane that a target names. For a window or a session, that is its active pane. */
  find(target: string | undefined, kind: TargetKind): Pane {
    const pane = this.findEvenPopup(target, kind)
    const isNamedById = target?.endsWith(idOf(pane))
    if (kind === 'pane' && isPopup(pane) && !isNamedById && !comesFromKey(this.context.caller)) {
      throw new Failure(`can't find pane: the window has only a popup, ${idOf(pane)}`)
    }
    return pane
  }

  /** As `find`, for a command that does nothing to the pane itself. A window that has only a popup gives that popup. */
  findEvenPopup(target: string | undefined, kind: TargetKind): Pane {
    if (this.staleTargets.some((stale) => stale.target === target && stale.kind === kind)) {
      throw new Failure(`${kind} ${target} has closed or moved while the question was open`)
    }
    return this.targets.findPane(target ?? '', kind)
  }

  /**
   * Returns the active pane of the session that a client shows. With no `name`, it takes the caller's session if a
   * client shows that, and otherwise the first session that has a client.
   */
  findPaneOfClient(name: string | undefined): Pane {
    const attached = sessionsOf(this.context.workspace).filter(({ clients }) => clients.length > 0)
    if (name !== undefined) {
      const named = attached.map(currentPaneOf).find((pane) => this.expand('#{client_name}', pane) === name)
      if (!named) throw new Failure(`can't find client: ${name}`)
      return named
    }
    const { viewer, pane } = this.context.caller
    const callersSession = viewer?.activeSession ?? pane?.session
    const session = attached.find((each) => each === callersSession) ?? attached[0]
    if (!session) throw new Failure('no current client')
    return currentPaneOf(session)
  }

  /** Makes the line's later commands act on this pane, and leaves the focus where it is. */
  makeCurrent(pane: Pane): void {
    this.context.setCurrentPane(pane)
  }

  /**
   * Runs one of wtx's actions with `pane` as its current pane, and leaves the line's own current pane as it was.
   * Resolves to the pane at which the action ended, such as one that it opened, and to its exit code.
   */
  async run(pane: Pane | undefined, command: Command): Promise<{ endPane: Pane | undefined; exitCode: number }> {
    const { context } = this
    const { currentPane, fallbackSession, guardNumber, mayLeavePopup } = context
    // A pane that was asked about stays current when it has closed, unless the line itself closes it.
    const staysCurrent =
      currentPane === context.askedPane && (currentPane?.closed || !CLOSING_ACTIONS.has(command.action))
    context.currentPane = pane
    context.fallbackSession = pane?.session
    // Any index in the action comes from a target that has just been found, and not from the user.
    context.guardNumber = undefined
    // As in tmux, even `select-pane` changes only which pane is active under a popup.
    context.mayLeavePopup = this.opensPicker
    try {
      const { catalog } = context.services
      const parsed = catalog.parse(command)
      // `prepare` checks that the paths which the action uses respond, since one on a dead mount would stall the
      // daemon. An action that a key started skips that wait, because its pane must be open before the next key
      // arrives.
      if (!context.caller.viewer) await catalog.prepare(parsed, context)
      await context.run(parsed)
      return { endPane: context.currentPane, exitCode: context.exitCode }
    } finally {
      context.exitCode = 0
      context.currentPane = currentPane?.closed && !staysCurrent ? undefined : currentPane
      context.fallbackSession = fallbackSession
      context.guardNumber = guardNumber
      context.mayLeavePopup = mayLeavePopup
    }
  }

  /**
   * Returns the variables that a format can use at this pane, which include the tmux options that the user has set.
   * With no pane, there are no variables.
   */
  scopeAt(pane: Pane | undefined, numberOf = this.numberOf): FormatScope {
    if (!pane) return { lookUp: () => undefined }
    const scope = formatScope(pane, {
      pane_index: numberOf,
      // This variable is replaced, because tmux's commands do not count popups and hidden floating panes.
      pane_active: (each) => each === activePaneOf(each.tab),
    })
    return { ...scope, lookUp: (name) => scope.lookUp(name) ?? keptOptionAt(pane, name) }
  }

  expand(format: string, pane: Pane | undefined, options?: ExpandOptions): string {
    return expandToText(parseFormat(format), this.scopeAt(pane), options)
  }

  /** Expands a flag's value, if the flag was given. */
  expandFlag(value: string | undefined, pane: Pane | undefined): string | undefined {
    return value === undefined ? undefined : this.expand(value, pane)
  }

  printLines(lines: readonly string[]): void {
    if (lines.length > 0) this.context.caller.print(`${lines.join('\n')}\n`)
  }

  async runCommands(commands: readonly SupportedCommand[]): Promise<void> {
    for (const command of commands) await this.translations[command.name](this, command)
  }
}

/** Reads a flag's value, or an operand, that must be a whole number. `what` is its name in the error message. */
export function wholeNumber(text: string, what: string): number {
  if (!/^-?\d{1,9}$/.test(text)) throw new Failure(`${what} invalid: ${text}`)
  return Number(text)
}

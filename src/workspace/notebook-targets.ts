/** Which terminals a notebook's commands go to, and the panes that it opens for itself. */
import { Failure } from '../base/errors.ts'
import type { Choice, Dialogs } from '../input/dialogs.ts'
import type { PaneRequest } from '../notebook/run/background/pane-request.ts'
import type { Terminal } from '../terminal/terminal.ts'
import type { Pane } from './model.ts'
import { paneNumber, tabNumber } from './numbering.ts'
import { requireOpenPane } from './still-open.ts'
import { terminalOf, TerminalPane } from './terminal-pane.ts'
import { planWithProfile } from './terminal-plan.ts'

/**
 * Where a notebook's commands go.
 * - A list of panes: the user has chosen those.
 * - `recent`: to the tab's terminal that had the focus last.
 * - `default`: the user has not chosen. In a tab that `open --on` opened, they go to all its hosts. In any other tab,
 * this is the same as `recent`.
 */
type TargetChoice = 'default' | 'recent' | readonly Pane[]

/** A `TargetChoice` as plain data for a hand-over, with ids in place of panes. */
export type TargetChoiceState = 'default' | 'recent' | readonly number[]

const NEW_PANE_SHARE = 0.5

/** The panes that run background blocks, such as a server. Focusing one to read its log does not make it the target. */
export const backgroundPanes = new WeakSet<Pane>()

/** What has been chosen for each notebook, by its pane. */
const choices = new WeakMap<Pane, TargetChoice>()

export function describeTargetChoice(notebookPane: Pane): TargetChoiceState {
  const choice = choices.get(notebookPane) ?? 'default'
  return typeof choice === 'string' ? choice : choice.map(({ id }) => id)
}

export function restoreTargetChoice(notebookPane: Pane, state: TargetChoiceState): void {
  const { panes } = notebookPane.workspace
  choices.set(
    notebookPane,
    typeof state === 'string' ? state : state.flatMap((id) => panes.filter((pane) => pane.id === id)),
  )
}

/** The name that `open --on` was given for this pane's host. */
export const hostOfPane = (pane: Pane): string | undefined => terminalOf(pane)?.plan.request.host

/** Makes a pane's row in the picker of targets. */
const choiceOf = (pane: Pane): Choice<Pane> => ({
  label: `${tabNumber(pane.tab)}.${paneNumber(pane)} ${pane.content.title}`,
  detail: pane.content.cwd,
  value: pane,
})

export class NotebookTargets {
  constructor(private readonly notebookPane: Pane) {}

  /** The panes that commands go to now. If all the chosen ones have closed, that is the tab's terminal last focused. */
  get panes(): readonly Pane[] {
    const { choice } = this
    const { tab } = this.notebookPane
    if (typeof choice !== 'string' && choice.some(({ closed }) => !closed)) {
      return choice.filter(({ closed }) => !closed)
    }
    const hostPanes = choice === 'default' ? tab.panes.filter((pane) => hostOfPane(pane) !== undefined) : []
    if (hostPanes.length > 0) return hostPanes
    const shownPanes = tab.panesByLastFocus.filter(({ floating }) => !floating?.hidden)
    return shownPanes.filter((pane) => pane.content.terminal && !backgroundPanes.has(pane)).slice(0, 1)
  }

  paneOf(terminal: Terminal): Pane {
    const pane = this.findPane(terminal)
    if (!pane) throw new Failure('the pane that ran this command has closed')
    return pane
  }

  /**
   * What to call a terminal in messages: its host, `pane 2`, or `pane 1.2` in another tab. A closed one has no name.
   */
  nameOf(terminal: Terminal): string | undefined {
    const pane = this.findPane(terminal)
    if (!pane) return undefined
    const tabPrefix = pane.tab === this.notebookPane.tab ? '' : `${tabNumber(pane.tab)}.`
    return hostOfPane(pane) ?? `pane ${tabPrefix}${paneNumber(pane)}`
  }

  goTo(terminal: Terminal): void {
    const pane = this.paneOf(terminal)
    pane.session.revealPane(pane)
  }

  async choose(user: Dialogs): Promise<void> {
    const { session, tab } = this.notebookPane
    const inOtherTabs = session.panes.filter((pane) => pane.tab !== tab)
    const terminals = [...tab.panes, ...inOtherTabs].filter(({ content }) => content.terminal)
    const chosen = await user.pick<Pane | 'recent' | 'several'>({
      title: 'Send commands to',
      items: [
        ...terminals.map(choiceOf),
        { label: 'The terminal last focused', value: 'recent' },
        { label: 'Several terminals, in step…', value: 'several', disabled: terminals.length < 2 },
      ],
    })
    if (chosen === 'several') this.choice = (await this.chooseSeveral(terminals, user)) ?? this.choice
    else if (chosen) this.choice = chosen === 'recent' ? chosen : [requireOpenPane(chosen)]
    session.redraw()
  }

  /**
   * Opens a terminal beside this one, and leaves the focus where it is. With `block`, it runs that background block.
   * Without, it runs the same program as this one, and becomes the notebook's target.
   */
  openBeside(terminal: Terminal, { cwd, env, block }: PaneRequest): Terminal {
    const target = this.paneOf(terminal)
    const { tab, session } = target
    const { profile, plan: targetPlan } = terminalOf(target)!
    // `appendCommandLine` says that `commandline` goes after the profile's own, instead of replacing it.
    const { commandline, appendCommandLine } = targetPlan.request
    const program = block ? { commandline: block.argv, tabTitle: block.title } : { commandline, appendCommandLine }
    const plan = planWithProfile(session.settings, profile, { ...program, startingDirectory: cwd }, { cwd, env })
    // The target's shell may have changed a variable that the profile sets, so the shell's values win.
    const launch = { ...plan.launch, env: { ...plan.launch.env, ...env } }

    const { focusedPane } = tab
    const placement = { target, direction: target.roomiestSide, share: NEW_PANE_SHARE }
    const opened = tab.addPane((pane) => new TerminalPane(pane, { ...plan, launch }), placement)
    tab.focus(focusedPane)
    opened.unvisited = true
    if (block) backgroundPanes.add(opened)
    else this.choice = [opened]
    return opened.content.terminal!
  }

  private get choice(): TargetChoice {
    return choices.get(this.notebookPane) ?? 'default'
  }

  private set choice(choice: TargetChoice) {
    choices.set(this.notebookPane, choice)
    this.notebookPane.workspace.emit('paneState', this.notebookPane)
  }

  private findPane(terminal: Terminal): Pane | undefined {
    return this.notebookPane.workspace.panes.find(({ content }) => content.terminal === terminal)
  }

  /** Each choice ticks a terminal or takes its tick away. Resolves to nothing if the user gives up. */
  private async chooseSeveral(terminals: readonly Pane[], user: Dialogs): Promise<Pane[] | undefined> {
    const ticked = new Set(this.panes)
    let selected = 0
    for (;;) {
      const items = terminals.map((pane) => ({ ...choiceOf(pane), icon: ticked.has(pane) ? '☑' : '☐' }))
      const done = { label: 'Done', value: 'done', disabled: ticked.size === 0 } as const
      const title = 'Send commands to each of'
      const chosen = await user.pick<Pane | 'done'>({ title, items: [...items, done], selected })
      if (chosen === undefined) return undefined
      if (chosen === 'done') return terminals.filter((pane) => ticked.has(pane)).map(requireOpenPane)
      if (!ticked.delete(chosen)) ticked.add(chosen)
      selected = terminals.indexOf(chosen)
    }
  }
}

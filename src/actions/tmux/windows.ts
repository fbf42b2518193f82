/** tmux's commands on windows, which are wtx's tabs. */
import { Failure } from '../../base/errors.ts'
import type { TmuxFlags } from '../../tmux/arguments.ts'
import { lastTabOf, noteTabVisits } from '../../workspace/last-visited.ts'
import type { Pane, Session, Tab } from '../../workspace/model.ts'
import { keptOptionAt } from './kept-options.ts'
import { newWindowNumber } from './opening.ts'
import { activePaneOf, stepFrom } from './targets.ts'
import { idOf, type Translations, type Translator } from './translator.ts'

/** As in tmux, `last` is the one that was used before the current one, and not the final one. */
type Neighbour = 'next' | 'previous' | 'last'

async function selectWindow(tmux: Translator, tab: Tab): Promise<void> {
  await tmux.run(tab.focusedPane, { action: 'focusPane', pane: idOf(tab.focusedPane) })
  // The line's later commands act on the tab's active pane. Unlike the focused pane, that is never a popup.
  tmux.makeCurrent(activePaneOf(tab))
}

function selectNeighbour(tmux: Translator, session: Session, which: Neighbour): Promise<void> {
  const { tabs, activeTab } = session
  const tab = which === 'last' ? lastTabOf(session) : stepFrom(tabs, activeTab!, which === 'next' ? 1 : -1)
  if (!tab || tab === activeTab) throw new Failure(`no ${which} window`)
  return selectWindow(tmux, tab)
}

/** Reads the flags `-n`, `-p` and `-l`. */
function neighbourOf(flags: TmuxFlags): Neighbour | undefined {
  if ('n' in flags) return 'next'
  if ('p' in flags) return 'previous'
  return 'l' in flags ? 'last' : undefined
}

async function selectLayout(tmux: Translator, pane: Pane, layout: string): Promise<void> {
  const isMainOnTop = layout.startsWith('main-h')
  // This is the value that the user has given with `set-option`, if any.
  const mainSize = keptOptionAt(pane, isMainOnTop ? 'main-pane-height' : 'main-pane-width')
  await tmux.run(pane, { action: 'selectLayout', layout, mainSize: layout.startsWith('main-') ? mainSize : undefined })
}

export const windowTranslations = {
  'select-window'(tmux, { flags }) {
    const { tab, session } = tmux.find(flags.t, 'window')
    const togglesBack = 'T' in flags && tab === session.activeTab
    const neighbour = togglesBack ? 'last' : neighbourOf(flags)
    return neighbour ? selectNeighbour(tmux, session, neighbour) : selectWindow(tmux, tab)
  },
  'next-window': (tmux, { flags }) => selectNeighbour(tmux, tmux.find(flags.t, 'session').session, 'next'),
  'previous-window': (tmux, { flags }) => selectNeighbour(tmux, tmux.find(flags.t, 'session').session, 'previous'),
  'last-window': (tmux, { flags }) => selectNeighbour(tmux, tmux.find(flags.t, 'session').session, 'last'),

  async 'rename-window'(tmux, { flags, operands }) {
    const pane = tmux.find(flags.t, 'window')
    await tmux.run(pane, { action: 'renameTab', title: tmux.expand(operands[0]!, pane) })
  },

  async 'kill-window'(tmux, { flags }) {
    await tmux.run(tmux.find(flags.t, 'window'), { action: 'a' in flags ? 'closeOtherTabs' : 'closeTab' })
  },

  async 'swap-window'(tmux, { flags }) {
    const source = tmux.find(flags.s, 'window')
    const { tab: destination, session } = tmux.find(flags.t, 'window')
    if (source.session !== session) throw new Failure('swap-window: wtx swaps only the windows of one session')
    const shownIndex = session.activeTab!.index
    const restoreVisits = noteTabVisits(session)
    await tmux.run(source, { action: 'moveTab', swapWith: destination.index })
    // In tmux, a visit belongs to the window's number, so the two windows swap their visits too.
    restoreVisits()
    // Without -d, the session keeps showing the same window number, even though another window may have that number
    // now.
    await selectWindow(tmux, 'd' in flags ? source.tab : session.tabs[shownIndex]!)
  },

  async 'move-window'(tmux, { flags }) {
    const pane = tmux.find(flags.s, 'window')
    // The target gives a session, and perhaps a window number, which need not be in use.
    const { session, number: asked } = tmux.targets.findSlot(flags.t ?? '')
    const number = newWindowNumber(session, asked, flags)
    const shown = session.activeTab!
    if (session !== pane.session) await tmux.run(pane, { action: 'moveTab', window: session.name })
    await tmux.run(pane, { action: 'moveTab', number })
    await selectWindow(tmux, 'd' in flags ? shown : pane.tab)
    if ('d' in flags && pane.tab !== shown) pane.tab.unvisited = true
  },

  async 'select-layout'(tmux, { flags, operands }) {
    const pane = tmux.find(flags.t, 'pane')
    // With no layout named, `same` applies the tab's last named layout again.
    if ('E' in flags) await tmux.run(pane, { action: 'evenOutPanes' })
    else await selectLayout(tmux, pane, neighbourOf(flags) ?? operands[0] ?? 'same')
  },
  'next-layout': (tmux, { flags }) => selectLayout(tmux, tmux.find(flags.t, 'window'), 'next'),
  'previous-layout': (tmux, { flags }) => selectLayout(tmux, tmux.find(flags.t, 'window'), 'previous'),
} satisfies Translations

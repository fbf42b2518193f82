/**
 * tmux's commands on panes that are already open. A tmux window is a wtx tab. Each window has an active pane, while
 * the current pane is the one that the line's next command acts on. `flags.t` names a target, and `flags.s` a source.
 */
import { Failure } from '../../base/errors.ts'
import type { Direction } from '../../layout/tree.ts'
import type { TmuxFlags } from '../../tmux/arguments.ts'
import { lastPaneOf, noteTabVisits } from '../../workspace/last-visited.ts'
import type { Pane } from '../../workspace/model.ts'
import { paneNumber } from '../../workspace/numbering.ts'
import { neighbourWithWrap } from '../directions.ts'
import { endZoom, lengthOf, printIfAsked, splitSideOf } from './opening.ts'
import { activePaneOf, isPopup, panesOf, stepFrom } from './targets.ts'
import { idOf, wholeNumber, type Translations, type Translator } from './translator.ts'

const DIRECTION_BY_FLAG = { L: 'left', R: 'right', U: 'up', D: 'down' } as const

function directionOf(flags: TmuxFlags): Direction | undefined {
  return Object.entries(DIRECTION_BY_FLAG).find(([letter]) => letter in flags)?.[1]
}

/** Makes a pane its window's active one. Unlike wtx's own `focus-pane`, this does not show the window. */
async function selectPane(tmux: Translator, pane: Pane, flags: TmuxFlags = {}): Promise<void> {
  // `-Z` keeps the window zoomed. `keepTab` leaves the session showing the tab that it shows now.
  const keepsZoom = 'Z' in flags && pane.tab.zoomed
  await tmux.run(pane, { action: 'focusPane', pane: idOf(pane), keepTab: true })
  if (keepsZoom && !pane.tab.zoomed) await tmux.run(pane, { action: 'togglePaneZoom' })
  tmux.makeCurrent(pane)
}

/** Ends the zoom before a pane leaves its tab. A floating pane leaves the zoom, and the focus under it, as they are. */
async function endZoomFor(tmux: Translator, pane: Pane): Promise<void> {
  if (!pane.floating) await endZoom(tmux, pane.tab)
}

function selectLastPane(tmux: Translator, { tab }: Pane, flags: TmuxFlags): Promise<void> {
  // As in tmux, a window with just two panes needs no last pane, since only the other one can be meant.
  const others = panesOf(tab).filter((other) => other !== activePaneOf(tab))
  const pane = others.length === 1 ? others[0] : lastPaneOf(tab)
  if (!pane) throw new Failure('no last pane')
  return selectPane(tmux, pane, flags)
}

/** Matches a target that ends in a pane's number, such as `2` or `work:1.2`, and captures that number. */
const PANE_NUMBER_TARGET = /(?:^|\.)(\d+)$/

/**
 * Throws if a target's number finds one pane by position, while a client shows that number on another pane. The command
 * may come from a script, or from a user who read the number off the screen, and wtx cannot tell which.
 */
function refuseMisleadingNumber(target: string | undefined, pane: Pane): void {
  const { tab, session } = pane
  const number = PANE_NUMBER_TARGET.exec(target ?? '')?.[1]
  const isShown = session.clients.length > 0 && session.activeTab === tab
  if (number === undefined || !isShown) return
  const labelled = tab.visiblePanes.find((other) => paneNumber(other) === Number(number))
  if (!labelled || labelled === pane) return
  const meanings = `${idOf(labelled)} on the screen, but ${idOf(pane)} by position`
  throw new Failure(`pane ${number} is ${meanings}: give one of these ids after -t`)
}

export const paneTranslations = {
  async 'select-pane'(tmux, { flags }) {
    const target = tmux.find(flags.t, 'pane')
    if ('l' in flags) return selectLastPane(tmux, target, flags)
    const direction = directionOf(flags)
    const pane = direction ? neighbourWithWrap(target, direction) : target
    if (!pane) return
    // `-d` disables the pane's input, and `-e` enables it.
    if ('d' in flags || 'e' in flags) {
      await tmux.run(pane, { action: 'd' in flags ? 'enableReadOnlyMode' : 'disableReadOnlyMode' })
    } else {
      await selectPane(tmux, pane, flags)
    }
  },

  'last-pane': (tmux, { flags }) => selectLastPane(tmux, tmux.find(flags.t, 'window'), flags),

  async 'resize-pane'(tmux, { flags, operands: [adjustment = '1'] }) {
    const pane = tmux.find(flags.t, 'pane')
    if ('Z' in flags) {
      // If the window is zoomed, this ends the zoom, whichever tiled pane is named.
      if (pane.tab.zoomed && !pane.floating) await endZoom(tmux, pane.tab)
      else await tmux.run(pane, { action: 'togglePaneZoom' })
      return
    }
    const direction = directionOf(flags)
    if ('x' in flags || 'y' in flags) {
      await tmux.run(pane, {
        action: 'resizePane',
        width: lengthOf(flags.x, 'width'),
        height: lengthOf(flags.y, 'height'),
      })
    }
    if (direction)
      await tmux.run(pane, { action: 'resizePane', direction, cells: wholeNumber(adjustment, 'adjustment') })
  },

  async 'swap-pane'(tmux, { flags }) {
    const destination = tmux.find(flags.t, 'pane')
    // `-D` swaps with the next pane of the window, and `-U` with the previous one.
    const isByOrder = 'D' in flags || 'U' in flags
    const step = 'D' in flags ? 1 : -1
    const source = isByOrder ? stepFrom(destination.tab.tiledPanes, destination, step) : tmux.find(flags.s, 'pane')
    if (!source || source === destination) return

    const isInOneWindow = source.tab === destination.tab
    const wasDestinationActive = destination === activePaneOf(destination.tab)
    await tmux.run(destination, { action: 'swapPane', with: idOf(source) })
    const activate = (pane: Pane): Promise<unknown> =>
      tmux.run(pane, { action: 'focusPane', pane: idOf(pane), keepTab: true })
    // Without `-d`, each of the two panes ends up active, or the destination if they share a window.
    if (!('d' in flags)) {
      if (!isInOneWindow) await activate(source)
      await activate(destination)
    } else if (isInOneWindow && wasDestinationActive) {
      await activate(source)
    }
  },

  async 'kill-pane'(tmux, { flags }) {
    const pane = tmux.find(flags.t, 'pane')
    refuseMisleadingNumber(flags.t, pane)
    // `-a` closes all the window's panes but this one.
    if ('a' in flags && isPopup(pane)) throw new Failure('kill-pane -a in a popup would close every pane under it')
    await endZoomFor(tmux, pane)
    await tmux.run(pane, 'a' in flags ? { action: 'closeOtherPanes', keepPopups: true } : { action: 'closePane' })
  },

  async 'break-pane'(tmux, { flags }) {
    const pane = tmux.find(flags.s, 'pane')
    await endZoomFor(tmux, pane)
    await tmux.run(pane, { action: 'breakPane', noFocus: 'd' in flags })
    if (flags.n !== undefined) await tmux.run(pane, { action: 'renameTab', title: flags.n })
    if (!('d' in flags)) tmux.makeCurrent(pane)
    // With `-P`, this prints a line about the pane.
    printIfAsked(tmux, flags, pane)
  },

  async 'join-pane'(tmux, { flags }) {
    const pane = tmux.find(flags.s, 'pane')
    const beside = idOf(tmux.find(flags.t, 'pane'))
    await endZoomFor(tmux, pane)
    await tmux.run(pane, { action: 'joinPane', beside, split: splitSideOf(flags), noFocus: 'd' in flags })
    if (!('d' in flags)) tmux.makeCurrent(pane)
  },

  async 'rotate-window'(tmux, { flags }) {
    const { tab, session } = tmux.find(flags.t, 'window')
    const shown = session.activeTab!
    const restoreVisits = noteTabVisits(session)
    await tmux.run(activePaneOf(tab), { action: 'rotatePanes', direction: 'D' in flags ? 'down' : 'up' })
    // `rotatePanes` switches to the tab, which tmux's command does not do, so go back to the tab that was shown before.
    restoreVisits()
    if (tab === shown) tmux.makeCurrent(activePaneOf(tab))
  },

  async 'clear-history'(tmux, { flags }) {
    await tmux.run(tmux.find(flags.t, 'pane'), { action: 'clearBuffer', clear: 'scrollback' })
  },

  async 'display-panes'(tmux) {
    await tmux.run(tmux.findPaneOfClient(undefined), { action: 'displayPanes' })
  },
} satisfies Translations

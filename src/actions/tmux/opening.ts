/** tmux's commands that open a session, a window, a pane or a popup. */
import { Failure } from '../../base/errors.ts'
import { cellsOf, parseLength, type Length } from '../../layout/length.ts'
import type { Direction } from '../../layout/tree.ts'
import { loginShell } from '../../terminal/launch.ts'
import { clamp } from '../../text/geometry.ts'
import { GIVEN_TWICE, type TmuxCommand, type TmuxFlags } from '../../tmux/arguments.ts'
import type { Pane, Session, Tab } from '../../workspace/model.ts'
import { firstFreeTabIndex, firstTabNumber, tabNumber } from '../../workspace/numbering.ts'
import type { JsonArgs } from '../define.ts'
import { MAX_SESSION_CELLS, MAX_SPLIT_SHARE, MIN_SPLIT_SHARE } from '../opening.ts'
import { keptOptionsOf, type OptionOwner } from './kept-options.ts'
import { requireScreen, sessionNameOf, showSession } from './sessions.ts'
import { activePaneOf, currentPaneOf, isPopup, sessionsOf } from './targets.ts'
import { idOf, wholeNumber, type Translations, type Translator } from './translator.ts'

/** What `-P` prints if there is no `-F`. */
const NEW_SESSION_FORMAT = '#{session_name}:'
const NEW_PANE_FORMAT = '#{session_name}:#{window_index}.#{pane_index}'

const DEFAULT_POPUP_LENGTH = '50%'

/** Matches a word that means the same to a shell as it does as a program's name. */
const PLAIN_PROGRAM_NAME = /^[\w./+-]+$/

/**
 * Returns the `commandline` for a new pane. As in tmux, a single operand is a shell command, and several operands are a
 * program with its arguments.
 */
function commandlineOf({ context }: Translator, operands: readonly string[]): readonly string[] | undefined {
  const [first = ''] = operands
  if (operands.length > 1) return operands
  if (first === '') return undefined
  // wtx's actions already pass an operand with spaces to the shell, and a plain program name needs no shell. Both are
  // left as they are, so that the pane is named after the program. Any other operand, such as `a;b`, gets a shell here.
  const canPassAsItIs = /\s/.test(first) || PLAIN_PROGRAM_NAME.test(first)
  return canPassAsItIs ? operands : [loginShell(context.caller.env), '-c', first]
}

/**
 * Returns the arguments that every new pane gets. `from` is the pane at which `-c` is expanded. `remain-on-exit` is
 * looked up in each of `owners` in turn, and then among the global options.
 */
function newPaneArgs(
  tmux: Translator,
  { flags, operands }: TmuxCommand,
  from: Pane | undefined,
  owners: readonly OptionOwner[] = [],
): JsonArgs {
  const values = [...owners, tmux.context.workspace].map((owner) => keptOptionsOf(owner).get('remain-on-exit'))
  const remainOnExit = values.find(Boolean)
  return {
    commandline: commandlineOf(tmux, operands),
    startingDirectory: tmux.expandFlag(flags.c, from) || undefined,
    // This turns the values of `remain-on-exit` into wtx's. `graceful` closes the pane only if its program succeeds.
    closeOnExit: { on: 'never', failed: 'graceful' }[remainOnExit ?? 'off'] ?? 'always',
    noFocus: true,
  }
}

/** With `-P`, prints a line about the new pane, in the format of `-F`. */
export function printIfAsked(tmux: Translator, flags: TmuxFlags, pane: Pane, defaultFormat = NEW_PANE_FORMAT): void {
  if ('P' in flags) tmux.printLines([tmux.expand(flags.F ?? defaultFormat, pane)])
}

export async function endZoom(tmux: Translator, tab: Tab): Promise<void> {
  if (tab.zoomed) await tmux.run(tab.visiblePanes[0], { action: 'togglePaneZoom' })
}

/** Reads a flag's length, in cells or percent. `what` names the flag's meaning in the error, such as `width`. */
export function lengthOf(text: string | undefined, what: string): Length | undefined {
  if (text === undefined) return undefined
  const length = parseLength(text)
  if (length === undefined) throw new Failure(`${what} invalid: ${text}`)
  return length
}

/** Returns the side for the new pane. `-h` splits side by side, and `-b` puts the new pane before the old one. */
export function splitSideOf(flags: TmuxFlags): Direction {
  if ('h' in flags) return 'b' in flags ? 'left' : 'right'
  return 'b' in flags ? 'up' : 'down'
}

/** Returns the new pane's share of the `availableCells` that it divides with the old one. */
function splitShareOf({ l, p }: TmuxFlags, availableCells: number): number | undefined {
  const size = lengthOf(l ?? (p === undefined ? undefined : `${p}%`), 'size')
  if (size === undefined) return undefined
  // tmux counts the divider's one cell in the space that a percentage refers to.
  return clamp(cellsOf(size, availableCells + 1) / availableCells, MIN_SPLIT_SHARE, MAX_SPLIT_SHARE)
}

/**
 * Returns the number that a new window gets. Throws if `asked` is in use, unless `-k` replaces that window, or `-a` or
 * `-b` inserts the new one beside it.
 */
export function newWindowNumber(session: Session, asked: number | undefined, flags: TmuxFlags): number {
  if ('a' in flags || 'b' in flags) return (asked ?? tabNumber(session.activeTab!)) + Number('a' in flags)
  if (asked === undefined) return firstTabNumber(session) + firstFreeTabIndex(session)
  const first = firstTabNumber(session)
  if (asked < first) throw new Failure(`the numbers start at ${first}, so there is no ${asked}`)
  const isTaken = session.tabs.some((tab) => tabNumber(tab) === asked)
  if (isTaken && !('k' in flags)) throw new Failure(`index ${asked} in use`)
  return asked
}

/**
 * Returns the popup's left column, or nothing to centre it. `-x` is a column, `C` or `W` for the centre, `R` for the
 * right edge of the screen, or `P` for the left edge of the pane.
 */
function popupLeft(x: string, { rect, session }: Pane): number | undefined {
  if (x === 'C' || x === 'W') return undefined
  if (x === 'R') return session.area.cols
  return x === 'P' ? rect.x : Math.max(0, wholeNumber(x, '-x'))
}

/**
 * Returns the popup's top row, or nothing to centre it. `-y` is the row just below the popup, `C` for the centre, `P`
 * for the lower edge of the pane, or `S` or `W` for next to the tab bar.
 */
function popupTop(y: string, rows: number, { rect, session: { area } }: Pane): number | undefined {
  if (y === 'C') return undefined
  if (y === 'S' || y === 'W') return area.y > 0 ? 0 : area.rows
  const rowBelow = y === 'P' ? rect.y + rect.rows : wholeNumber(y, '-y')
  return Math.max(0, rowBelow - rows - area.y)
}

/** With `-E` a popup closes when its program exits, and with `-EE` only if the program succeeds. */
function popupCloseOnExit({ E }: TmuxFlags): string {
  if (E === undefined) return 'never'
  return E === GIVEN_TWICE ? 'graceful' : 'always'
}

export const openingTranslations = {
  async 'new-session'(tmux, command) {
    const { flags } = command
    const from = tmux.hasSession ? tmux.current : undefined
    const name = flags.s === undefined ? undefined : sessionNameOf(tmux.expand(flags.s, from))
    const existing = sessionsOf(tmux.context.workspace).find((session) => session.name === name)
    if (existing && !('A' in flags)) throw new Failure(`duplicate session: ${name}`)
    if (existing && 'd' in flags) return tmux.makeCurrent(currentPaneOf(existing))
    if (existing) return showSession(tmux, existing, { detachOthers: 'D' in flags })

    if (!('d' in flags)) requireScreen(tmux)
    const screenSize = 'd' in flags ? undefined : tmux.context.caller.ownTerminalSize
    const { launchMode, alwaysShowTabs } = tmux.context.settings.globals
    // `-y` is the height of the window, and a session's height includes the tab bar.
    const tabBarRows = Number(alwaysShowTabs && !/focus/i.test(launchMode))
    const withTabBar = (rows: number): number => (rows < MAX_SESSION_CELLS ? rows + tabBarRows : rows)
    // wtx's actions call a session a window, as Windows Terminal does. `endPane` is the pane that the action opened.
    const { endPane } = await tmux.run(undefined, {
      action: 'newWindow',
      ...newPaneArgs(tmux, command, from),
      name,
      cols: flags.x === undefined ? screenSize?.cols : wholeNumber(flags.x, 'width'),
      rows: flags.y === undefined ? screenSize?.rows : withTabBar(wholeNumber(flags.y, 'height')),
    })
    const pane = endPane!
    if (flags.n !== undefined) await tmux.run(pane, { action: 'renameTab', title: tmux.expand(flags.n, from) })
    // A `launchMode` such as `focus` or `maximizedFocus` starts the session in focus mode, which hides the tab bar.
    if (/focus/i.test(pane.session.settings.globals.launchMode))
      await tmux.run(pane, { action: 'setFocusMode', isFocusMode: true })
    tmux.makeCurrent(pane)
    printIfAsked(tmux, flags, pane, NEW_SESSION_FORMAT)
    if (!('d' in flags)) await showSession(tmux, pane.session)
  },

  async 'new-window'(tmux, command) {
    const { flags } = command
    const { session, number: asked } = tmux.targets.findSlot(flags.t ?? '')
    const number = newWindowNumber(session, asked, flags)
    const replaces = 'k' in flags && !('a' in flags || 'b' in flags)
    const replaced = replaces ? session.tabs.find((tab) => tabNumber(tab) === number) : undefined
    const from = currentPaneOf(session)
    const title = tmux.expandFlag(flags.n, from)

    const { endPane } = await tmux.run(from, { action: 'newTab', ...newPaneArgs(tmux, command, from) })
    const pane = endPane!
    if (replaced) await tmux.run(replaced.focusedPane, { action: 'closeTab' })
    await tmux.run(pane, { action: 'moveTab', number })
    if (title !== undefined) await tmux.run(pane, { action: 'renameTab', title })
    if (!('d' in flags)) {
      await tmux.run(pane, { action: 'focusPane', pane: idOf(pane) })
      tmux.makeCurrent(pane)
    }
    printIfAsked(tmux, flags, pane)
  },

  async 'split-window'(tmux, command) {
    const { flags } = command
    const target = tmux.find(flags.t, 'pane')
    const { tab } = target
    const paneArgs = newPaneArgs(tmux, command, target, [tab])
    // The zoom ends first, so that a size in cells is a share of the pane's real size.
    await endZoom(tmux, tab)
    // A popup cannot be split, so the pane under it gives up the space.
    const { rect } = isPopup(target) ? activePaneOf(tab) : target
    const space = 'f' in flags ? tab.area : rect
    // A tab's first split takes a row for the panes' titles.
    const rows = space.rows - Number(!tab.showsPaneTitles)

    const { endPane } = await tmux.run(target, {
      action: 'splitPane',
      ...paneArgs,
      split: splitSideOf(flags),
      // The divider takes one cell of the space.
      size: splitShareOf(flags, ('h' in flags ? space.cols : rows) - 1),
      spansTab: 'f' in flags,
    })
    // A line that splits a pane was written for tmux, so its later commands number panes as tmux does.
    tmux.numbersPanesByPosition = true
    const pane = endPane!
    if (!('d' in flags)) {
      await tmux.run(pane, { action: 'focusPane', pane: idOf(pane), keepTab: true })
      tmux.makeCurrent(pane)
    }
    printIfAsked(tmux, flags, pane)
  },

  async 'display-popup'(tmux, { flags, operands }) {
    const target = flags.c === undefined ? tmux.findEvenPopup(flags.t, 'pane') : tmux.findPaneOfClient(flags.c)
    const { session } = target
    if ('C' in flags) {
      // A popup in a tab that is not shown is not on the client's screen, so it stays.
      for (const popup of session.activeTab!.panes.filter(isPopup)) await tmux.run(popup, { action: 'closePane' })
      return
    }

    const height = lengthOf(flags.h, 'height') ?? DEFAULT_POPUP_LENGTH
    const { exitCode } = await tmux.run(currentPaneOf(session), {
      action: 'popup',
      commandline: commandlineOf(tmux, operands),
      startingDirectory: tmux.expandFlag(flags.d, target) || undefined,
      tabTitle: tmux.expandFlag(flags.T, target),
      width: lengthOf(flags.w, 'width') ?? DEFAULT_POPUP_LENGTH,
      height,
      left: popupLeft(tmux.expand(flags.x ?? 'C', target), target),
      top: popupTop(tmux.expand(flags.y ?? 'C', target), cellsOf(height, session.area.rows), target),
      borderless: 'B' in flags,
      closeOnExit: popupCloseOnExit(flags),
      wait: true,
    })
    if (exitCode !== 0) tmux.exitCode = exitCode
  },
} satisfies Translations

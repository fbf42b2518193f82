/**
 * Writes a session as the commands that rebuild it, for `export-layout`. For example:
 *
 *     new-tab -d /srv
 *     split-pane -t 0 -V -s 0.4 -d /var/log
 *     focus-pane -t 0
 *     focus-tab -t 0
 */
import { quotePrintably } from '../base/shell-words.ts'
import type { Floating } from '../layout/floating.ts'
import { isLeaf, leavesOf, removeLeaf, type Layout, type Split } from '../layout/tree.ts'
import { findProfile } from '../settings/profiles.ts'
import type { Settings } from '../settings/settings.ts'
import { clamp } from '../text/geometry.ts'
import { hexOf } from '../text/style.ts'
import type { Session } from '../workspace/model.ts'
import { describeTab } from '../workspace/saved/describe-and-revive.ts'
import type { PaneRecord, TabRecord } from '../workspace/saved/records.ts'
import type { TerminalRequest } from '../workspace/terminal-plan.ts'
import { MAX_SPLIT_SHARE, MIN_SPLIT_SHARE } from './opening.ts'

const SHARE_DECIMALS = 6

/** The `split-pane` flags that put the new pane after, or before, the pane that is split. `cols` is side by side. */
const SIDE_FLAGS = {
  cols: { after: ['-V'], before: ['--split', 'left'] },
  rows: { after: ['-H'], before: ['--split', 'up'] },
}

/** One `split-pane` command. Its panes are named by the indexes that they have in the running session. */
interface SplitCommand {
  readonly targetIndex: number
  readonly newIndex: number
  /** The flags that give the new pane's side and share. */
  readonly flags: readonly string[]
}

export function layoutFile({ tabs, settings, activeTab }: Session): string {
  const commands = tabs.flatMap((tab) => tabCommands(describeTab(tab), settings))
  commands.push(['focus-tab', '-t', String(activeTab!.index)])
  const lines = commands.map((words) => words.map(quotePrintably).join(' '))
  return ['# Open it with: wtx -f FILE', ...lines, ''].join('\n')
}

/** Returns the commands that rebuild one tab, each as a list of words. A `TabRecord` is the tab as a save holds it. */
function tabCommands({ name, color, zoomed, layout, panes }: TabRecord, settings: Settings): string[][] {
  const floatingIndexes = panes.flatMap(({ index, floating }) => (floating ? index : [])).sort((a, b) => a - b)
  // `base` is the layout without the floating panes. If every pane floats, one of them stays in it, to open the tab.
  const base = floatingIndexes.reduce((rest, index) => removeLeaf(rest, index) ?? rest, layout)
  const firstIndex = oldestPaneIn(base)
  const splits = splitCommandsOf(base)
  // The rebuilt tab numbers its panes in the order in which they open, which may differ from their present indexes.
  const openingOrder = [
    firstIndex,
    ...splits.map((split) => split.newIndex),
    ...floatingIndexes.filter((index) => index !== firstIndex),
  ]
  const targetFlag = (index: number): string[] => ['-t', String(openingOrder.indexOf(index))]
  const paneAt = (index: number): PaneRecord => panes.find((pane) => pane.index === index)!

  const commands = [['new-tab', ...contentWords(paneAt(firstIndex), settings)]]
  for (const { targetIndex, newIndex, flags } of splits) {
    commands.push(['split-pane', ...targetFlag(targetIndex), ...flags, ...contentWords(paneAt(newIndex), settings)])
  }
  for (const index of floatingIndexes) {
    if (index !== firstIndex) commands.push(['split-pane', ...contentWords(paneAt(index), settings)])
    commands.push(['float-pane', ...targetFlag(index), ...floatFlagsOf(paneAt(index).floating!)])
  }
  if (name !== undefined) commands.push(['rename-tab', '--', name])
  if (color !== undefined) commands.push(['action', JSON.stringify({ action: 'setTabColor', color: hexOf(color) })])
  for (const index of openingOrder) {
    if (paneAt(index).readOnly) commands.push(['focus-pane', ...targetFlag(index)], ['action', 'enableReadOnlyMode'])
  }
  // The record lists the panes by how recently they had the focus. If a floating pane has the focus over a zoomed pane,
  // the zoomed pane is therefore the first tiled one in the list.
  const isZoomCovered = zoomed && panes[0]!.floating
  if (isZoomCovered) commands.push(['zoom-pane', ...targetFlag(panes.find(({ floating }) => !floating)!.index)])
  if (panes.length > 1) commands.push(['focus-pane', ...targetFlag(panes[0]!.index)])
  if (zoomed && !isZoomCovered) commands.push(['zoom-pane'])
  return commands
}

/** Returns the `float-pane` flags that give a floating pane its size, position and border. */
function floatFlagsOf({ width, height, left, top, borderless }: Floating): string[] {
  const words = ['--size', `${width},${height}`]
  if ((left ?? top) !== undefined) words.push('--position', `${left ?? ''},${top ?? ''}`)
  return borderless ? [...words, '--borderless'] : words
}

/** Panes are numbered as they arrive, so the oldest has the lowest index. */
function oldestPaneIn(layout: Layout): number {
  return Math.min(...leavesOf(layout))
}

/**
 * Returns a command for each split of the tree. A split has to come before the splits inside it. Where there is a
 * choice, the one that opens the oldest pane goes first, so that panes keep their indexes as far as they can.
 */
function splitCommandsOf(layout: Layout): SplitCommand[] {
  const commands: SplitCommand[] = []
  const ready: { split: Split; command: SplitCommand }[] = []
  const addIfSplit = (node: Layout): void => {
    if (!isLeaf(node)) ready.push({ split: node, command: commandFor(node) })
  }

  addIfSplit(layout)
  while (ready.length > 0) {
    ready.sort((a, b) => a.command.newIndex - b.command.newIndex)
    const { split, command } = ready.shift()!
    commands.push(command)
    addIfSplit(split.first)
    addIfSplit(split.second)
  }
  return commands
}

/**
 * Returns the command that makes a split. Each half of the split starts out as the oldest pane in it. Of these two
 * panes, the older is the one that gets split, and the younger is the new pane.
 */
function commandFor({ axis, ratio, first, second }: Split): SplitCommand {
  const oldestInFirst = oldestPaneIn(first)
  const oldestInSecond = oldestPaneIn(second)
  const isSecondHalfNew = oldestInFirst < oldestInSecond
  const sideFlags = isSecondHalfNew ? SIDE_FLAGS[axis].after : SIDE_FLAGS[axis].before
  // `ratio` is the first half's share of the space, and `-s` takes the new pane's.
  const share = clamp(isSecondHalfNew ? 1 - ratio : ratio, MIN_SPLIT_SHARE, MAX_SPLIT_SHARE)
  const roundedShare = Number(share.toFixed(SHARE_DECIMALS))
  return {
    targetIndex: Math.min(oldestInFirst, oldestInSecond),
    newIndex: Math.max(oldestInFirst, oldestInSecond),
    flags: [...sideFlags, '-s', String(roundedShare)],
  }
}

/** Returns the words of a `new-tab` or `split-pane` command that say what the pane holds. */
function contentWords({ type, cwd, location, request = {} }: PaneRecord, settings: Settings): string[] {
  if (type === 'terminal') return terminalWords(request, cwd, settings)
  return location ? ['--type', type, '--path', location] : ['--type', type]
}

function terminalWords(request: TerminalRequest, cwd: string, settings: Settings): string[] {
  const words: string[] = []
  const profile = profileFlagValue(request, settings)
  if (profile !== undefined) words.push('-p', profile)
  words.push('-d', cwd)
  if (request.tabTitle !== undefined) words.push('--title', request.tabTitle)
  if (request.tabColor !== undefined) words.push('--tabColor', hexOf(request.tabColor))
  if (request.colorScheme !== undefined) words.push('--colorScheme', request.colorScheme)
  if (request.elevate) words.push('--elevated')
  if (request.appendCommandLine) words.push('--appendCommandLine')
  if (request.suppressApplicationTitle) words.push('--suppressApplicationTitle')
  if (request.suppressApplicationTitle === false) words.push('--useApplicationTitle')
  if (request.commandline) words.push('--', ...request.commandline)
  return words
}

/** Returns the value for `-p`: the profile's name, or its GUID if that name would find another profile first. */
function profileFlagValue(request: TerminalRequest, { profiles, defaultProfile }: Settings): string | undefined {
  const profile = findProfile(profiles, request.profile ?? '')
  if (!profile) return undefined
  // The default profile needs no flag, unless there is a command: wtx would then pick the profile that fits it.
  if (profile.guid === defaultProfile.guid && !request.commandline) return undefined
  return findProfile(profiles, profile.name) === profile ? profile.name : profile.guid
}

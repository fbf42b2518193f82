/** A session as the commands that build it. */
import { quoteWord } from '../base/shell-words.ts'
import { isLeaf, leavesOf, type Layout } from '../layout/tree.ts'
import { findProfile } from '../settings/profiles.ts'
import type { Settings } from '../settings/settings.ts'
import { clamp } from '../text/geometry.ts'
import { hexOf } from '../text/style.ts'
import { describeTab, type PaneRecord, type TabRecord } from '../workspace/records.ts'
import type { Session } from '../workspace/session.ts'

function paneWords(
  { type, cwd, location, request = {} }: PaneRecord,
  { profiles, defaultProfile }: Settings,
): string[] {
  if (type !== 'terminal') return ['--type', type, ...(location ? ['--path', location] : [])]
  const profile = findProfile(profiles, request.profile ?? '')
  const byName = profile && findProfile(profiles, profile.name) === profile
  const { tabTitle, tabColor, colorScheme, suppressApplicationTitle, commandline } = request
  const valued = {
    '-p': profile?.guid === defaultProfile.guid && !commandline ? undefined : byName ? profile.name : profile?.guid,
    '-d': cwd,
    '--title': tabTitle,
    '--tabColor': tabColor === undefined ? undefined : hexOf(tabColor),
    '--colorScheme': colorScheme,
  }
  const switches = {
    '--elevated': request.elevate,
    '--appendCommandLine': request.appendCommandLine,
    '--suppressApplicationTitle': suppressApplicationTitle,
    '--useApplicationTitle': suppressApplicationTitle === false,
  }
  return [
    ...Object.entries(valued).flatMap(([flag, value]) => (value === undefined ? [] : [flag, value])),
    ...Object.entries(switches).flatMap(([flag, given]) => (given ? flag : [])),
    ...(commandline ? ['--', ...commandline] : []),
  ]
}

interface Split {
  /** Panes, by their present indexes. */
  readonly target: number
  readonly added: number
  readonly words: readonly string[]
  readonly parts: readonly Layout[]
}

/** Of a split's two parts, the one with the oldest pane was there first, and the other's oldest was split off it. */
function splitOf(layout: Layout): Split[] {
  if (isLeaf(layout)) return []
  const parts = [layout.first, layout.second]
  const [first, second] = parts.map((part) => Math.min(...leavesOf(part))) as [number, number]
  const forward = first < second
  const backwardSide = ['--split', layout.axis === 'cols' ? 'left' : 'up']
  const side = forward ? [layout.axis === 'cols' ? '-V' : '-H'] : backwardSide
  const share = Number(clamp(forward ? 1 - layout.ratio : layout.ratio, 0.01, 0.99).toFixed(6))
  return [
    { target: Math.min(first, second), added: Math.max(first, second), words: [...side, '-s', String(share)], parts },
  ]
}

/** Each split comes before those inside it. Otherwise the oldest pane comes first, so that indexes stay where they can. */
function splitsInOrder(layout: Layout): Split[] {
  const ordered: Split[] = []
  for (const ready = splitOf(layout); ready.length > 0;) {
    const next = ready.sort((a, b) => b.added - a.added).pop()!
    ordered.push(next)
    ready.push(...next.parts.flatMap(splitOf))
  }
  return ordered
}

function tabCommands({ name, color, zoomed, layout, panes }: TabRecord, settings: Settings): string[][] {
  const splits = splitsInOrder(layout)
  const created = [Math.min(...leavesOf(layout)), ...splits.map(({ added }) => added)]
  const rank = (index: number): number => created.indexOf(index)
  const inOrder = panes.toSorted((a, b) => rank(a.index) - rank(b.index))
  return [
    ['new-tab', ...paneWords(inOrder[0]!, settings)],
    ...splits.map(({ target, added, words }) => [
      'split-pane',
      '-t',
      String(rank(target)),
      ...words,
      ...paneWords(inOrder[rank(added)]!, settings),
    ]),
    ...(name === undefined ? [] : [['rename-tab', '--', name]]),
    ...(color === undefined ? [] : [['action', JSON.stringify({ action: 'setTabColor', color: hexOf(color) })]]),
    ...inOrder.flatMap(({ readOnly }, at) =>
      readOnly
        ? [
            ['focus-pane', '-t', String(at)],
            ['action', 'enableReadOnlyMode'],
          ]
        : [],
    ),
    ...(panes.length > 1 ? [['focus-pane', '-t', String(rank(panes[0]!.index))]] : []),
    ...(zoomed ? [['zoom-pane']] : []),
  ]
}

export function layoutFile({ tabs, settings, activeTab }: Session): string {
  const commands = [
    ...tabs.flatMap((tab) => tabCommands(describeTab(tab), settings)),
    ['focus-tab', '-t', String(activeTab!.index)],
  ]
  return `# Open it with: wtx -f FILE\n${commands.map((words) => `${words.map(quoteWord).join(' ')}\n`).join('')}`
}

/** The actions that open panes: in a new tab, beside another pane, or in a new session. */
import { UsageError } from '../base/errors.ts'
import { boolean, integer, oneOf, text, valueType } from '../settings/value-types.ts'
import type { ContentFactory, Pane } from '../workspace/model.ts'
import type { ActionContext } from './context.ts'
import { closedIn, reopenLastClosed } from '../workspace/saved/closed.ts'
import { requireOpenPane } from '../workspace/still-open.ts'
import { defineAction, numbered } from './define.ts'
import { checkNewPane, openPane } from './new-pane.ts'
import {
  newPaneArgs,
  newPaneArgsFromFlags,
  newPaneFlags,
  PLAIN_TERMINAL,
  titleWithDetails,
  type NewPaneArgs,
} from './new-pane-args.ts'
import { loadNotebook } from './notebook-loading.ts'
import { paneArg, paneFlag } from './targets.ts'

/** The smallest and the largest share of a pane's space that `split-pane` gives to the new pane. */
export const MIN_SPLIT_SHARE = 0.01
export const MAX_SPLIT_SHARE = 0.99
const DEFAULT_SPLIT_SHARE = 0.5

const SPLIT_SIDES = ['up', 'down', 'left', 'right'] as const

export const MAX_SESSION_CELLS = 1000
/** The type of a session's width or height, in cells. */
const sessionDimension = integer({ min: 2, max: MAX_SESSION_CELLS })

const shareType = valueType(
  { expected: 'a number between 0 and 1', schema: { type: 'number', exclusiveMinimum: 0, exclusiveMaximum: 1 } },
  (raw) => (typeof raw === 'number' && raw > 0 && raw < 1 ? raw : undefined),
)

/** Opens a pane in a new tab. If `duplicated` is given, the new pane takes that pane's profile and directory. */
function openTab(context: ActionContext, args: NewPaneArgs, duplicated?: Pane): Promise<void> {
  const placeInNewTab = (createContent: ContentFactory): Pane =>
    context.session.openTab((tab) => tab.addPane(createContent), args).focusedPane
  return openPane(context, args, placeInNewTab, duplicated)
}

/** Returns the new pane's share of the space, which `split-pane` takes as a fraction (`-s`) or a percentage (`-%`). */
function shareFromFlags({ size, percent }: { size?: number; percent?: number }): number | undefined {
  const isOutOfRange = (share: number): boolean => share < MIN_SPLIT_SHARE || share > MAX_SPLIT_SHARE
  if (percent !== undefined) {
    if (size !== undefined) throw new UsageError('-% and -s cannot be given together')
    if (isOutOfRange(percent / 100)) throw new UsageError(`-% takes a number from 1 to 99, not ${percent}`)
    return percent / 100
  }
  if (size !== undefined && isOutOfRange(size)) {
    throw new UsageError(`-s takes a share from ${MIN_SPLIT_SHARE} to ${MAX_SPLIT_SHARE}, not ${size}`)
  }
  return size
}

/** Returns the side that the new pane takes. `-V` and `-H` are named after the border that they draw. */
function sideFromFlags(flags: { vertical?: true; horizontal?: true; split?: string }): string | undefined {
  if (flags.vertical) return 'right'
  if (flags.horizontal) return 'down'
  return flags.split
}

export const openingActions = [
  defineAction({
    name: 'newTab',
    doc: 'Open a tab.',
    args: newPaneArgs,
    // `newTabProfile0` to `newTabProfile8` each open the profile with that index.
    aliases: numbered('newTabProfile'),
    builtIns: { OpenNewTab: {}, ...numbered('OpenNewTabProfile') },
    title: (args) => titleWithDetails('New tab', args),
    cli: {
      names: ['new-tab', 'nt'],
      opensSession: true,
      // With `trailing`, the words after the first operand are the program's, even if they look like flags.
      trailing: true,
      operands: '[PROGRAM...]',
      flags: newPaneFlags,
      toArgs: newPaneArgsFromFlags,
      examples: ['new-tab -d /var/log less syslog', 'new-tab --title build make \\; split-pane'],
    },
    producesOutput: ({ printId }) => printId === true,
    check: checkNewPane,
    load: loadNotebook,
    run: (context, args) => openTab(context, args),
  }),

  defineAction({
    name: 'splitPane',
    doc: 'Open a pane beside another.',
    args: {
      ...newPaneArgs,
      split: {
        type: oneOf(['auto', ...SPLIT_SIDES], { vertical: 'right', horizontal: 'down', automatic: 'auto' }),
        default: 'auto',
        doc: 'Which side the new pane takes. `auto` means `right` if the pane has at least twice as many columns as rows, and `down` otherwise.',
      },
      size: { type: shareType, default: DEFAULT_SPLIT_SHARE, doc: "The new pane's share of the space." },
      spansTab: {
        type: boolean,
        doc: "Give the new pane the tab's full height or width, and not just that of the pane that is split.",
      },
      splitMode: {
        type: oneOf(['manual', 'duplicate']),
        default: 'manual',
        doc: '`duplicate` takes the profile and directory of the pane that is split.',
      },
      pane: paneArg,
    },
    aliases: { splitHorizontal: { split: 'down' }, splitVertical: { split: 'right' } },
    builtIns: {
      SplitPaneRight: { split: 'right' },
      SplitPaneDown: { split: 'down' },
      SplitPaneLeft: { split: 'left' },
      SplitPaneUp: { split: 'up' },
      DuplicatePaneAuto: { splitMode: 'duplicate' },
      DuplicatePaneDown: { split: 'down', splitMode: 'duplicate' },
      DuplicatePaneRight: { split: 'right', splitMode: 'duplicate' },
      OpenSnippetsPane: { type: 'snippets' },
    },
    title(args) {
      let title = args.splitMode === 'duplicate' ? 'Duplicate pane' : 'Split pane'
      if (args.pane) title += ` ${args.pane.written}`
      if (args.split !== 'auto') title += ` ${args.split}`
      if (args.size !== DEFAULT_SPLIT_SHARE) title += `, ${Math.round(args.size * 100)}%`
      return titleWithDetails(title, args)
    },
    cli: {
      names: ['split-pane', 'sp'],
      opensSession: true,
      trailing: true,
      operands: '[PROGRAM...]',
      flags: {
        horizontal: { short: 'H', doc: 'Put the new pane below.' },
        vertical: { short: 'V', doc: 'Put the new pane on the right.' },
        percent: { short: '%', value: 'N', numeric: true, doc: "The new pane's share in percent, from 1 to 99." },
        size: { short: 's', value: 'SHARE', numeric: true, doc: "The new pane's share, from 0.01 to 0.99." },
        duplicate: { short: 'D', doc: "Take the split pane's profile and directory." },
        pane: paneFlag,
        // Help only names a `rare` flag, and the reference describes it.
        split: { rare: true, value: 'SIDE', completes: SPLIT_SIDES, doc: 'Which side the new pane takes.' },
        ...newPaneFlags,
      },
      toArgs(flags, programWords, warn) {
        const size = shareFromFlags(flags)
        return {
          ...newPaneArgsFromFlags(flags, programWords, warn),
          size,
          pane: flags.pane,
          split: sideFromFlags(flags),
          splitMode: flags.duplicate ? 'duplicate' : undefined,
        }
      },
      examples: ['split-pane -H -% 30 top', 'split-pane -t 1 -D -P'],
    },
    producesOutput: ({ printId }) => printId === true,
    check(context, args) {
      // A plain duplicate names nothing that could be missing, and the pane that it copies may not have opened yet.
      const isPlainDuplicate = args.splitMode === 'duplicate' && !args.commandline && !args.startingDirectory
      return isPlainDuplicate ? undefined : checkNewPane(context, args)
    },
    load: loadNotebook,
    run(context, { split, size, splitMode, spansTab, pane, ...contentArgs }) {
      const requestedTarget = context.paneAt(pane)
      if (contentArgs.type === 'snippets') {
        // A tab needs only one list of snippets.
        const existing = requestedTarget.tab.panesByLastFocus.find(({ content }) => content.type === 'snippets')
        if (existing) return context.goToPane(existing)
      }

      const placeBesideTarget = (createContent: ContentFactory): Pane => {
        // The target may have closed while a notebook was being chosen or read.
        const target = requireOpenPane(requestedTarget)
        // The zoom ends first, so that the side is chosen by the target's real shape.
        target.tab.zoomed = false
        const direction = split === 'auto' ? target.roomiestSide : split
        return target.tab.addPane(createContent, { target, direction, share: size, spansTab }, contentArgs)
      }
      const duplicated = splitMode === 'duplicate' ? requestedTarget : undefined
      return openPane(context, contentArgs, placeBesideTarget, duplicated)
    },
  }),

  defineAction({
    name: 'duplicateTab',
    doc: "Open a tab with the current pane's profile and directory.",
    title: 'Duplicate tab',
    run: (context) => openTab(context, PLAIN_TERMINAL, context.pane),
  }),

  defineAction({
    name: 'newWindow',
    doc: 'Open a new session, and show it.',
    args: {
      ...newPaneArgs,
      name: { type: text, doc: "The session's name." },
      cols: {
        type: sessionDimension,
        doc: "The session's width until a client attaches. By default that of the current session.",
      },
      rows: {
        type: sessionDimension,
        doc: "The session's height until a client attaches. By default that of the current session.",
      },
    },
    builtIns: { OpenNewWindow: {} },
    title: (args) => titleWithDetails('New session', args),
    check: (context, args) => checkNewPane(context, args),
    load: (context, args) => loadNotebook(context, args),
    async run(context, { name, cols, rows, ...args }) {
      const { workspace, settings } = context
      const hasSession = context.fallbackSession?.activeTab !== undefined
      const viewers = hasSession ? context.viewers : []
      const { initialCols, initialRows } = settings.globals
      const usualSize = hasSession ? context.session.size : { cols: initialCols, rows: initialRows }
      const size = { cols: cols ?? usualSize.cols, rows: rows ?? usualSize.rows }
      const placeInNewSession = (createContent: ContentFactory): Pane => {
        const newSession = workspace.openSession({ name, size }, (tab) => tab.addPane(createContent))
        return newSession.activeTab!.focusedPane
      }
      await openPane(context, args, placeInNewSession)
      if (args.noFocus) return
      // The new pane is now the current one, so `context.session` is the new session.
      const viewer = context.caller.viewer ?? viewers[0]
      viewer?.switchTo(context.session)
    },
  }),

  defineAction({
    name: 'restoreLastClosed',
    doc: 'Reopen the pane or tab that a key or command last closed. Its program starts afresh.',
    title: 'Reopen the last closed pane or tab',
    applies: ({ session }) => closedIn(session).length > 0,
    async run(context) {
      const pane = await reopenLastClosed(context.session, context.caller)
      if (pane) context.goToPane(pane)
    },
  }),
]

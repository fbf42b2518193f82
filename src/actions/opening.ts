/** The actions that open panes. */
import { UsageError } from '../base/errors.ts'
import { oneOf, valueType } from '../settings/value-types.ts'
import type { Pane } from '../workspace/pane.ts'
import type { ActionContext } from './context.ts'
import { defineAction, series } from './define.ts'
import {
  checkPane,
  loadNotebook,
  titleDetails,
  openPane,
  paneArgs,
  paneArgsFrom,
  paneFlags,
  type PaneArgs,
} from './new-pane.ts'
import { paneArg, paneFlag } from './targets.ts'

function openTab(context: ActionContext, args: PaneArgs, duplicated?: Pane): Promise<void> {
  return openPane(context, args, (create) => context.session.openTab((tab) => tab.add(create)).focused, duplicated)
}

const share = valueType(
  { expected: 'a number between 0 and 1', schema: { type: 'number', exclusiveMinimum: 0, exclusiveMaximum: 1 } },
  (raw) => (typeof raw === 'number' && raw > 0 && raw < 1 ? raw : undefined),
)

const SIDES = ['up', 'down', 'left', 'right'] as const

export const openingActions = [
  defineAction({
    name: 'newTab',
    doc: 'Open a tab.',
    args: paneArgs,
    aliases: series(9, (index) => [`newTabProfile${index}`, { index }]),
    builtIns: { OpenNewTab: {}, ...series(9, (index) => [`OpenNewTabProfile${index}`, { index }]) },
    title: (args) => `New tab${titleDetails(args)}`,
    cli: {
      names: ['new-tab', 'nt'],
      opens: true,
      trailing: true,
      operands: '[PROGRAM...]',
      flags: paneFlags,
      toArgs: paneArgsFrom,
      examples: ['new-tab -d /var/log less syslog', 'new-tab --title build make \\; split-pane'],
    },
    answers: ({ printId }) => !!printId,
    check: checkPane,
    load: loadNotebook,
    run: (context, args) => openTab(context, args),
  }),

  defineAction({
    name: 'splitPane',
    doc: 'Open a pane beside another.',
    args: {
      ...paneArgs,
      split: {
        type: oneOf(['auto', ...SIDES], { vertical: 'right', horizontal: 'down', automatic: 'auto' }),
        default: 'auto',
        doc: 'Which side the new pane takes. `auto` is right when columns are at least twice the rows, else down.',
      },
      size: { type: share, default: 0.5, doc: "The new pane's share of the space." },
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
    title: (args) =>
      `${args.splitMode === 'duplicate' ? 'Duplicate' : 'Split'} pane${args.pane ? ` ${args.pane.written}` : ''}${args.split === 'auto' ? '' : ` ${args.split}`}${args.size === 0.5 ? '' : `, ${Math.round(args.size * 100)}%`}${titleDetails(args)}`,
    cli: {
      names: ['split-pane', 'sp'],
      opens: true,
      trailing: true,
      operands: '[PROGRAM...]',
      flags: {
        horizontal: { short: 'H', doc: 'One above the other.' },
        vertical: { short: 'V', doc: 'Side by side.' },
        percent: { short: '%', value: 'N', numeric: true, doc: "The new pane's share, from 1 to 99." },
        size: { short: 's', value: 'SHARE', numeric: true, doc: 'The same, from 0.01 to 0.99.' },
        duplicate: { short: 'D', doc: "Take the split pane's profile and directory." },
        pane: paneFlag,
        split: { rare: true, value: 'SIDE', completes: SIDES, doc: 'Which side the new pane takes.' },
        ...paneFlags,
      },
      toArgs(flags, words, warn) {
        const {
          percent,
          size = percent === undefined ? undefined : percent / 100,
          pane,
          vertical,
          horizontal,
          split,
          duplicate,
        } = flags
        if (percent !== undefined && flags.size !== undefined)
          throw new UsageError('-% and -s cannot be given together')
        if (size !== undefined && (size < 0.01 || size > 0.99))
          throw new UsageError(
            percent === undefined
              ? `-s takes a share from 0.01 to 0.99, not ${size}`
              : `-% takes a number from 1 to 99, not ${percent}`,
          )
        return {
          ...paneArgsFrom(flags, words, warn),
          size,
          pane,
          split: vertical ? 'right' : horizontal ? 'down' : split,
          splitMode: duplicate && 'duplicate',
        }
      },
      examples: ['split-pane -H -% 30 top', 'split-pane -t 1 -D -P'],
    },
    answers: ({ printId }) => !!printId,
    check: (context, args) =>
      args.splitMode === 'duplicate' && !args.commandline && !args.startingDirectory
        ? undefined
        : checkPane(context, args),
    load: loadNotebook,
    run(context, { split, size, splitMode, pane, ...args }) {
      const target = context.paneAt(pane)
      const open = target.tab.recent.find(({ content }) => args.type === 'snippets' && content.type === 'snippets')
      if (open) return context.reach(open)
      const place = (create: Parameters<typeof target.tab.add>[0]): Pane => {
        const beside = target.closed ? context.tab.focused : target
        beside.tab.zoomed = false
        const direction = split === 'auto' ? beside.roomiestSide : split
        return beside.tab.add(create, { target: beside, direction, share: size })
      }
      return openPane(context, args, place, splitMode === 'duplicate' ? target : undefined)
    },
  }),

  defineAction({
    name: 'duplicateTab',
    doc: "Open a tab with the current pane's profile and directory.",
    title: 'Duplicate tab',
    run: (context) => openTab(context, { type: 'terminal' } as PaneArgs, context.pane),
  }),

  defineAction({
    name: 'newWindow',
    doc: 'Open a new session, and show it.',
    args: paneArgs,
    builtIns: { OpenNewWindow: {} },
    title: (args) => `New session${titleDetails(args)}`,
    check: checkPane,
    load: loadNotebook,
    async run(context, args) {
      const { session, workspace, viewers } = context
      await openPane(
        context,
        args,
        (create) => workspace.open({ size: session.size }, (tab) => tab.add(create)).activeTab!.focused,
      )
      ;(context.caller.viewer ?? viewers[0])?.switchTo(context.session)
    },
  }),

  defineAction({
    name: 'restoreLastClosed',
    doc: 'Open the pane or tab that was last closed by a key or command again, with a new program.',
    title: 'Reopen the last closed pane or tab',
    applies: ({ session }) => session.reopeners.length > 0,
    async run(context) {
      const reopen = context.session.reopeners.pop()
      if (reopen) context.reach(await reopen(context.caller))
    },
  }),
]

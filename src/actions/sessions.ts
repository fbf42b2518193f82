/** The actions on whole sessions, and on the daemon. */
import { Failure, UsageError } from '../base/errors.ts'
import { boolean, oneOf, text } from '../settings/value-types.ts'
import { formatListing } from '../text/table.ts'
import type { Session } from '../workspace/session.ts'
import { confirmClosing } from './closing.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'
import { layoutFile } from './layout-file.ts'
import { jsonArg } from './listings.ts'

const sessionArg = { type: text, doc: 'The session, by name or id. By default the current one.' } as const
const sessionForm = {
  operands: '[SESSION]',
  completes: 'session',
  flags: { session: { short: 't', aliases: ['target'], value: 'SESSION', completes: 'session', doc: sessionArg.doc } },
  toArgs: (flags: { session?: string }, [session = flags.session]: string[]) => ({ session }),
} as const

const chosen = (context: ActionContext, key: string | undefined): Session =>
  key === undefined ? context.session : context.workspace.get(key)

export const sessionActions = [
  defineAction({
    name: 'attach',
    doc: 'Show a session in this terminal.',
    args: { session: sessionArg },
    builtIns: {},
    title: 'Attach',
    sessionless: true,
    cli: { names: ['attach', 'attach-session'], ...sessionForm, examples: ['attach', '-w work attach'] },
    run(context, args) {
      const session = chosen(context, args.session)
      if (context.caller.viewer) return context.caller.viewer.switchTo(session)
      context.caller.attachTo!(session)
    },
  }),

  defineAction({
    name: 'detach',
    doc: 'Leave the session running, and go back to the terminal.',
    title: 'Detach',
    cli: {
      names: ['detach'],
      doc: "Detach the session's clients; in a pane, the one last used.",
      examples: ['-w work detach'],
    },
    run({ caller, viewers, session }) {
      const ofSession = caller.pane?.session === session ? viewers.slice(0, 1) : viewers
      for (const viewer of caller.viewer ? [caller.viewer] : ofSession)
        viewer.ports.detach(`detached from session ${viewer.session.name}`)
    },
  }),

  defineAction({
    name: 'switchSession',
    doc: 'Show another session in this client.',
    args: {
      direction: { type: oneOf(['next', 'previous', 'last']), default: 'next', doc: 'By id, or the one shown before.' },
      session: { ...sessionArg, doc: 'Or one by name or id.' },
    },
    builtIns: {
      NextSession: { direction: 'next' },
      PreviousSession: { direction: 'previous' },
      LastSession: { direction: 'last' },
    },
    title: ({ direction, session }) =>
      session
        ? `Go to session ${session}`
        : { next: 'Next session', previous: 'Previous session', last: 'Last used session' }[direction],
    run(context, { direction, session }) {
      const { viewer, workspace } = context
      const all = workspace.sessions.toSorted((a, b) => a.id - b.id)
      const stepped = all.at((all.indexOf(viewer.session) + (direction === 'next' ? 1 : -1)) % all.length)
      const byDirection = direction === 'last' ? all.find((each) => each === viewer.previous) : stepped
      const next = session ? chosen(context, session) : byDirection
      if (!next || (next === viewer.session && !session)) throw new Failure('there is no other session')
      viewer.switchTo(next)
    },
  }),

  defineAction({
    name: 'renameWindow',
    doc: 'Name the session.',
    args: { name: { type: text, doc: 'Without one, its name is its id again.' } },
    title: ({ name }) => (name ? `Rename session to "${name}"` : "Reset the session's name"),
    cli: {
      names: ['rename-session'],
      operands: 'NAME',
      toArgs: (_, [name]) => ({ name }),
      examples: ['rename-session work'],
    },
    run: ({ workspace, session }, { name }) => workspace.rename(session, name || String(session.id)),
  }),

  defineAction({
    name: 'closeWindow',
    doc: 'End the session and its programs. It is not kept for `restore`.',
    args: { session: sessionArg },
    title: 'Close session',
    sessionless: true,
    cli: { names: ['kill-session'], ...sessionForm, examples: ['-w work kill-session'] },
    run(context, args) {
      const session = chosen(context, args.session)
      return confirmClosing(context, `session ${session.name}`, session.panes, () => session.close())
    },
  }),

  defineAction({
    name: 'quit',
    doc: 'End the daemon and every program in it. Its sessions stay saved.',
    title: 'Quit wtx',
    sessionless: true,
    cli: { names: ['kill-server'], examples: ['kill-server'] },
    run: (context) =>
      confirmClosing(context, 'the whole of wtx', context.workspace.panes, () => context.services.shutDown()),
  }),

  defineAction({
    name: 'restore',
    doc: 'Bring back the sessions of a daemon that has ended.',
    args: {
      session: { ...sessionArg, doc: 'One saved session, by name or id. By default all.' },
      history: { type: boolean, default: true, doc: 'Whether their text comes back too.' },
    },
    title: 'Restore saved sessions',
    sessionless: true,
    cli: {
      names: ['restore'],
      opens: true,
      operands: '[NAME]',
      flags: {
        list: { doc: 'List the saved sessions instead.' },
        json: { doc: 'That list as JSON.' },
        forget: { doc: 'Delete the save instead.' },
      },
      toArgs({ list, json, forget }, [session]) {
        if (forget && session === undefined) throw new UsageError('--forget needs the name or id of a save')
        return list || json ? { action: 'listSaved', json } : forget ? { action: 'forgetSaved', session } : { session }
      },
      examples: ['restore', 'restore work', 'restore --list'],
    },
    async run(context, { session: key = context.caller.sessionKey, history }) {
      const sessions = await context.services.saves.restore(key, context.caller, history, (message) =>
        context.user.notify(message, 'error'),
      )
      const { problem } = context.workspace.store
      if (problem) context.user.notify(problem, 'error')
      context.reach(sessions[0]!.activeTab!.focused)
      context.created.push(...sessions)
      context.caller.viewer?.switchTo(sessions[0]!)
    },
  }),

  defineAction({
    name: 'listSaved',
    doc: 'List the sessions that `restore` can bring back.',
    args: { json: jsonArg },
    title: 'List saved sessions',
    sessionless: true,
    answers: () => true,
    run({ services, caller, user }, { json }) {
      const saved = services.saves.list((message) => user.notify(message, 'error'))
      caller.print(formatListing(saved, ['id', 'name', 'tabs', 'saved'], json))
    },
  }),

  defineAction({
    name: 'forgetSaved',
    doc: 'Delete a saved session.',
    args: { session: { ...sessionArg, required: true, doc: 'By name or id.' } },
    title: ({ session }) => `Forget saved session ${session}`,
    sessionless: true,
    answers: () => true,
    run: ({ services }, { session }) => services.saves.forget(session),
  }),

  defineAction({
    name: 'exportLayout',
    doc: 'Print a file that `-f` rebuilds the session from.',
    title: 'Export the layout',
    cli: { names: ['export-layout'], examples: ['export-layout > work.wtx', '-f work.wtx'] },
    answers: () => true,
    run: ({ session, caller }) => caller.print(layoutFile(session)),
  }),
]

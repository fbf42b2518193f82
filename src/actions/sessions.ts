/**
 * The actions on whole sessions, and on the daemon. Names such as `closeWindow` are Windows Terminal's, and there a
 * window means a session.
 */
import { Failure, UsageError } from '../base/errors.ts'
import { boolean, oneOf, text } from '../settings/value-types.ts'
import { formatListing } from '../text/table.ts'
import type { Viewer } from '../ui/viewer.ts'
import type { Session } from '../workspace/model.ts'
import { confirmClosing } from './closing.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'
import { layoutFile } from './layout-file.ts'
import { jsonArg } from './listings.ts'

const sessionArg = { type: text, doc: 'The session, by name or id. By default the current one.' } as const

/** The syntax of a command that takes a session either as its operand or, as tmux does, after `-t`. */
const sessionSyntax = {
  operands: '[SESSION]',
  completes: 'session',
  flags: { session: { short: 't', aliases: ['target'], value: 'SESSION', completes: 'session', doc: sessionArg.doc } },
  toArgs: (flags: { session?: string }, [operand]: string[]) => ({ session: operand ?? flags.session }),
} as const

const SWITCH_TITLES = { next: 'Next session', previous: 'Previous session', last: 'Last used session' }

/** Returns the session that has this name or id or, if an action was given neither, the current session. */
function chosenSession(context: ActionContext, nameOrId: string | undefined): Session {
  return nameOrId === undefined ? context.session : context.workspace.requireSession(nameOrId)
}

/** Returns the session that the client showed before, or its neighbour in the order of ids, which wraps around. */
function sessionToward(
  { viewer, workspace }: ActionContext,
  direction: keyof typeof SWITCH_TITLES,
): Session | undefined {
  // The session that was shown before may have ended since.
  if (direction === 'last') return workspace.sessions.find((session) => session === viewer.previousSession)

  const byId = workspace.sessions.toSorted((a, b) => a.id - b.id)
  const step = direction === 'next' ? 1 : -1
  return byId.at((byId.indexOf(viewer.session) + step) % byId.length)
}

/**
 * A key detaches the client that it was pressed in. A command that is typed in one of the session's panes detaches the
 * client last used, which is presumably the typist's. A command from anywhere else detaches every client.
 */
function viewersToDetach({ caller, viewers, session }: ActionContext): Viewer[] {
  if (caller.viewer) return [caller.viewer]
  const isTypedInSession = caller.pane?.session === session
  return isTypedInSession ? viewers.slice(0, 1) : viewers
}

function detachAll(viewers: readonly Viewer[]): void {
  for (const viewer of viewers) viewer.ports.detach(`detached from session ${viewer.session.name}`)
}

export const sessionActions = [
  defineAction({
    name: 'attach',
    doc: 'Show a session in this terminal.',
    args: {
      session: sessionArg,
      detachOthers: { type: boolean, doc: "Detach the session's other clients." },
    },
    // The empty object keeps this action out of the palette.
    builtIns: {},
    title: 'Attach',
    sessionless: true,
    cli: {
      names: ['attach', 'attach-session'],
      ...sessionSyntax,
      flags: { ...sessionSyntax.flags, detachOthers: { short: 'd', doc: "Detach the session's other clients." } },
      toArgs: (flags, operands) => ({ ...sessionSyntax.toArgs(flags, operands), detachOthers: flags.detachOthers }),
      examples: ['attach', '-w work attach', 'attach -d -t work'],
    },
    run(context, args) {
      const session = chosenSession(context, args.session)
      const { caller, services } = context
      // A caller that has no viewer is a command line, which always has `attachTo`.
      if (caller.viewer) caller.viewer.switchTo(session)
      else caller.attachTo!(session)
      if (!args.detachOthers) return
      detachAll(services.viewers().filter((viewer) => viewer.session === session && viewer !== caller.viewer))
    },
  }),

  defineAction({
    name: 'detach',
    doc: 'Leave the session running, and go back to the terminal.',
    args: {
      clients: {
        type: oneOf(['current', 'others', 'all']),
        doc: "Which of the session's clients to detach. `current` is the one that was used last.",
      },
    },
    title: 'Detach',
    cli: {
      names: ['detach'],
      doc: "Detach the session's clients or, from inside it, only the one last used.",
      examples: ['-w work detach'],
    },
    run(context, { clients }) {
      if (!clients) return detachAll(viewersToDetach(context))
      const { viewers } = context
      detachAll({ current: viewers.slice(0, 1), others: viewers.slice(1), all: viewers }[clients])
    },
  }),

  defineAction({
    name: 'switchSession',
    doc: 'Show another session in this client.',
    args: {
      direction: {
        type: oneOf(['next', 'previous', 'last']),
        default: 'next',
        doc: '`next` and `previous` go in the order of ids. `last` is the session shown before.',
      },
      session: { ...sessionArg, doc: 'A session, by name or id. It overrides `direction`.' },
    },
    builtIns: {
      NextSession: { direction: 'next' },
      PreviousSession: { direction: 'previous' },
      LastSession: { direction: 'last' },
    },
    title: ({ direction, session }) => (session ? `Go to session ${session}` : SWITCH_TITLES[direction]),
    run(context, args) {
      const { viewer, workspace } = context
      if (args.session) return viewer.switchTo(workspace.requireSession(args.session))
      const session = sessionToward(context, args.direction)
      if (!session || session === viewer.session) throw new Failure('there is no other session')
      viewer.switchTo(session)
    },
  }),

  defineAction({
    name: 'renameWindow',
    doc: 'Name the session.',
    args: { name: { type: text, doc: 'The name. Without one, the session gets its id as its name again.' } },
    title: ({ name }) => (name ? `Rename session to "${name}"` : "Reset the session's name"),
    cli: {
      names: ['rename-session'],
      operands: 'NAME',
      toArgs: (_flags, [name]) => ({ name }),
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
    cli: { names: ['kill-session'], ...sessionSyntax, examples: ['-w work kill-session'] },
    run(context, args) {
      const session = chosenSession(context, args.session)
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
      confirmClosing(context, 'the whole of wtx', context.workspace.panes, () => {
        const saveFailures = context.services.shutDown()
        if (saveFailures.length > 0) throw new Failure(`the daemon has ended, but ${saveFailures.join('; ')}`)
      }),
  }),

  defineAction({
    name: 'restore',
    doc: 'Bring back the sessions of a daemon that has ended.',
    args: {
      session: { ...sessionArg, doc: 'One saved session, by name or id. By default all.' },
      history: { type: boolean, default: true, doc: "Whether the terminals' text comes back too." },
    },
    title: 'Restore saved sessions',
    sessionless: true,
    cli: {
      names: ['restore'],
      opensSession: true,
      operands: '[NAME]',
      flags: {
        list: { doc: 'List the saved sessions instead.' },
        json: { doc: 'List the saved sessions as JSON.' },
        forget: { doc: 'Delete the save instead.' },
      },
      toArgs({ list, json, forget }, [session]) {
        if (forget && session === undefined) throw new UsageError('--forget needs the name or id of a save')
        if (list || json) return { action: 'listSaved', json }
        if (forget) return { action: 'forgetSaved', session }
        return { session }
      },
      examples: ['restore', 'restore work', 'restore --list'],
    },
    async run(context, args) {
      const { caller, user, services, workspace } = context
      const warn = (message: string): void => user.notify(message, 'error')
      // `sessionKey` is the value of `-w`, so `wtx -w work restore` restores the save named "work".
      const nameOrId = args.session ?? caller.sessionKey
      const sessions = await services.saves.restore(nameOrId, caller, args.history, warn)
      // A fault in the settings file is reported now, as it is whenever a session opens.
      if (workspace.store.problem) warn(workspace.store.problem)

      const lastUsed = sessions[0]!
      context.goToPane(lastUsed.activeTab!.focusedPane)
      context.createdSessions.push(...sessions)
      caller.viewer?.switchTo(lastUsed)
    },
  }),

  defineAction({
    name: 'listSaved',
    doc: 'List the sessions that `restore` can bring back.',
    args: { json: jsonArg },
    title: 'List saved sessions',
    sessionless: true,
    producesOutput: () => true,
    run({ services, caller, user }, { json }) {
      const saved = services.saves.list((message) => user.notify(message, 'error'))
      caller.print(formatListing(saved, ['id', 'name', 'tabs', 'saved'], json))
    },
  }),

  defineAction({
    name: 'forgetSaved',
    doc: 'Delete a saved session.',
    args: { session: { ...sessionArg, required: true, doc: 'The saved session, by name or id.' } },
    title: ({ session }) => `Forget saved session ${session}`,
    sessionless: true,
    producesOutput: () => true,
    // The action prints nothing. `producesOutput` only keeps `wtx restore --forget` from attaching.
    run: ({ services }, { session }) => services.saves.forget(session),
  }),

  defineAction({
    name: 'exportLayout',
    doc: 'Print the commands that rebuild the session, as a file for `-f`.',
    title: 'Export the layout',
    cli: { names: ['export-layout'], examples: ['export-layout > work.wtx', '-f work.wtx'] },
    producesOutput: () => true,
    run: ({ session, caller }) => caller.print(layoutFile(session)),
  }),
]

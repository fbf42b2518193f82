import { ActionContext, type Caller } from '../actions/context.ts'
import { Failure } from '../base/errors.ts'
import { decodeText } from '../base/user-file.ts'
import { explainGuess, parseArguments, runLocalStep, type Line, type Step } from '../cli/line.ts'
import { requestedSize, windowRequests } from '../cli/window-options.ts'
import type { Dialogs } from '../input/dialogs.ts'
import type { Hello } from '../protocol/messages.ts'
import { settingsFolder } from '../settings/files.ts'
import { MissingProgram } from '../terminal/launch.ts'
import { plural } from '../text/table.ts'
import { visible } from '../text/visible.ts'
import type { Pane } from '../workspace/pane.ts'
import type { Session } from '../workspace/session.ts'
import { sizeOf } from './attachment.ts'
import type { Daemon } from './daemon.ts'
import { startupSteps } from './startup.ts'

export interface Output {
  print(text: string): void
  printError(text: string): void
  readonly signal: AbortSignal
}

export interface Outcome {
  readonly code: number
  readonly attach?: { readonly session: Session; readonly requests: string; readonly notices: readonly string[] }
}

const NEW_TAB: Step = { where: '', command: { action: 'newTab' }, opens: true }

/**
 * Where the last `wtx` typed at a pane's prompt got to, for the functions that go on after a `;` which the shell took.
 * The shell numbers its prompts in `WTX_PROMPT`, since its marks may still wait behind other output.
 */
const chains = new WeakMap<Pane, { readonly prompt: string | undefined; readonly reached: Pane }>()

/** One command line: which session it acts on, its steps in order, and whether it then attaches. */
export class LineRun {
  private readonly line: Line
  private readonly context: ActionContext
  private readonly callerPane: Pane | undefined
  private readonly notices: string[]
  private attachTo: Session | undefined
  private printed = false
  private waited = false

  constructor(
    private readonly daemon: Daemon,
    private readonly hello: Hello,
    private readonly output: Output,
  ) {
    const { env, cwd, terminal } = hello
    this.line = parseArguments(hello.argv, (name) => decodeText(Buffer.from(hello.file ?? '', 'base64'), name).text)
    this.notices = [...this.line.warnings]
    const named = (env.WTX_DAEMON ?? String(process.pid)) === String(process.pid) ? env.WTX_PANE : undefined
    this.callerPane = daemon.workspace.panes.find(
      ({ id, view }) => named === `%${id}` || (terminal?.tty !== undefined && view.terminal?.tty === terminal.tty),
    )
    const { window: sessionKey, defaultSettings } = this.line.options
    const caller: Caller = {
      cwd,
      env,
      sessionKey,
      defaultSettings,
      pane: this.callerPane,
      user: this.dialogs(),
      signal: output.signal,
      print: (text) => this.print(text),
      attachTo: (session) => this.requestAttach(session),
    }
    this.context = new ActionContext(daemon, caller, undefined)
  }

  async run(): Promise<Outcome> {
    const { context, callerPane, line } = this
    const first = line.steps.find((step) => 'command' in step)
    const opening = this.bare || line.options.file !== undefined || !!first?.opens
    const found = (context.foundSession = this.findSession(opening))
    if (found && callerPane?.session === found) context.reached = callerPane
    this.continueChain()
    this.applyOptions(opening, found)

    const steps = this.bare ? this.impliedSteps(found) : line.steps
    const lead = steps.find((step) => 'command' in step)?.command.action
    const creates = opening && !found && lead !== 'restore'
    await this.runAll(creates && lead !== 'newTab' ? [NEW_TAB, ...steps] : steps, creates)

    if (callerPane && context.reached)
      chains.set(callerPane, { prompt: this.hello.env.WTX_PROMPT, reached: context.reached })
    if (this.bare && context.created.length > 0) this.mentionSaves()
    if (opening && !line.options.detached && !steps.some((step) => this.answers(step))) this.showSession()
    return this.outcome()
  }

  /** The line has no command of its own. */
  private get bare(): boolean {
    return this.line.steps.length === 0
  }

  private impliedSteps(found: Session | undefined): readonly Step[] {
    const named = this.line.options.window !== undefined
    if (found) return named ? [] : [NEW_TAB]
    return startupSteps(this.daemon, this.context.settings, named, (message) => this.notices.push(message))
  }

  /** Checks every step before it runs any. */
  private async runAll(steps: readonly Step[], creates: boolean): Promise<void> {
    const { context } = this
    let made: Session | undefined
    let ran = 0
    const older = new Set(creates ? context.workspace.panes : [])
    try {
      for (const step of steps) await this.attempt(step, () => this.check(step))
      // Another line may have made it while this one was being checked.
      if (creates) context.foundSession = this.findSession(true) ?? (made = this.createSession())
      for (; ran < steps.length && context.exitCode === 0; ran++)
        await this.attempt(steps[ran]!, () => this.runStep(steps[ran]!))
    } catch (error) {
      this.flushNotices()
      if (made && this.isHalfMade(made, older)) made.close()
      this.printNames(context.created.filter(({ tabs }) => tabs.length > 0))
      // Exit code 2 promises that nothing ran.
      throw error instanceof Failure && error.exitCode === 2 && ran > 0 ? new Failure(error.message) : error
    }
  }

  /** It has not been waited on, and holds no pane that came from another session. */
  private isHalfMade(session: Session, older: ReadonlySet<Pane>): boolean {
    return session.tabs.length === 0 || (!this.waited && !session.panes.some((pane) => older.has(pane)))
  }

  private mentionSaves(): void {
    const { count } = this.daemon.saves
    const [verb, pronoun] = count === 1 ? ['is', 'it'] : ['are', 'them']
    if (count > 0)
      this.notices.push(`There ${verb} ${plural(count, 'saved session')}: "wtx restore" brings ${pronoun} back`)
  }

  /** Whether the step prints or waits. */
  private answers(step: Step): boolean {
    const { catalog } = this.daemon
    return 'local' in step || !!catalog.actionOf(step.command).answers?.(catalog.valuesOf(step.command))
  }

  /** A session that another client shows is shown here too only for `wtx -w NAME` alone. */
  private showSession(): void {
    if (!this.context.foundSession?.activeTab) return
    const { session } = this.context
    const alone = this.bare && this.line.options.window !== undefined
    if (this.callerPane && alone) this.switchClient(session)
    else if (!this.callerPane && this.hello.terminal && (alone || session.clients.length === 0))
      this.attachTo ??= session
  }

  private outcome(): Outcome {
    const { attachTo: session, context, notices } = this
    const { options } = this.line
    if (!session?.activeTab || context.exitCode !== 0 || options.detached) {
      this.flushNotices()
      this.printNames(context.created)
      return { code: context.exitCode }
    }
    session.focusMode ||= !!options.focus
    session.rearrange()
    const requests = windowRequests(options, context.created.length > 0 ? session.settings : undefined)
    return { code: 0, attach: { session, notices, requests } }
  }

  /** Unless the line has printed something else. */
  private printNames(sessions: readonly Session[]): void {
    if (!this.printed) for (const { name } of sessions) this.output.print(`${name}\n`)
  }

  private findSession(opening: boolean): Session | undefined {
    const { workspace } = this.daemon
    const { window } = this.line.options
    const own = this.callerPane?.session
    if (window !== undefined) return workspace.resolve(window, own)
    return (
      own ??
      (opening && this.context.settings.globals.windowingBehavior === 'useNew' ? undefined : workspace.sessions[0])
    )
  }

  /** Those that concern a session or daemon that exists already. Where one cannot take effect, it says so. */
  private applyOptions(opening: boolean, found: Session | undefined): void {
    const { options } = this.line
    const [asked, read] = [this.hello.env, this.daemon.workspace.store.env].map(settingsFolder)
    if (opening && asked !== read)
      this.notices.push(
        `the running daemon reads its settings from ${read}, not ${asked}; set WTX_SOCKET too for one of its own`,
      )
    if (found && options.defaultSettings && !found.defaultSettings)
      this.notices.push(`--defaultSettings has no effect on session ${found.name}, which exists already`)
    const { cols, rows } = requestedSize(options)
    if (!found || found.clients.length > 0 || (cols ?? rows) === undefined) return
    found.size = { cols: cols ?? found.size.cols, rows: rows ?? found.size.rows }
    found.rearrange()
  }

  private continueChain(): void {
    const { callerPane, context } = this
    const chain =
      callerPane && this.hello.env.WTX_CHAIN && this.line.options.window === undefined
        ? chains.get(callerPane)
        : undefined
    if (!chain || chain.reached.closed || chain.prompt !== this.hello.env.WTX_PROMPT) return
    context.reached = chain.reached
    context.foundSession = chain.reached.session
  }

  private createSession(): Session {
    const {
      daemon: { workspace },
      context,
      line: { options },
      hello: { terminal },
    } = this
    const { initialCols, initialRows, launchMode } = context.settings.globals
    const { cols = initialCols, rows = initialRows } = requestedSize(options)
    const size = terminal && !options.detached && !this.callerPane ? sizeOf(terminal) : { cols, rows }
    const session = workspace.create({
      ...workspace.identityFor(options.window),
      size,
      defaultSettings: options.defaultSettings,
    })
    session.focusMode = options.focus ?? /focus/i.test(launchMode)
    context.created.push(session)
    if (workspace.store.problem && !options.defaultSettings) this.notices.push(workspace.store.problem)
    return session
  }

  private async check(step: Step): Promise<void> {
    if ('command' in step) await this.daemon.catalog.prepare(step.command, this.context)
  }

  private async runStep(step: Step): Promise<void> {
    const {
      context,
      output,
      hello: { cwd, env },
    } = this
    if (output.signal.aborted && this.waited) throw new Failure('the caller has gone')
    if ('local' in step) {
      context.exitCode = await runLocalStep(
        step,
        { cwd, env, direct: false, print: (text) => this.print(text), printError: output.printError },
        this.line.options,
      )
      return
    }
    const { action, wait, pane } = step.command
    // Without a session there is nothing for most actions to act on, and this says so.
    if (!this.daemon.catalog.actionOf(step.command).sessionless && !String(pane).startsWith('%')) void context.session
    this.waited ||= action === 'wait' || wait === true
    await context.run(step.command)
  }

  /** Names the file and line in a failure. A step that settings gave is passed over with a notice instead. */
  private async attempt(step: Step, work: () => Promise<void>): Promise<void> {
    try {
      await work()
    } catch (error) {
      if (!(error instanceof Failure)) throw error
      const failure =
        error instanceof MissingProgram && 'guessed' in step && step.guessed === error.program
          ? explainGuess(error.program, error)
          : error
      if (!('optional' in step)) throw new Failure(step.where + failure.message, failure.exitCode)
      if (!this.notices.includes(step.where + failure.message)) this.notices.push(step.where + failure.message)
      if (this.context.foundSession?.tabs.length === 0) await this.context.run({ action: 'newTab' })
    }
  }

  private requestAttach(session: Session): void {
    const { callerPane, hello } = this
    if (callerPane?.session === session)
      throw new Failure(`this pane is in session ${session.name}, which cannot be shown inside itself`)
    if (callerPane)
      throw new Failure(`this is already a wtx pane; "wtx -w ${session.name}" switches its client to that session`)
    if (!hello.terminal) throw new Failure('attach needs a terminal; over ssh, use ssh -t or wtx --ssh')
    this.attachTo = session
  }

  private switchClient(session: Session): void {
    const own = this.callerPane!.session
    const viewer = this.daemon.viewers().find((each) => each === own.clients[0]?.user)
    if (!viewer && session !== own && this.context.created.length === 0)
      throw new Failure(`no client is attached to session ${own.name}, so there is none to switch`)
    viewer?.switchTo(session)
  }

  private print(text: string): void {
    this.printed = true
    this.output.print(text)
  }

  private flushNotices(): void {
    for (const notice of this.notices.splice(0)) this.output.printError(`wtx: ${visible(notice)}\n`)
  }

  /** A command line never asks. */
  private dialogs(): Dialogs {
    const { workspace } = this.daemon
    return {
      pick: ({ title }) => Promise.reject(new Failure(`"${title}" needs a choice, which a command line cannot make`)),
      ask: ({ title, flag }) => Promise.reject(new Failure(`${title} is needed${flag ? `; give ${flag}` : ''}`)),
      confirm: (question) =>
        this.line.options.yes
          ? Promise.resolve(true)
          : Promise.reject(new Failure(`${question} Give --yes to answer that.`)),
      show: (_, text) => this.print(text),
      notify: (message, level) => {
        this.notices.push(message)
        if (level !== 'error') this.flushNotices()
      },
      copy: (text) => {
        workspace.buffer = text
        if (this.context.foundSession?.activeTab) this.context.viewers[0]?.offer(text)
      },
    }
  }
}

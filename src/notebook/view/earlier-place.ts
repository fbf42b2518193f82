/**
 * A notebook that has been reopened or restored has lost its logins. Its record still says where its commands ran, so
 * it can ask before it sends them somewhere else.
 */
import type { Document, NotebookCommand } from '../parse/model.ts'
import { shellExitIn, shellOpeningIn } from '../parse/shell/logins.ts'
import { digestOf, type KeptStep } from '../report/kept-format.ts'
import type { Whereabouts } from '../run/step.ts'

/** Where a command that is sent now would run. */
export interface PresentPlace extends Whereabouts {
  /** The logins and subshells that lead there, as they were typed. */
  readonly logins: readonly string[]
}

export const isLogin = ({ text }: NotebookCommand): boolean => shellOpeningIn(text)?.kind === 'login'

/**
 * Whether a step may have been a login or have run behind one. Most records have no such step, and need no closer look.
 * A step's `command` is empty where the settings keep text off the disk.
 */
export const mayInvolveLogin = ({ host, user, command }: KeptStep): boolean =>
  host !== null || user !== undefined || command === '' || shellOpeningIn(command) !== undefined

/** Whether the commands after this one run in another shell. */
const changesShell = (command: NotebookCommand): boolean => isLogin(command) || shellExitIn(command.text) !== undefined

export class EarlierPlaces {
  /** The latest steps of each command that has run: one for each of its targets. */
  private readonly stepsByCommand = new Map<NotebookCommand, readonly KeptStep[]>()
  /** For a command that has not run, the steps that say where it is meant to. See `findStandIns`. */
  private readonly standInsByCommand = new Map<NotebookCommand, readonly KeptStep[]>()

  /**
   * `latestSteps` comes from the record, and `recordKeyOf` gives the key that the record has for a command. `ownUser` is
   * the user of the pane's own shell, if that is known.
   */
  constructor(
    private readonly document: Document,
    latestSteps: ReadonlyMap<string, readonly KeptStep[]>,
    recordKeyOf: (key: string) => string,
    private readonly ownUser: string | undefined,
  ) {
    const unclaimed = new Map(latestSteps)
    for (const command of document.commands) {
      const digest = digestOf(recordKeyOf(command.key))
      const steps = latestSteps.get(digest)
      if (steps) this.stepsByCommand.set(command, steps)
      unclaimed.delete(digest)
    }
    this.findStandIns([...unclaimed.values()])
  }

  /** Names the login that the nearest earlier command which has run was in, or opened, unless `now` is that login. */
  loginBefore(command: NotebookCommand, now: PresentPlace): string | undefined {
    // An `exit` ends the search too, since what follows it is meant for the shell outside.
    const previous = this.document.commands.findLast(
      (each) => each.line < command.line && (this.stepsByCommand.has(each) || shellExitIn(each.text)),
    )
    // `leftLogin` is set where a transcript's prompts show that the login has ended.
    if (!previous || shellExitIn(previous.text) || command.leftLogin) return undefined
    const hasLoggedIn = isLogin(previous) && this.stepsByCommand.get(previous)!.some(({ state }) => state !== 'failed')
    if (!hasLoggedIn) return this.loginOf(previous, now)
    const login = previous.text.trim()
    return now.logins.includes(login) ? undefined : `"${login}"`
  }

  /** Names a login that one of a run's commands last ran in, unless `now` is that login or the run itself leads there. */
  loginAmong(
    commands: readonly NotebookCommand[],
    now: PresentPlace,
    { guessesForNewCommands = true } = {},
  ): string | undefined {
    for (const command of commands) {
      const isKnown = guessesForNewCommands || this.stepsByCommand.has(command)
      const login = isKnown ? this.loginOf(command, now) : undefined
      if (login !== undefined || changesShell(command)) return login
    }
    return undefined
  }

  /** Names the other machines or users that a command last ran on or as, unless `now` is one of them. */
  loginOf(command: NotebookCommand, now: PresentPlace): string | undefined {
    const steps = this.stepsByCommand.get(command) ?? this.standInsByCommand.get(command) ?? []
    if (steps.some((step) => !this.wasBehindLogin(step) || this.isSamePlace(step, now))) return undefined
    return steps.map(({ host, user }) => host ?? `the shell of ${user}`).join(', ') || undefined
  }

  /**
   * A command that is new or edited has no steps. It is taken to be meant for the place of the command that stood on its
   * line, or else of the next one in its block that has run, or else of one that its block has lost. `orphans` are the
   * steps of the commands that the file no longer has.
   */
  private findStandIns(orphans: readonly (readonly KeptStep[])[]): void {
    const orphansByLine = new Map(orphans.map((steps) => [steps[0]!.line, steps]))
    const orphansByBlock = new Map(orphans.map((steps) => [steps[0]!.block, steps]))
    let block: number | undefined
    let stepsOfNext: readonly KeptStep[] | undefined
    for (const command of this.document.commands.toReversed()) {
      if (command.block !== block) stepsOfNext = orphansByBlock.get(command.block)
      block = command.block
      const ownSteps = this.stepsByCommand.get(command)
      const standIn = orphansByLine.get(command.line) ?? stepsOfNext
      if (ownSteps) stepsOfNext = ownSteps
      else if (standIn && isLogin(command)) stepsOfNext = undefined
      else if (standIn) this.standInsByCommand.set(command, standIn)
    }
  }

  private wasBehindLogin({ host, user }: KeptStep): boolean {
    return host !== null || (user !== undefined && this.ownUser !== undefined && user !== this.ownUser)
  }

  private isSamePlace({ host, user }: KeptStep, now: PresentPlace): boolean {
    if (now.user !== undefined) return now.host === host && (user === undefined || now.user === user)
    // A shell that wtx has not set up yet is known only by the logins that lead there, such as `ssh me@db1` or `sudo -i`.
    if (host === null) return now.host === null && now.logins.some((text) => shellOpeningIn(text)?.kind === 'login')
    const namesHost = (login: string): boolean => login === host || login.split(/[\s@.]/).includes(host)
    const isNotebooksOwn = (login: string): boolean => this.document.commands.some(({ text }) => text.trim() === login)
    return now.host !== null && now.logins.some((login) => namesHost(login) || isNotebooksOwn(login))
  }
}

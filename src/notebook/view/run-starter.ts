/**
 * Asks the user whatever must be settled before a notebook's commands are sent, and then starts the run.
 * "Host" has two senses here: `this.host` is the pane around the notebook, and `target.host` is a machine's name.
 */
import { isDeepStrictEqual } from 'node:util'
import { Failure } from '../../base/errors.ts'
import type { Environment } from '../../base/xdg.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import { encodePaste } from '../../input/encode.ts'
import type { Terminal } from '../../terminal/terminal.ts'
import type { NotebookCommand, Page } from '../parse/model.ts'
import { commandsOfBlock } from '../parse/selection.ts'
import type { Loaded } from '../parse/source.ts'
import { shellExitIn, shellOpeningIn } from '../parse/shell/logins.ts'
import type { NotebookRecord } from '../report/notebook-record.ts'
import { checkReadyPatterns } from '../run/background/block-steps.ts'
import { bindHost, usesHost, valuesOn, withoutHost } from '../run/hosts/host-placeholder.ts'
import { FOLDER_ON_HOST } from '../run/hosts/host-steps.ts'
import { findOwnPathUse } from '../run/own-path.ts'
import type { NotebookTarget } from '../run/pane/notebook-target.ts'
import {
  countInnerShells,
  hasPlaceEnded,
  isBehindLogin,
  nameOfPlace,
  whereaboutsOf,
  type Place,
} from '../run/pane/place.ts'
import type { Run } from '../run/run.ts'
import { readShebangOptions } from '../run/script/shebang-options.ts'
import type { Step } from '../run/step.ts'
import { fillStep, stepsOf } from '../run/steps.ts'
import { describeUnsetVariable } from '../run/unset-variables.ts'
import type { FilledCommand } from '../secrets/conceal.ts'
import { secretValuesInEnvironment } from '../secrets/names.ts'
import { EarlierPlaces, isLogin, mayInvolveLogin } from './earlier-place.ts'
import { guardQuestions, type ChangingNotebook } from './guarded-questions.ts'
import type { NotebookHost } from './host.ts'
import type { PaneIds, StarterState } from './live-state.ts'
import type { NotebookRuns } from './notebook-runs.ts'
import { keysOf, RepeatRefusal } from './repeated-runs.ts'
import { textToType } from './typing-secrets.ts'
import { GivenValues, unsetVariablesIn } from './value-questions.ts'
import type { Viewport } from './viewport.ts'

export interface StartOptions {
  /** By default the commands go to the notebook's targets. */
  readonly terminals?: readonly Terminal[]
  /** Whether the user pressed Enter to send just this command, which may then go straight to a program's prompt. */
  readonly isSingleEnter?: boolean
  /** A question to confirm before any other. */
  readonly question?: string
  /**
   * Whether the run comes from a command line, such as `wtx run-block`. An unset variable then gives a warning rather
   * than a question, and no secret is ever typed out.
   */
  readonly isUnattended?: boolean
  /** The values of placeholders when the run was asked for. By default they are the notebook's present ones. */
  readonly values?: ReadonlyMap<string, string>
}

/** What the starter needs from its notebook. */
export interface StartingNotebook extends ChangingNotebook {
  readonly page: Page
  readonly source: Loaded
  readonly folder: string | undefined
  /** How the notebook was opened. `env` is the environment of whoever opened it. */
  readonly request: { readonly env: Environment }
  readonly runs: NotebookRuns
  readonly record: Pick<NotebookRecord, 'latestSteps'>
  /** The key that the record has for a command, which differs from its present one after some edits. */
  keyAfterReopening(key: string): string
  readonly viewport: Pick<Viewport, 'itemAtEnd'>
}

/** A target, as it was when the user asked for the run. */
interface Destination {
  readonly target: NotebookTarget
  readonly place: Place
  /**
   * Whether the target's place was about to change anyway, because an earlier run was under way or an `exit` had been
   * sent.
   */
  readonly wasMoving: boolean
}

interface OneOfTargets {
  readonly target: NotebookTarget
  /** All the targets of the run. */
  readonly targets: readonly NotebookTarget[]
  /** The run's own values of placeholders. */
  readonly values: ReadonlyMap<string, string>
}

/** The values to export in one target, by the command that needs them. */
type VariablesByCommand = ReadonlyMap<NotebookCommand, ReadonlyMap<string, string>>

/** Whether `open --on` has opened every target on a named machine. Only then does wtx fill in `{{host}}` by itself. */
const areHosts = (targets: readonly NotebookTarget[]): boolean => targets.every(({ host }) => host !== undefined)

/** Lets a step ask whether it may type a secret where that would show. One answer serves all the step's targets. */
function withRevealQuestion(step: Step, user: Dialogs): Step {
  let answer: Promise<boolean> | undefined
  const confirmReveal = (question: string): Promise<boolean> => {
    answer ??= user.confirm(question)
    return answer
  }
  // A step with a `directory` is the `cd` that wtx adds before a block, and has no secrets.
  return step.directory === undefined ? { ...step, confirmReveal } : step
}

/** Asks if only some of the hosts' panes have logged in elsewhere. When all have, the notebook itself has led there. */
async function confirmStrayHosts(targets: readonly NotebookTarget[], user: Dialogs): Promise<boolean> {
  const strayHosts = targets.filter(({ hasLeftItsHost }) => hasLeftItsHost).map(({ host }) => host)
  if (strayHosts.length === 0 || strayHosts.length === targets.length) return true
  return user.confirm(`The pane of ${strayHosts.join(', ')} is logged in to another machine. Send there too?`)
}

type TypedText = Pick<NotebookCommand, 'text' | 'line' | 'placeholders' | 'inputFor'>

/** The first command that could end the user's own shell. An `exit` does not count if it only leaves an inner shell. */
function findShellEnder(commands: readonly NotebookCommand[], terminal: Terminal): NotebookCommand | undefined {
  if (!commands.some(({ endsShell }) => endsShell)) return undefined
  let innerShellCount = countInnerShells(terminal)
  for (const command of commands) {
    const opening = shellOpeningIn(command.text)
    if (opening) {
      if (!opening.replacesShell) innerShellCount++
      else if (opening.kind === 'login') return command
    } else if (shellExitIn(command.text) && innerShellCount > 0) {
      innerShellCount--
    } else if (command.endsShell) {
      return command
    }
  }
  return undefined
}

export class RunStarter {
  /** The values of placeholders, each of which is asked for once. */
  readonly values: GivenValues
  /** Whether the user has agreed to run the commands of a notebook that comes from a web address. */
  private isTrusted = false
  /** The id of the block of the last command that was started. */
  private lastBlock: number | undefined
  /** Whether the user has been asked about the logins from before the notebook was opened, or has logged in anew. */
  private hasSettledEarlierLogin = false
  /** The names of the logins whose commands the user has agreed to run in the pane's own shell. */
  private readonly loginsAllowedHere = new Set<string>()
  /**
   * The targets of the last run that named no terminals of its own. If one's pane has closed since, the next run asks
   * before it sends commands elsewhere.
   */
  private lastDefaultTargets: readonly NotebookTarget[] = []

  constructor(
    private readonly host: NotebookHost,
    private readonly notebook: StartingNotebook,
  ) {
    // The standby must learn of each new value. `restore` sets values before the pane is whole, hence the delay.
    this.values = new GivenValues(host.secrets, () => queueMicrotask(() => host.changed()))
  }

  /** Resolves to the run once its commands are queued, or to nothing if the user said no to a question. */
  async start(
    commands: readonly NotebookCommand[],
    dialogs: Dialogs,
    options: StartOptions = {},
  ): Promise<Run<NotebookTarget> | undefined> {
    const { runs, title } = this.notebook
    // These dialogs throw a `Failure` in place of an answer, if the file changes while a question is open.
    const user = guardQuestions(this.notebook, dialogs)
    // Another caller may change the notebook's values while this one waits, so the run has a copy.
    const values = new Map(options.values ?? this.values)
    const terminals = options.terminals ?? this.host.targets()
    if (commands.length === 0) throw new Failure('there is no command to run here')
    const destinations = terminals.map((terminal) => this.destinationIn(terminal))
    const targets = destinations.map(({ target }) => target)
    if (!options.isUnattended) this.refuseRepeat(commands, targets)

    const isAgreed =
      (options.question === undefined || (await user.confirm(options.question))) &&
      (await this.confirmChangedShells(commands[0]!, destinations, user, options)) &&
      (await confirmStrayHosts(targets, user)) &&
      (await this.confirmLeavingEarlierLogin(commands, destinations, user, options)) &&
      (await this.askForTrustAndValues(commands, targets, values, user)) &&
      (await this.confirmOwnPath(commands, user)) &&
      (await this.confirmEndingShell(commands, terminals, user))
    const variables = isAgreed && (await this.settleVariables(commands, targets, user, options))
    if (!variables) return undefined
    // A script may have queued the same commands while a question was open.
    if (!options.isUnattended) this.refuseRepeat(commands, targets)
    for (const { target, place, wasMoving } of destinations) {
      // A login may have timed out while the user was answering the questions above. That is no fault if another run or
      // an `exit` has moved the target on.
      if (hasPlaceEnded(place) && !wasMoving && !runs.hasStepsFor(target)) {
        throw new Failure(`the shell has changed: ${nameOfPlace(place)} has gone, so nothing was sent`)
      }
    }

    this.warnOfShebangOptions(user)
    const isSingleEnter = options.isSingleEnter ?? false
    const plainSteps = this.stepsFor(commands, targets, { isSingleEnter, values })
    const shared = options.isUnattended ? plainSteps : plainSteps.map((step) => withRevealQuestion(step, dialogs))
    const stepsByTarget = new Map(
      targets.map((target) => [target, this.adaptSteps(shared, { target, targets, values }, variables.get(target))]),
    )
    const stepsOn = (target: NotebookTarget): readonly Step[] => stepsByTarget.get(target)!
    const run = runs.enqueue(stepsOn(targets[0]!), targets, { isSingleEnter, stepsOn })
    // `itemAtEnd` makes Enter refuse to repeat the notebook's last command. A new run lifts that guard.
    this.notebook.viewport.itemAtEnd = undefined
    this.lastBlock = commands.at(-1)!.block
    const isInLogin = terminals.some(isBehindLogin)
    this.hasSettledEarlierLogin ||= isInLogin || commands.some(isLogin)
    if (!options.terminals) this.lastDefaultTargets = targets
    const wasNothingSent = targets.every((target) => run.resultsOn(target)[0]!.state === 'skipped')
    if (run.stoppedBy?.reason === undefined || !wasNothingSent) return run
    // The reason is thrown, so the notebook's footer need not show it as well.
    runs.stopMessage = undefined
    throw new Failure(`${title}:${commands[0]!.line}: ${run.stoppedBy.reason}`)
  }

  /** Types text at each target's prompt, without Enter. */
  async type(command: TypedText, dialogs: Dialogs): Promise<void> {
    const user = guardQuestions(this.notebook, dialogs)
    const targets = this.host.targets().map((terminal) => this.notebook.runs.targetFor(terminal))
    const values = new Map(this.values)
    if (!(await this.askForTrustAndValues([command], targets, values, user))) return
    const keysByTerminal = new Map<Terminal, string>()
    for (const target of targets) {
      const { terminal } = target
      const text = await textToType(command, this.fill(command, { target, targets, values }), terminal, user)
      if (text === undefined) return
      const { phase, identity } = terminal.shell.innermost
      // wtx binds the paste key in the shells that it sets up, whether they have asked for bracketed paste or not.
      const takesPaste = terminal.inputModes.bracketedPaste || (phase === 'prompt' && identity?.dialect !== 'posix')
      if (!takesPaste && text.includes('\n')) throw new Failure('this program would run each line as it is typed')
      keysByTerminal.set(terminal, encodePaste(text, takesPaste))
    }
    for (const [terminal, keys] of keysByTerminal) terminal.write(keys)
  }

  /** If an edit has changed the `cwd` of the block that the user is stepping through, the next Enter enters it anew. */
  forgetChangedDirectory(before: Page, after: Page): void {
    const cwdIn = ({ blocks }: Page): readonly string[] | undefined =>
      blocks.find(({ id }) => id === this.lastBlock)?.cwd
    if (before.blocks.length > 0 && !isDeepStrictEqual(cwdIn(before), cwdIn(after))) this.lastBlock = undefined
  }

  /** Returns the state for a hand-over. `isTrusted` is left out, since the next daemon downloads the notebook anew. */
  describe({ idOf }: PaneIds): StarterState {
    return {
      values: [...this.values],
      declinedVariables: [...this.values.declinedVariables],
      lastBlock: this.lastBlock,
      hasSettledEarlierLogin: this.hasSettledEarlierLogin,
      lastDefaultPanes: this.lastDefaultTargets.flatMap(({ terminal }) => idOf(terminal) ?? []),
    }
  }

  /** Takes on the state that `describe` returned in the previous daemon. */
  restore(state: StarterState, { terminalWithId }: PaneIds): void {
    for (const [name, value] of state.values) this.values.set(name, value)
    for (const name of state.declinedVariables) this.values.declinedVariables.add(name)
    this.lastBlock = state.lastBlock
    this.hasSettledEarlierLogin = state.hasSettledEarlierLogin ?? false
    const terminals = state.lastDefaultPanes.flatMap((id) => terminalWithId(id) ?? [])
    this.lastDefaultTargets = terminals.map((terminal) => this.notebook.runs.targetFor(terminal))
  }

  /**
   * Asks before commands go to another place than the login that the record shows for them. A notebook that has just been
   * reopened checks every place. After that, it checks only that a command does not fall back to the pane's own shell.
   */
  private async confirmLeavingEarlierLogin(
    commands: readonly NotebookCommand[],
    destinations: readonly Destination[],
    user: Dialogs,
    { isUnattended }: StartOptions,
  ): Promise<boolean> {
    const earlier = this.readEarlierPlaces()
    if (!earlier) return true
    const first = commands[0]!
    for (const { target, place, wasMoving } of destinations.filter(({ target }) => target.host === undefined)) {
      const { terminal } = target
      // A script may well log in to one machine after another, and run the same commands on each.
      if (isUnattended && isBehindLogin(terminal)) continue
      const now = { ...whereaboutsOf(terminal), logins: place.logins }
      const isAtOwnPrompt = place.logins.length === 0 && terminal.shell.idle && !wasMoving
      const leftLogin = isAtOwnPrompt ? earlier.loginAmong(commands, now, { guessesForNewCommands: false }) : undefined
      const fallback = leftLogin !== undefined && !this.loginsAllowedHere.has(leftLogin) ? leftLogin : undefined
      const login = this.hasSettledEarlierLogin
        ? fallback
        : (earlier.loginBefore(first, now) ?? earlier.loginAmong(commands, now))
      if (login === undefined) continue

      // `confirmChangedShells` has just asked about a place that was lost.
      const isAgreed =
        target.place.lostPlace(first.line, place) !== undefined ||
        (await user.confirm(`The shell has changed: commands last went to ${login}. Send to ${nameOfPlace(place)}?`))
      if (!isAgreed) return false
      this.hasSettledEarlierLogin = true
      if (leftLogin !== undefined) this.loginsAllowedHere.add(leftLogin)
      return true
    }
    return true
  }

  /** Returns nothing if the record shows no login at all. */
  private readEarlierPlaces(): EarlierPlaces | undefined {
    const { notebook } = this
    const latestSteps = notebook.record.latestSteps()
    if (![...latestSteps.values()].flat().some(mayInvolveLogin)) return undefined
    const recordKeyOf = (key: string): string => notebook.keyAfterReopening(key)
    return new EarlierPlaces(notebook.page, latestSteps, recordKeyOf, notebook.request.env.USER)
  }

  /** Throws a `Failure` if one of the commands is queued or running on a target, as when a key is pressed twice. */
  private refuseRepeat(commands: readonly NotebookCommand[], targets: readonly NotebookTarget[]): void {
    const pendingKeys = keysOf(targets.flatMap((target) => this.notebook.runs.pendingSteps(target)))
    const repeated = commands.find(({ key }) => pendingKeys.has(key))
    if (!repeated) return
    throw new RepeatRefusal(`line ${repeated.line} is already queued or running, so nothing more was queued`)
  }

  private destinationIn(terminal: Terminal): Destination {
    const { runs } = this.notebook
    const target = runs.targetFor(terminal)
    if (target.host !== undefined && terminal.pid === undefined) {
      throw new Failure(`the login to ${target.host} has ended; press Enter in its pane, or close that`)
    }
    if (terminal.exit) throw new Failure('the program in the target pane has ended')
    const place = target.place.placeWithKeyboard()
    return { target, place, wasMoving: runs.hasStepsFor(target) || target.place.isLeaving }
  }

  /** Fills in a command's placeholders for one target. */
  private fill(command: TypedText, { target, targets, values }: OneOfTargets): FilledCommand {
    const { title } = this.notebook
    if (!areHosts(targets)) return fillStep(command, values, title)
    return fillStep(bindHost(command), valuesOn(target.host!, values), title)
  }

  /** Makes the steps for the first target. `adaptSteps` then derives each target's own from them. */
  private stepsFor(
    commands: readonly NotebookCommand[],
    targets: readonly NotebookTarget[],
    options: { isSingleEnter: boolean; values: ReadonlyMap<string, string> },
  ): Step[] {
    const { page, title, folder, runs } = this.notebook
    const target = targets[0]!
    const block = page.blocks[commands[0]!.block - 1]!
    const continuesBlock = options.isSingleEnter && !(block.runnable && commandsOfBlock(page, block)[0] === commands[0])
    const steps = stepsOf(page, commands, {
      textOf: (command) => this.fill(command, { target, targets, values: options.values }),
      folder: areHosts(targets) ? FOLDER_ON_HOST : (folder ?? target.terminal.cwd),
      enteredBlock: continuesBlock ? this.lastBlock : undefined,
    })
    checkReadyPatterns(steps, title)
    // The first `cd` is left out if every shell is in that directory already. wtx knows that only of a pane's own
    // shell, and only while it is at its prompt.
    const isThereAlready = (each: NotebookTarget): boolean =>
      each.terminal.shell.idle && !runs.hasStepsFor(each) && steps[0]!.directory === each.terminal.cwd
    return targets.every(isThereAlready) ? steps.slice(1) : steps
  }

  /** Adapts the steps to one target: it fills in its `{{host}}`, and adds the variables that its shell lacks. */
  private adaptSteps(steps: readonly Step[], which: OneOfTargets, variables: VariablesByCommand | undefined): Step[] {
    return steps.map((step) => {
      if (step.directory !== undefined) return step
      const filled = usesHost(step.command) ? this.fill(step.command, which) : undefined
      return { ...step, ...filled, variables: variables?.get(step.command) }
    })
  }

  /** Asks before sending, if the shell that the last commands went to has gone and these would go to another. */
  private async confirmChangedShells(
    first: NotebookCommand,
    destinations: readonly Destination[],
    user: Dialogs,
    { terminals: namedTerminals }: StartOptions,
  ): Promise<boolean> {
    const hasLostItsPane = (previous: NotebookTarget): boolean =>
      previous.terminal.pid === undefined && !destinations.some(({ target }) => target === previous)
    const closedTargets = namedTerminals ? [] : this.lastDefaultTargets.filter(hasLostItsPane)
    const names = destinations.map(({ target, place }) => target.host ?? nameOfPlace(place)).join(', ')
    for (const { target, place } of destinations.filter((each) => !this.notebook.runs.hasStepsFor(each.target))) {
      for (const earlier of [target, ...closedTargets]) {
        const lost = earlier.place.lostPlace(first.line, place)
        if (!lost) continue
        // A host's name stands for its pane's first login only.
        const lostName = (lost.logins.length <= 1 && earlier.host) || nameOfPlace(lost)
        return user.confirm(`The shell has changed: commands went to ${lostName}, which has gone. Send to ${names}?`)
      }
    }
    return true
  }

  private async askForTrustAndValues(
    commands: readonly TypedText[],
    targets: readonly NotebookTarget[],
    values: Map<string, string>,
    user: Dialogs,
  ): Promise<boolean> {
    const { source, request, page } = this.notebook
    // A notebook with no `file` was downloaded from a web address.
    if (!source.file && !this.isTrusted) {
      this.isTrusted = await user.confirm(`This notebook comes from ${source.name}. Run commands from it?`)
      if (!this.isTrusted) return false
    }
    for (const secret of secretValuesInEnvironment(request.env, page.commands)) this.host.secrets.add(secret)
    if (!areHosts(targets)) return this.values.askForPlaceholders(commands, values, user)
    return this.values.askForPlaceholders(commands.map(withoutHost), values, user)
  }

  /**
   * Asks once for each variable that some target lacks. A target that has it keeps its own value. Resolves to nothing
   * if the user dismissed a question.
   */
  private async settleVariables(
    commands: readonly NotebookCommand[],
    targets: readonly NotebookTarget[],
    user: Dialogs,
    { isUnattended }: StartOptions,
  ): Promise<Map<NotebookTarget, VariablesByCommand> | undefined> {
    const { page, title, runs } = this.notebook
    const unsetLists = targets.map((target) => unsetVariablesIn(target, page, commands, runs.pendingSteps(target)))
    const unset = [...new Map(unsetLists.flat().map((variable) => [variable.name, variable])).values()]
    if (isUnattended) {
      for (const variable of unset) user.notify(describeUnsetVariable(variable, title))
      return new Map()
    }
    const given = await this.values.askForVariables(unset, user)
    if (!given) return undefined
    const valuesLackedByTarget = (index: number): VariablesByCommand => {
      const isLacked = ([name]: [string, string]): boolean => unsetLists[index]!.some((each) => each.name === name)
      return new Map([...given].map(([command, values]) => [command, new Map([...values].filter(isLacked))]))
    }
    return new Map(targets.map((target, index) => [target, valuesLackedByTarget(index)]))
  }

  /** Asks before sending a script's command that uses the script's own path, such as `$0`, which is wrong in a pane. */
  private async confirmOwnPath(commands: readonly NotebookCommand[], user: Dialogs): Promise<boolean> {
    const use = findOwnPathUse(this.notebook.page, commands)
    if (!use) return true
    return user.confirm(`Line ${use.command.line} has ${use.name}, which in a pane does not name this script. Run it?`)
  }

  /** A script's commands go to the user's own shell, which was not started with the options of its `#!` line. */
  private warnOfShebangOptions(user: Dialogs): void {
    const { page, source, title } = this.notebook
    const { options, unusable } = readShebangOptions(page, source.text)
    const ignored = unusable ?? options.join(' ')
    if (ignored) user.notify(`${title}:1: "${ignored}" on the #! line does not apply in a pane`)
  }

  private async confirmEndingShell(
    commands: readonly NotebookCommand[],
    terminals: readonly Terminal[],
    user: Dialogs,
  ): Promise<boolean> {
    const ender = terminals.map((terminal) => findShellEnder(commands, terminal)).find(Boolean)
    return !ender || user.confirm(`Line ${ender.line} has "${ender.endsShell}", which can end your shell. Run it?`)
  }
}

/** Asks the user whatever must be settled before a notebook's commands are sent, and then starts the run. */
import { Failure } from '../../base/errors.ts'
import type { Environment } from '../../base/xdg.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import { encodePaste } from '../../input/encode.ts'
import type { Terminal } from '../../terminal/terminal.ts'
import type { NotebookCommand, Page } from '../parse/model.ts'
import { commandsOfBlock } from '../parse/selection.ts'
import type { Loaded } from '../parse/source.ts'
import { shellExitIn, shellOpeningIn } from '../run/logins.ts'
import type { PaneTarget } from '../run/pane/pane-target.ts'
import { countInnerShells, hasPlaceEnded, nameOfPlace, type Place } from '../run/pane/place.ts'
import type { Run } from '../run/run.ts'
import type { Step } from '../run/step.ts'
import { fillStep, stepsOf } from '../run/steps.ts'
import { describeUnsetVariable } from '../run/unset-variables.ts'
import { secretValuesInEnvironment } from '../secrets/names.ts'
import type { NotebookHost } from './host.ts'
import type { NotebookRuns } from './notebook-runs.ts'
import { textToType } from './typing-secrets.ts'
import { GivenValues, unsetVariablesIn } from './value-questions.ts'

export interface StartOptions {
  /** By default the commands go to the notebook's target. */
  readonly terminal?: Terminal
  /** Whether the user is stepping through the file, so that the command may go straight to a program's prompt. */
  readonly isSingleEnter?: boolean
  /** A question to confirm before any other. */
  readonly question?: string
  /** Whether a command line starts the run. It is only warned of a variable that is not set, and may type no secret. */
  readonly isUnattended?: boolean
}

/** What the starter needs from its notebook. */
export interface StartingNotebook {
  readonly page: Page
  readonly source: Loaded
  readonly title: string
  readonly folder: string | undefined
  readonly request: { readonly env: Environment }
  readonly runs: NotebookRuns
}

type TypedText = Pick<NotebookCommand, 'text' | 'line' | 'placeholders' | 'inputFor'>

/** The first command that could end a shell which the run has not opened for that purpose. */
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
  /** Whether the user has agreed to run commands from an address. */
  private isTrusted = false
  /** The id of the block of the last command that was started. */
  private lastBlock: number | undefined
  /** The target that the last run went to without being named, and whose pane may have closed since. */
  private lastDefaultTarget: PaneTarget | undefined

  constructor(
    private readonly host: NotebookHost,
    private readonly notebook: StartingNotebook,
  ) {
    this.values = new GivenValues(host.secrets)
  }

  /** Resolves to the run once its commands are queued, or to nothing if the user said no to a question. */
  async start(
    commands: readonly NotebookCommand[],
    user: Dialogs,
    options: StartOptions = {},
  ): Promise<Run<PaneTarget> | undefined> {
    const { runs } = this.notebook
    const terminal = options.terminal ?? this.host.target()
    if (commands.length === 0) throw new Failure('there is no command to run here')
    if (terminal.exit) throw new Failure('the program in the target pane has ended')
    const target = runs.targetFor(terminal)
    const place = target.place.placeWithKeyboard()
    const wasMoving = runs.hasStepsFor(target) || target.place.isLeaving

    const isAgreed =
      (options.question === undefined || (await user.confirm(options.question))) &&
      (await this.confirmChangedShell(commands[0]!, { target, place, isDefault: !options.terminal }, user)) &&
      (await this.askForTrustAndValues(commands, user)) &&
      (await this.confirmEndingShell(commands, terminal, user))
    const addValues = isAgreed && (await this.settleVariables(commands, target, user, options))
    if (!addValues) return undefined
    // A question can stand for long enough for a login to time out. A run that is under way may move on by itself.
    if (hasPlaceEnded(place) && !wasMoving && !runs.hasStepsFor(target)) {
      throw new Failure(`the shell has changed: ${nameOfPlace(place)} has gone, so nothing was sent`)
    }

    const isSingleEnter = options.isSingleEnter ?? false
    const run = runs.enqueue(this.stepsFor(commands, target, { isSingleEnter }).map(addValues), [target], {
      isSingleEnter,
    })
    this.lastBlock = commands.at(-1)!.block
    if (!options.terminal) this.lastDefaultTarget = target
    const wasRefusedOutright = run.stoppedBy?.reason !== undefined && run.resultsOn(target)[0]!.state === 'skipped'
    if (!wasRefusedOutright) return run
    runs.stopMessage = undefined
    throw new Failure(`${this.notebook.title}:${commands[0]!.line}: ${run.stoppedBy!.reason}`)
  }

  /** Types text at the target's prompt, without Enter. */
  async type(command: TypedText, user: Dialogs): Promise<void> {
    const terminal = this.host.target()
    if (!(await this.askForTrustAndValues([command], user))) return
    const text = await textToType(command, fillStep(command, this.values, this.notebook.title), terminal, user)
    if (text === undefined) return
    const { phase, identity } = terminal.shell.innermost
    // wtx binds the paste key in the shells that it sets up, whether they have asked for bracketed paste or not.
    const takesPaste = terminal.inputModes.bracketedPaste || (phase === 'prompt' && identity?.dialect !== 'posix')
    if (!takesPaste && text.includes('\n')) throw new Failure('this program would run each line as it is typed')
    terminal.write(encodePaste(text, takesPaste))
  }

  private stepsFor(
    commands: readonly NotebookCommand[],
    target: PaneTarget,
    options: { isSingleEnter: boolean },
  ): Step[] {
    const { page, title, folder, runs } = this.notebook
    const { terminal } = target
    const block = page.blocks[commands[0]!.block - 1]!
    const goesOnInBlock = options.isSingleEnter && !(block.runnable && commandsOfBlock(page, block)[0] === commands[0])
    const steps = stepsOf(page, commands, {
      textOf: (command) => fillStep(command, this.values, title),
      folder: folder ?? terminal.cwd,
      enteredBlock: goesOnInBlock ? this.lastBlock : undefined,
    })
    // Only the directory of the pane's own shell is known, and only while that is at its prompt.
    const isThereAlready = terminal.shell.idle && !runs.hasStepsFor(target) && steps[0]!.directory === terminal.cwd
    return isThereAlready ? steps.slice(1) : steps
  }

  private async confirmChangedShell(
    first: NotebookCommand,
    { target, place, isDefault }: { target: PaneTarget; place: Place; isDefault: boolean },
    user: Dialogs,
  ): Promise<boolean> {
    if (this.notebook.runs.hasStepsFor(target)) return true
    const previous = isDefault ? this.lastDefaultTarget : undefined
    const lostWithItsPane = previous !== target && previous?.terminal.pid === undefined ? previous : undefined
    const lost = target.place.lostPlace(first.line, place) ?? lostWithItsPane?.place.lostPlace(first.line, place)
    if (!lost) return true
    return user.confirm(
      `The shell has changed: commands went to ${nameOfPlace(lost)}, which has gone. Send to ${nameOfPlace(place)}?`,
    )
  }

  private async askForTrustAndValues(commands: readonly TypedText[], user: Dialogs): Promise<boolean> {
    const { source, request, page } = this.notebook
    if (!source.file && !this.isTrusted) {
      this.isTrusted = await user.confirm(`This notebook comes from ${source.name}. Run commands from it?`)
      if (!this.isTrusted) return false
    }
    for (const secret of secretValuesInEnvironment(request.env, page.commands)) this.host.secrets.add(secret)
    return this.values.askForPlaceholders(commands, user)
  }

  /**
   * Asks for the variables that nobody has set. Resolves to a function that gives a step those values, and a way to ask
   * about its secrets. It resolves to nothing if the user dismissed a question.
   */
  private async settleVariables(
    commands: readonly NotebookCommand[],
    target: PaneTarget,
    user: Dialogs,
    { isUnattended }: StartOptions,
  ): Promise<((step: Step) => Step) | undefined> {
    const { page, title, runs } = this.notebook
    const unset = unsetVariablesIn(target, page, commands, runs.pendingSteps(target))
    if (isUnattended) {
      for (const variable of unset) user.notify(describeUnsetVariable(variable, title))
      return (step) => step
    }
    const variablesByCommand = await this.values.askForVariables(unset, user)
    if (!variablesByCommand) return undefined
    return (step) => {
      if (step.directory !== undefined) return step
      // Several targets may come to the same step together, and one answer serves them all.
      let answer: Promise<boolean> | undefined
      const confirmReveal = (question: string): Promise<boolean> => {
        answer ??= user.confirm(question)
        return answer
      }
      return { ...step, variables: variablesByCommand.get(step.command), confirmReveal }
    }
  }

  private async confirmEndingShell(
    commands: readonly NotebookCommand[],
    terminal: Terminal,
    user: Dialogs,
  ): Promise<boolean> {
    const ender = findShellEnder(commands, terminal)
    return !ender || user.confirm(`Line ${ender.line} has "${ender.endsShell}", which can end your shell. Run it?`)
  }
}

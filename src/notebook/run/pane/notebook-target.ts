/** A notebook's target: a `PaneTarget` that also starts background blocks, and knows its host (a machine) by name. */
import { Failure } from '../../../base/errors.ts'
import { argumentsOf } from '../../../terminal/processes.ts'
import type { Terminal } from '../../../terminal/terminal.ts'
import { CTRL_C } from '../../../text/control-codes.ts'
import { shellOpenedBy } from '../../parse/shell/login-programs.ts'
import { isBackgroundStep } from '../background/block-steps.ts'
import { PaneBlock } from '../background/pane-block.ts'
import type { PaneRequest } from '../background/pane-request.ts'
import type { Delivery, Step, StepEnding, Whereabouts } from '../step.ts'
import { PaneTarget } from './pane-target.ts'
import { hasSecondRemoteLogin, nameOfPlace, type Place } from './place.ts'
import type { FollowPolicy } from './shell-follower.ts'
import { describeUnmarkedProgram } from './unmarked-program.ts'

export interface TargetOptions extends FollowPolicy {
  /** The name that the user gave for the host, if the pane was opened by `open --on`. */
  readonly host: string | undefined
  /** The id of the target's pane, such as `%2`, for reports. */
  readonly pane?: string
  /** Opens a pane beside the target's. */
  openPane(request: PaneRequest): Terminal
}

/**
 * Makes a step for a command of wtx's own, such as `env -0`, that is sent on behalf of the user's step. It takes
 * neither that step's interpreter (`isVerbatim`) nor its secrets. It shares the `key` by which the notebook shows results.
 */
function helperStep({ command, block }: Step, text: string): Step {
  const { key, line, lastLine } = command
  return { command: { text, key, line, lastLine, block: block.id, isVerbatim: true }, block, text }
}

/** For a pane that `open --on` has logged in to a host: whether a further login has since led away from that host. */
function hasLeftFirstHost(terminal: Terminal): boolean {
  const { innermost } = terminal.shell
  // Walk outwards to the first inner shell. Only inner shells have an `entry`, which names the shell around them.
  let first = innermost
  while (first.entry?.outer.entry) first = first.entry.outer
  if (first.identity?.host !== innermost.identity?.host) return true
  // Two machines can call themselves by one name.
  if (hasSecondRemoteLogin(terminal)) return true
  // A login that wtx has not followed can only be under a running command, or in a shell with no marks (`none`).
  if (innermost.phase !== 'running' && innermost.phase !== 'none') return false
  const { logins, lastRemoteLogin } = describeUnmarkedProgram(terminal)
  // If wtx has not followed the login of `open --on` itself, that login is among `logins`, and does not count.
  const ownLoginCount = innermost.entry ? 0 : 1
  return lastRemoteLogin !== undefined && logins.length > ownLoginCount
}

/**
 * Whether a place is the pane's own shell. A shell that started without marks, as dash does, has been set up as if it
 * were an inner shell, so it is recognised by its process.
 */
function isOwnShell({ shell, program, pid, logins }: Place, terminal: Terminal): boolean {
  if (logins.length === 0 && !shell.entry) return true
  // `program` is set if steps go to a program that the shell runs. `logins` are the logins and subshells on the way.
  // The pane's own dash counts as one of those, and `'shell'` means that its arguments start a plain local shell.
  const isPanesProcess = terminal.pid !== undefined && (shell.entry?.foregroundPid ?? pid) === terminal.pid
  return isPanesProcess && !program && logins.length <= 1 && shellOpenedBy(argumentsOf(terminal.pid) ?? []) === 'shell'
}

export class NotebookTarget extends PaneTarget {
  readonly host: string | undefined
  readonly pane: string | undefined
  /** The background block whose step has not ended yet. */
  private startingBlock: PaneBlock | undefined
  /** The listeners given to `watch`. They are also called when a background block's step ends. */
  private readonly blockListeners = new Set<() => void>()

  constructor(
    terminal: Terminal,
    private readonly options: TargetOptions,
  ) {
    super(terminal, options)
    this.host = options.host
    this.pane = options.pane
  }

  override get hasOpenStep(): boolean {
    return this.startingBlock !== undefined || super.hasOpenStep
  }

  override get canBeHandedOver(): boolean {
    return !this.startingBlock && super.canBeHandedOver
  }

  /** What the footer names as holding up the run, when it offers to send anyway. A starting block allows no such offer. */
  override get waitingFor(): string | undefined {
    return this.startingBlock ? undefined : super.waitingFor
  }

  /** Whether `open --on` opened the pane on a host, and a further login has since led to another. */
  get hasLeftItsHost(): boolean {
    return this.host !== undefined && hasLeftFirstHost(this.terminal)
  }

  /** Whether a program keeps the shell busy, and shows no prompt that may be a shell's. The run could go on elsewhere. */
  get isHeldByProgram(): boolean {
    return this.terminal.shell.innermost.phase === 'running' && !this.canFollowShell
  }

  /** Says why commands that are meant for this pane may not run in a new one. It is absent if they may. */
  get objectionToNewPane(): string | undefined {
    // This is the shell or program that would get a key now, which need not be the one that the last step went to.
    const place = this.place.placeWithKeyboard()
    if (this.host === undefined && isOwnShell(place, this.terminal)) return undefined
    const name = this.host ?? nameOfPlace(place)
    return `a new pane would be on this machine, as this user, and the target is the inner shell ${name}`
  }

  override prepare(step: Step): boolean {
    if (this.startingBlock) return false
    if (!isBackgroundStep(step)) return super.prepare(step)
    // The block runs in a new pane, so this shell need only be ready for a command of wtx's own.
    if (!super.prepare(helperStep(step, ''))) return false
    const objection = this.objectionToNewPane
    if (objection) throw new Failure(`a background block needs a pane of its own, but ${objection}`)
    return true
  }

  override send(steps: readonly Step[], index: number, ended: (ending: StepEnding) => void): Delivery {
    if (isBackgroundStep(steps[index]!)) return this.startBlock(steps, index, ended)
    const host = this.hasLeftItsHost ? undefined : this.host
    const delivery = super.send(steps, index, ended)
    const where: Whereabouts = { ...delivery.where, host: host ?? delivery.where.host }
    return { ...delivery, where }
  }

  override watch(listener: () => void): () => void {
    const unwatch = super.watch(listener)
    this.blockListeners.add(listener)
    return () => {
      this.blockListeners.delete(listener)
      unwatch()
    }
  }

  override interrupt(): void {
    const blockTerminal = this.startingBlock?.terminal
    if (!blockTerminal) return super.interrupt()
    blockTerminal.write(CTRL_C)
    this.startingBlock!.stop('it was interrupted before it was ready')
  }

  override dispose(): void {
    this.startingBlock?.stop('the notebook was closed')
    super.dispose()
  }

  private startBlock(steps: readonly Step[], index: number, ended: (ending: StepEnding) => void): Delivery {
    this.startingBlock = new PaneBlock(steps, index, {
      terminal: this.terminal,
      type: (text, typedEnded) => super.send([helperStep(steps[index]!, text)], 0, typedEnded),
      openPane: (request) => this.options.openPane(request),
      ended: (ending) => {
        this.startingBlock = undefined
        ended(ending)
        for (const listener of [...this.blockListeners]) listener()
      },
    })
    const { text, stepCount } = this.startingBlock.job
    // The host `null` is this machine, where the block's pane runs.
    return { state: 'running', text, stepCount, where: { host: null } }
  }
}

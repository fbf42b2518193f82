/**
 * Before a pane is sent a step, this sets the step's secrets and variables in the shell. Where that cannot be done, it
 * asks the user whether the secrets may be typed out, which is called revealing them.
 * To "hand over" here is to give the shell those values. It has nothing to do with a daemon's hand-over.
 */
import { Failure } from '../../../base/errors.ts'
import type { MarkedShell } from '../../../terminal/shell/marked-shell.ts'
import type { Terminal } from '../../../terminal/terminal.ts'
import { revealQuestion, revealWarning } from '../../secrets/reveal.ts'
import type { Step } from '../step.ts'
import { setShellVariables } from './value-handover.ts'

type KeeperState =
  | { kind: 'idle' }
  | { kind: 'handingOver' }
  | { kind: 'asking'; step: Step }
  | { kind: 'handedOver'; step: Step; shell: MarkedShell }
  /** The user has agreed to have the secrets typed out at this prompt. */
  | { kind: 'mayReveal'; step: Step; prompt: string }
  | { kind: 'refused'; step: Step; reason: string }

export class ValueKeeper {
  private state: KeeperState = { kind: 'idle' }

  constructor(
    private readonly terminal: Terminal,
    /** This is called when the shell has taken the values, or the step is refused, so that the run looks again. */
    private readonly changed: () => void,
  ) {}

  /** Whether the shell is taking values, so that nothing else may be typed. */
  get isHandingOver(): boolean {
    return this.state.kind === 'handingOver'
  }

  /** Whether wtx is asking the user if a secret may be typed out. */
  get isAsking(): boolean {
    return this.state.kind === 'asking'
  }

  /** Throws a `Failure` if this step's values could not be set, or may not be typed. */
  refuseIfFailed(step: Step): void {
    if (this.state.kind === 'refused' && this.state.step === step) throw new Failure(this.state.reason)
  }

  /** Returns whether the idle shell has the step's values. If it has not, they are sent now. */
  prepareForShell(step: Step): boolean {
    const { terminal, state } = this
    const shell = terminal.shell.innermost
    if (state.kind === 'handedOver' && state.step === step && state.shell === shell) return true
    this.state = { kind: 'handingOver' }
    void setShellVariables(terminal, shell, step).then((reason) => {
      this.state = reason === undefined ? { kind: 'handedOver', step, shell } : { kind: 'refused', step, reason }
      this.changed()
    })
    return false
  }

  /**
   * For a prompt that cannot take secrets without showing them: returns whether the user has agreed to have them typed
   * out. If the user has not been asked yet, it asks, and calls `agreed` after a yes.
   */
  prepareForPrompt(step: Step, agreed: () => void): boolean {
    const { state } = this
    const { secrets, variables, confirmReveal } = step
    if (variables?.size) throw new Failure(`wtx cannot set $${[...variables.keys()].join(', $')} at this prompt`)
    const prompt = this.terminal.shownPrompt
    if (!secrets || (state.kind === 'mayReveal' && state.step === step && state.prompt === prompt)) return true
    if (state.kind === 'asking' && state.step === step) return false
    if (!confirmReveal) throw new Failure(`${revealWarning(secrets)}, so it was not sent`)

    const asking: KeeperState = { kind: 'asking', step }
    this.state = asking
    const answered = (isAgreed: boolean): void => {
      if (this.state !== asking) return
      this.state = isAgreed ? { kind: 'mayReveal', step, prompt } : { kind: 'refused', step, reason: 'it was not sent' }
      if (isAgreed) agreed()
      else this.changed()
    }
    confirmReveal(revealQuestion(secrets)).then(answered, () => answered(false))
    return false
  }
}

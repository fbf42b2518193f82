/** What a run is made of: steps, their results, and the targets that steps are sent to. */
import type { CodeBlock, NotebookCommand } from '../parse/model.ts'
import type { CommandSecrets } from '../secrets/conceal.ts'

/** A command of the document, or lines that the user has selected. */
export interface StepCommand extends NotebookCommand {
  /** Whether these are selected lines, which are sent as they stand, whatever their block's language. */
  readonly isVerbatim?: boolean
}

/** One command of a run, with its placeholders filled in. */
export interface Step {
  readonly command: StepCommand
  readonly block: CodeBlock
  /**
   * The command's text. It holds no secret: a shell variable, such as `$wtx_secret_token`, stands in the place of each.
   */
  readonly text: string
  /**
   * The variables that hold the text's secrets. The target must set them, without showing them, before it sends the
   * text.
   */
  readonly secrets?: CommandSecrets
  /**
   * Asks the user whether the secrets may be typed out, where the target cannot set them without showing them. Without
   * this function, such a step is refused.
   */
  readonly confirmReveal?: (question: string) => Promise<boolean>
  /** The variables that the user was asked for. A pane exports them before it sends the text. */
  readonly variables?: ReadonlyMap<string, string>
  /**
   * The directory to enter. Only the extra `cd` step that is added for a block's `cwd` has one. That step has the same
   * `command` as the step after it.
   */
  readonly directory?: string
}

/** Where a step ran. */
export interface Whereabouts {
  /** The host's name, or null for this machine. */
  readonly host: string | null
  /** This is absent where wtx does not know who the shell runs as. */
  readonly user?: string
}

/**
 * What a step printed. Turning terminal output into plain text takes work, which is done only when `text` is called.
 */
export interface StepOutput {
  text(): Promise<string>
}

/**
 * - `queued`: it waits for its turn.
 * - `running`: a shell has it, and will say how it ends.
 * - `sent`: it went to something that does not report back.
 * - `stopped`: it was interrupted, or its shell went away, so there is no exit code.
 * - `skipped`: the run ended before it.
 */
export type StepState = 'queued' | 'running' | 'ok' | 'failed' | 'sent' | 'stopped' | 'skipped'

/** How one step went on one target. */
export interface StepResult {
  readonly state: StepState
  /** The text as it was sent. For a script that is its interpreter's whole command line. */
  readonly text?: string
  readonly where?: Whereabouts
  /** When it was sent, in milliseconds since the epoch. */
  readonly started?: number
  /** When it was sent, by `performance.now()`, which a change of the system's clock does not move. */
  readonly startedMonotonic?: number
  /** How long it took. This is absent until it has ended. */
  readonly milliseconds?: number
  readonly exitCode?: number
  /** Why it failed or stopped, where no exit code says so. */
  readonly reason?: string
  readonly output?: StepOutput
  /** The id that the row markers of its output carry in its terminal. */
  readonly markerId?: number
}

/** How a step ended, as its target reports it. */
export interface StepEnding extends Pick<StepResult, 'exitCode' | 'reason' | 'output'> {
  readonly state: 'ok' | 'failed' | 'sent' | 'stopped'
  /** The exit code of a run that this ending cuts short, where the step has none of its own. The default is 1. */
  readonly runExitCode?: number
  /** The step was meant to end its shell, as `exit 0` is. The target's other steps are skipped, which is no failure. */
  readonly hasEndedShellOnPurpose?: boolean
}

/** What a target says when it takes a step. */
export interface Delivery extends Pick<StepResult, 'markerId'> {
  readonly state: 'running' | 'sent'
  readonly text: string
  readonly where: Whereabouts
  /** How many steps the text covers. The statements of a script go to their interpreter together. */
  readonly stepCount: number
}

/** Somewhere that a step can be sent: a shell with marks, a prompt that is only watched, or the shell of `wtx run`. */
export interface Target {
  /** The host's name, if the target stands for one host other than this machine. */
  readonly host?: string
  /** The id of the target's pane, such as `%2`, if it is one. */
  readonly pane?: string
  /**
   * Gets ready for a step, and returns whether it can be sent now. That is never before the step before it has ended,
   * unless that step started a program which now waits for this one. Throws a `Failure` if it can never be sent.
   */
  prepare(step: Step): boolean
  /**
   * Sends `steps[index]`, right after `prepare` returned true. The target calls `ended` once, and never before `send`
   * has returned.
   */
  send(steps: readonly Step[], index: number, ended: (ending: StepEnding) => void): Delivery
  /** Calls the listener whenever `prepare` may give another answer. Returns a function that stops that. */
  watch(listener: () => void): () => void
}

/** A shell reports a command that Ctrl+C ended as 128 plus the number of SIGINT. */
export const INTERRUPTED_EXIT_CODE = 130

import type { StepEnding } from '../step.ts'

/** A step that has been typed into a terminal, and has not ended. */
export interface SentStep {
  /** Looks at the terminal, types more if that is due, and returns how the step ended if it has. */
  update(): StepEnding | undefined
  /** Whether the step has started a program of its own, which the next step could be typed into. */
  readonly hasStartedProgram: boolean
  /** Whether the shell has reported the end of the step's command. */
  readonly hasFinished: boolean
  /** What the step is waiting for, in words, where that is not simply its command's end. */
  readonly waitingFor: string | undefined
  /**
   * Notes that the user has pressed Ctrl+C or the like. Returns how the step ended, unless its shell is going to report
   * that.
   */
  interrupted(): StepEnding | undefined
  /** Ends the step now, with what it has printed so far. */
  end(ending: Omit<StepEnding, 'output'>): StepEnding
}

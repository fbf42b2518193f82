/** How a pane's program ended. */
export interface Exit {
  /** The exit code as a shell gives it, which is 128 plus the signal's number if a signal ended the program. */
  readonly code: number
  /** The number of the signal that ended the program, or 0. */
  readonly signal: number
  /** This is set if the real code was lost with the daemon that started the program. */
  readonly isUnknown?: boolean
}

/** The exit of a program whose real code was lost. It counts as a failure, so that nothing takes it for a success. */
export const UNKNOWN_EXIT: Exit = { code: 1, signal: 0, isUnknown: true }

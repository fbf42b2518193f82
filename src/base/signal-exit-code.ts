/** By the shells' convention, a process that a signal ends exits with this plus the signal's number. */
export const SIGNAL_EXIT_CODE_BASE = 128

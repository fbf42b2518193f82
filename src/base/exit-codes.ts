/** The exit codes that have a fixed meaning. */

/** This exit code promises that a command line was wrong as written, and that none of it ran. */
export const USAGE_EXIT_CODE = 2

/** By the shells' convention, a process that a signal ends exits with this plus the signal's number. */
export const SIGNAL_EXIT_CODE_BASE = 128

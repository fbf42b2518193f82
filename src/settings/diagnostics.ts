/** What is wrong in a settings file, or worth pointing out, together with where it is. */

/**
 * - `error`: the whole file cannot be loaded.
 * - `warning`: one value or entry is wrong, and the rest loads.
 * - `noEffect`: a key is valid in Windows Terminal and has no effect in wtx. Only `wtx check-settings` shows these.
 */
export type DiagnosticLevel = 'error' | 'warning' | 'noEffect'

export interface Diagnostic {
  readonly level: DiagnosticLevel
  readonly file: string
  /** Lines and columns count from 1. */
  readonly line?: number
  readonly column?: number
  readonly message: string
  /** The message names the file already, as in "cannot read /a/b", so the name need not be put in front of it. */
  readonly messageNamesFile?: boolean
  /** The user will notice the effect at once, so this warning is shown in preference to the others. */
  readonly isUrgent?: boolean
}

/** Formats a diagnostic as `file:line:column: message`, with as much of the position as is known. */
export function formatDiagnostic({ file, line, column, message, messageNamesFile }: Diagnostic): string {
  if (messageNamesFile) return message
  const position = [file, line, column].filter((field) => field !== undefined).join(':')
  return `${position}: ${message}`
}

/** Drops repeats, which arise when one value is read twice, and sorts the rest by file and line. */
export function sortDiagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const byContent = new Map(diagnostics.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic]))
  return [...byContent.values()].sort((a, b) => a.file.localeCompare(b.file) || (a.line ?? 0) - (b.line ?? 0))
}

/** One line that gives the worst error or warning and counts the others, or `undefined` if there are none. */
export function summarizeProblems(diagnostics: readonly Diagnostic[]): string | undefined {
  const problems = diagnostics.filter(({ level }) => level === 'error' || level === 'warning')
  const worst =
    problems.find(({ level }) => level === 'error') ?? problems.find(({ isUrgent }) => isUrgent) ?? problems[0]
  if (!worst) return undefined

  const otherCount = problems.length - 1
  return otherCount > 0
    ? `${formatDiagnostic(worst)} (wtx check-settings lists ${otherCount} more)`
    : formatDiagnostic(worst)
}

/** The result of one of the checks that `wtx doctor` makes. With `--json`, findings are printed as they are. */

export interface Verdict {
  /** `unknown` means that the check could not tell, as when the terminal does not answer. */
  readonly status: 'ok' | 'warning' | 'error' | 'unknown'
  /** What the check found. */
  readonly detail: string
  /** What the user can do about it. */
  readonly remedy?: string
}

export interface Finding extends Verdict {
  /** The name of the check, such as "Keyboard". */
  readonly check: string
}

export function ok(detail: string): Verdict {
  return { status: 'ok', detail }
}

export function warning(detail: string, remedy: string): Verdict {
  return { status: 'warning', detail, remedy }
}

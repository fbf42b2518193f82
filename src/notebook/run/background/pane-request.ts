/** What a notebook asks for when it needs a new pane beside the terminal that its commands go to. */

/** Environment variables, by name. */
export type Variables = Readonly<Record<string, string>>

export interface PaneRequest {
  readonly cwd: string
  readonly env: Variables
  /** The program of a background block, such as a server. Without one the pane gets a shell, for later commands. */
  readonly block?: { readonly argv: readonly string[]; readonly title: string }
}

/** Reads `NAME=VALUE` entries that each end in a NUL, as `env -0` and `/proc/PID/environ` give them. */
export function parseVariables(bytes: Buffer): Variables {
  const entries = bytes.toString().split('\0')
  const pairs = entries.flatMap((entry) => {
    const equals = entry.indexOf('=')
    return equals > 0 ? [[entry.slice(0, equals), entry.slice(equals + 1)]] : []
  })
  return Object.fromEntries(pairs) as Variables
}

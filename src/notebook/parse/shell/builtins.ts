/** The builtins of POSIX shells that affect how wtx sends a notebook's command. This is the only list of them. */

interface Builtin {
  /** fish lacks it, or gives it another meaning, so a fish pane must hand the command to bash. */
  readonly differsInFish?: true
  /** It changes variables, functions or the directory, which a separate bash would keep to itself. */
  readonly changesState?: true
  /** It can end the shell, at once or at the next failure. */
  readonly canEndShell?: true
}

/** A builtin that changes the shell's state, and that fish cannot run as it is written. */
const POSIX_STATE: Builtin = { differsInFish: true, changesState: true }

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map<string, Builtin>([
  ['.', POSIX_STATE],
  ['declare', POSIX_STATE],
  ['eval', POSIX_STATE],
  ['getopts', POSIX_STATE],
  ['let', POSIX_STATE],
  ['mapfile', POSIX_STATE],
  ['read', POSIX_STATE],
  ['readarray', POSIX_STATE],
  ['readonly', POSIX_STATE],
  ['shift', POSIX_STATE],
  ['source', POSIX_STATE],
  ['typeset', POSIX_STATE],
  ['unset', POSIX_STATE],
  ['cd', { changesState: true }],
  ['export', { changesState: true }],
  ['popd', { changesState: true }],
  ['pushd', { changesState: true }],
  ['compgen', { differsInFish: true }],
  ['hash', { differsInFish: true }],
  ['unalias', { differsInFish: true }],
  ['local', { differsInFish: true }],
  ['shopt', { differsInFish: true }],
  ['set', { differsInFish: true, canEndShell: true }],
  ['exec', { canEndShell: true }],
  ['exit', { canEndShell: true }],
  ['logout', { canEndShell: true }],
  // What fish does with these depends on their arguments. See fish-differences.ts and fish-limits.ts.
  ...'bind complete compopt dirs enable fc history suspend trap'.split(' ').map((name) => [name, {}] as const),
])

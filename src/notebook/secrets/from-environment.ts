import { Failure, UsageError } from '../../base/errors.ts'
import type { Environment } from '../../base/xdg.ts'

/** Reads `NAME=VARIABLE`, as `--setFromEnv` gives it, and returns each name with its variable's value. */
export function readValuesFromEnvironment(pairs: readonly string[], env: Environment): Map<string, string> {
  const values = new Map<string, string>()
  for (const pair of pairs) {
    const [, name, variable] = /^([^=]+)=([A-Za-z_]\w*)$/.exec(pair) ?? []
    // Someone may have put the secret itself after the `=`, so this message does not repeat it.
    if (!name || !variable) throw new UsageError('--setFromEnv takes NAME=VARIABLE, such as api-token=API_TOKEN')
    if (!Object.hasOwn(env, variable)) throw new Failure(`--setFromEnv ${name}: the variable ${variable} is not set`)
    values.set(name, env[variable]!)
  }
  return values
}

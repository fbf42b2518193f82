/** Names a secret's shell variable, and picks the secrets out of named values. */
import { createHash } from 'node:crypto'
import { isSecretName } from '../../base/secret-names.ts'
import type { Environment } from '../../base/xdg.ts'

const VARIABLE_PREFIX = 'wtx_secret_'
/**
 * Two names of this form, such as `api-token`, never give the same variable. Other names get a hash added, so that
 * `api_token` has its own.
 */
const ORDINARY_NAME = /^[a-z\d-]+$/
const NAME_HASH_LENGTH = 6

/** The shell variable that holds a secret placeholder's value. No two names share one. */
export function variableForSecret(name: string): string {
  const readable = VARIABLE_PREFIX + name.replace(/\W+/g, '_')
  if (ORDINARY_NAME.test(name) && !name.includes('--')) return readable
  return `${readable}__${createHash('sha256').update(name).digest('hex').slice(0, NAME_HASH_LENGTH)}`
}

/** Picks out the values whose names suggest a secret, such as `API_TOKEN`. */
export function secretValuesIn(values: Iterable<readonly [name: string, value: string]>): string[] {
  return [...values].filter(([name]) => isSecretName(name)).map(([, value]) => value)
}

/** Shorter values, as in `TOKENIZERS_PARALLELISM=false`, are more often settings than secrets. */
const MIN_UNMENTIONED_SECRET_LENGTH = 12

/** The secrets in an environment: the variables with a secret's name that a command mentions, or that are long. */
export function secretValuesInEnvironment(env: Environment, commands: readonly { readonly text: string }[]): string[] {
  return Object.entries(env)
    .filter(([name]) => isSecretName(name))
    .filter(
      ([name, value]) =>
        value.length >= MIN_UNMENTIONED_SECRET_LENGTH || commands.some(({ text }) => text.includes(name)),
    )
    .map(([, value]) => value)
}

/** Which names of placeholders, variables and query parameters stand for secrets. */

/** `api-key` may be written `API_KEY`, `apiKey` or `api key`. */
const SECRET_WORD = /token|secret|password|passphrase|api[-_. ]?key/i
/** `secret-name` and `TOKEN_FILE` only say where a secret is. */
const HARMLESS_ENDING = /(name|file|path)$/i
/** `TOKEN_ID` and `secretId` do too, but only where "id" is a word of its own, unlike in `API_KEY_SENDGRID`. */
const ID_ENDING = /(?:[^A-Za-z](?:id|Id|ID)|[a-z]I[dD])$/

export function isSecretName(name: string): boolean {
  return SECRET_WORD.test(name) && !HARMLESS_ENDING.test(name) && !ID_ENDING.test(name)
}

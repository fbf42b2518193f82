/** Keeps the user name and password of a web address out of whatever wtx shows or stores. */

/** The scheme, which is captured, and then `user:password@`: the first two parts of `https://ann:secret@example.com`. */
const SCHEME_AND_CREDENTIALS = /(https?:\/\/)[^\s/?#]*@/gi

/** Removes `user:password@` from every web address in a text, such as a message or a title. */
export function hideCredentials(text: string): string {
  return text.replace(SCHEME_AND_CREDENTIALS, '$1')
}

/** The scheme of any address, which is captured, and everything up to the last `@` of its host part. */
const UP_TO_HOST = /^(\w+:\/\/)[/\\]*[^/\\?#]*@/
/** The scheme, which is captured, and everything up to the last `@` of all. */
const UP_TO_LAST_AT_SIGN = /^(\w+:\/\/).*@/s

/**
 * Returns an address as it was written, but without `user:password@`. A password with an unescaped `/` or `#` makes the
 * address invalid. Then everything up to the last `@` is removed, since any of it could be the password.
 */
export function withoutCredentials(address: string): string {
  return address.replace(URL.canParse(address) ? UP_TO_HOST : UP_TO_LAST_AT_SIGN, '$1')
}

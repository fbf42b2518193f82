/** Where a notebook's text comes from: a file, a folder's README, or a web address. */
import { existsSync, readdirSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { withoutSecrets } from '../../base/address-secrets.ts'
import { withoutCredentials } from '../../base/credentials.ts'
import { Failure } from '../../base/errors.ts'
import { refuseIfHanging } from '../../base/hanging-paths.ts'
import type { UserFile } from '../../base/user-file.ts'
import type { Source } from './model.ts'

const MARKDOWN_EXTENSION = /\.(md|markdown|mdown|mkdn?|mdx|[rq]md)$/i
/** `README`, with any extension or none. */
const README_NAME = /^readme(\.\w+)?$/i
/** The start of an address of any kind, such as `ftp://`. */
const ANY_SCHEME = /^\w+:\/\//
/** Node puts this character in place of the bytes of a name that are not UTF-8. */
const REPLACEMENT_CHARACTER = '\ufffd'

/** A notebook's text once it has been read. Its `name` never holds a password or a token. */
export interface Loaded extends Source {
  /** This is absent for a notebook from a web address. */
  readonly file?: UserFile
}

export const isAddress = (name: string): boolean => /^https?:\/\//i.test(name)

export const hasMarkdownName = (name: string): boolean => MARKDOWN_EXTENSION.test(name)

/** A notebook's path or address in the form that may be shown and saved. */
export const displayNameOf = (location: string): string =>
  isAddress(location) ? withoutSecrets(withoutCredentials(location)) : location

/** The names in a folder, or undefined if the path is not a folder that can be read. */
function listIfFolder(path: string): string[] | undefined {
  try {
    return readdirSync(path)
  } catch {
    return undefined
  }
}

/** Turns what the user wrote into a notebook's location: a web address, or the absolute path of a file. */
export function locationOf(name: string, cwd: string | undefined): string {
  if (isAddress(name)) return name
  if (cwd === undefined && !name.startsWith('/')) {
    throw new Failure('the current directory no longer exists, or its name is not UTF-8')
  }
  const path = resolve(cwd ?? '/', name)
  refuseIfHanging(path)
  if (ANY_SCHEME.test(name) && !existsSync(path)) {
    throw new Failure(`cannot fetch ${withoutCredentials(name)}: only http and https addresses can be fetched`)
  }
  if (name.includes(REPLACEMENT_CHARACTER) && !existsSync(path)) {
    throw new Failure(`cannot read ${path}: its name is not UTF-8`)
  }

  // A folder stands for its README. `readmes` is undefined if the path is not a folder.
  const readmes = listIfFolder(path)?.filter((entry) => README_NAME.test(entry))
  if (!readmes) return path
  const readme = readmes.find(hasMarkdownName) ?? readmes[0]
  if (!readme) throw new Failure(`${path} is a folder with no README`)
  return join(path, readme)
}

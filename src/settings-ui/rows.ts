/** What a page of the Settings UI is made of. */
import { basename } from 'node:path'
import type { ActionCatalog } from '../settings/action-catalog.ts'
import type { SettingsEdit } from '../settings/edit.ts'
import { DEFAULTS_FILE } from '../settings/files.ts'
import { type Scheme } from '../settings/schemes.ts'
import type { Settings } from '../settings/settings.ts'

export interface Row {
  readonly label: string
  readonly value?: string
  /** `set here`, or where it is inherited from. */
  readonly origin?: string
  readonly doc: string
  /** What to choose among. Without them, a row that has `set` takes typed text. */
  readonly choices?: readonly string[]
  /** What to say when asking for that text, and whether to start from an empty line. */
  readonly question?: string
  /** Throws a `Failure` for a value that is wrong. It may return a remark on what else has changed. */
  set?(edit: SettingsEdit, text: string): string | void
  reset?(edit: SettingsEdit): void
  /** The page that it leads to. */
  readonly opens?: Page
  readonly scheme?: Scheme
}

export interface Context {
  readonly settings: Settings
  /** The user's file. */
  readonly file: string
  readonly catalog: ActionCatalog
}

export interface Page {
  readonly title: string
  rows(context: Context): Row[]
}

export const OWN = 'set here'

export function sourceOf(file: string, context: Context): string {
  if (file === context.file) return OWN
  if (file === DEFAULTS_FILE) return 'default'
  return `from ${file.includes('/fragments/') ? file.split('/').at(-2) : basename(file, '.json')}`
}

/**
 * A page of the Settings UI is a list of items. They are plain data, and know nothing of the screen. They are
 * unrelated to a notebook's pages and items.
 */
import { basename, dirname } from 'node:path'
import type { ActionCatalog } from '../settings/action-catalog.ts'
import type { SettingsEdit } from '../settings/edit.ts'
import { DEFAULTS_FILE } from '../settings/files.ts'
import type { Scheme } from '../settings/schemes.ts'
import type { Settings } from '../settings/settings.ts'

/** One item of a page: a setting, a key binding, or a link to another page. */
export interface PageItem {
  readonly label: string
  /** What tells the item from the others of its page after the file has changed, if its label is not enough. */
  readonly id?: string
  /** The setting's name in the settings file, such as `font.size`. */
  readonly key?: string
  /** The present value, as it is shown. */
  readonly value?: string
  /** The text of the last column, which says where the value comes from: "set here", "default". */
  readonly origin?: string
  /** The description that shows while the item is selected. */
  readonly doc: string
  /** The values to choose among. An item that has `set` and no choices takes typed text. */
  readonly choices?: readonly string[]
  /** If this is given, it is the prompt for the typed text in place of the label, and the text starts empty. */
  readonly prompt?: string
  /** If this is given, the item takes no value, and `set` is called once the user has answered yes to it. */
  readonly question?: string
  /** The value is a key sequence, which the user records by pressing it. */
  readonly takesKeys?: boolean
  /** For a key binding, names the user's own bindings that these keys would replace. It throws for a bad chord. */
  conflictOf?(keys: string): string | undefined
  /** The item's page is closed after `set`, as when its subject has been deleted. */
  readonly closesPage?: boolean
  /** In the results of a search, the title of the page that the item is from. */
  readonly foundOn?: string
  /**
   * Puts the chosen or typed value into the user's file. It may return a remark on what else has changed.
   * Throws a `Failure` for a wrong value.
   */
  set?(edit: SettingsEdit, text: string): string | void
  /** Takes the value out of the user's file. An item whose value is inherited has no `reset`. It may return a remark. */
  reset?(edit: SettingsEdit): string | void
  /** These swap the item with its neighbour in the user's file, where the order matters. */
  moveUp?(edit: SettingsEdit): void
  moveDown?(edit: SettingsEdit): void
  /** The page that the item opens. */
  readonly subpage?: Page
  /** The colour scheme to preview while the item is selected. */
  readonly previewScheme?: Scheme
}

/** What the items of a page are made from. */
export interface PageContext {
  readonly settings: Settings
  /** The path of the user's settings file. */
  readonly userFile: string
  readonly catalog: ActionCatalog
}

export interface Page {
  readonly title: string
  items(context: PageContext): PageItem[]
  /** Whether a change to the file from outside has taken away what the page is about, such as its profile. */
  hasLostSubject?(before: PageContext, after: PageContext): boolean
}

/** The origin of a value that is in the user's own file. */
export const SET_HERE = 'set here'

/**
 * The origin to show for a value from this file. A fragment, which is an extra settings file such as
 * `fragments/APP/x.json`, is named by its folder. A keymap is named by its file.
 */
export function originOf(file: string, { userFile }: PageContext): string {
  if (file === userFile) return SET_HERE
  if (file === DEFAULTS_FILE) return 'default'
  const isFragment = file.includes('/fragments/')
  return `from ${isFragment ? basename(dirname(file)) : basename(file, '.json')}`
}

/** Makes the changes that the user asks for in a settings file, and keeps its comments, order and encoding. */
import { findNodeAtLocation, getNodeValue, parseTree, visit, type JSONPath, type Node } from 'jsonc-parser'
import { Failure } from '../base/errors.ts'
import { isObject } from '../base/is-object.ts'
import { readUserFile, saveUserFile, type UserFile } from '../base/user-file.ts'
import { MAX_SETTINGS_MEGABYTES } from './files.ts'
import { guidOfNamedProfile, normalizeGuid } from './guid.ts'
import { JsonSource } from './json-source.ts'
import {
  appendToList,
  insertValue,
  keyNodesOf,
  removeCommentedItem,
  removeNode,
  replaceNode,
  swapListItems,
  tagDuplicateKeys,
  DUPLICATE_KEY_TAG,
} from './json-text.ts'
import type { Profile } from './profile-layers.ts'

/**
 * A settings file that is being changed. Nothing is written until `save`.
 * A path is a list of keys and indexes, such as `['profiles', 'list', 0]`. Its keys match in any letter case.
 */
export class SettingsEdit {
  private readonly file: UserFile
  private text: string

  /** Throws a `Failure` if the file does not parse, since an edit could then only make it worse. */
  constructor(path: string) {
    this.file = readUserFile(path, MAX_SETTINGS_MEGABYTES)
    const { text } = this.file
    checkSyntax(path, text)
    // A file that is empty, or has only comments, gets an empty object to edit. Of keys that are repeated, all but the
    // last get a tag in their names until `save`, so that an edit finds the one that counts.
    const hasObject = parseTree(text) !== undefined
    this.text = hasObject ? tagDuplicateKeys(text) : `${text}\n{}\n`
  }

  get(path: JSONPath): unknown {
    const node = this.findNode(path)
    return node && getNodeValue(node)
  }

  /** The items of a list, or none if it is missing or null. Throws a `Failure` if something else is in its place. */
  getList(path: JSONPath): unknown[] {
    const value = this.get(path) ?? []
    if (!Array.isArray(value))
      throw new Failure(`"${path.join('.')}" in ${this.file.path} should be a list, between [ and ]`)
    return value
  }

  /** Sets a value, and makes the objects on the way to it if they are missing. */
  set(path: JSONPath, value: unknown): void {
    const node = this.findNode(path)
    if (node) this.text = replaceNode(this.text, node, JSON.stringify(value))
    else this.text = insertValue(this.text, this.matchLetterCase(path), value)
  }

  /** Removes an item of a list or a key of an object, if it is there. */
  remove(path: JSONPath): void {
    const node = this.findNode(path)
    if (!node) return
    if (node.parent?.type !== 'property') {
      this.text = removeNode(this.text, node)
      return
    }
    this.text = removeNode(this.text, node.parent)

    // An earlier value under the same key would now take effect, so it goes too. The first call finds one that
    // differs in letter case, and the second an exact duplicate.
    this.remove(path)
    this.remove(path.with(-1, `${DUPLICATE_KEY_TAG}${path.at(-1)}`))
  }

  /** Adds an item to the end of a list, and makes the list if it is missing. It never overwrites another value. */
  append(path: JSONPath, value: unknown): void {
    const items = this.getList(path)
    const list = this.findNode(path)
    if (list?.type !== 'array') this.set(path, [value])
    else if (items.length === 0) this.set([...path, 0], value)
    else this.text = appendToList(this.text, list, value)
  }

  /** Removes an item of a list with its comments, and returns those, so that the user can be told. */
  removeItem(listPath: JSONPath, index: number): string[] {
    const { text, comments } = removeCommentedItem(this.text, this.findNode(listPath)!, index)
    this.text = text
    return comments
  }

  /** Exchanges two items of a list, each with its comments. */
  swapItems(listPath: JSONPath, index: number, otherIndex: number): void {
    this.text = swapListItems(this.text, this.findNode(listPath)!, index, otherIndex)
  }

  /** The paths of the strings that are under one of these keys, at any depth, and pass the test. */
  findStrings(keys: readonly string[], test: (value: string) => boolean): JSONPath[] {
    const paths: JSONPath[] = []
    visit(this.text, {
      onLiteralValue(value: unknown, _offset, _length, _line, _column, getPath) {
        if (typeof value !== 'string' || !test(value)) return
        const path = getPath()
        if (keys.includes(String(path.at(-1)))) paths.push(path)
      },
    })
    return paths
  }

  /** Returns the path of a profile's entry. It adds an entry if the file has none. */
  ensureProfileEntry({ guid, name, source }: Profile): JSONPath {
    const listPath = this.profileListPath()
    const entries = this.getList(listPath)
    const index = entries.findIndex((entry) => guidOfEntry(entry) === guid)
    if (index >= 0) return [...listPath, index]

    this.append(listPath, { guid, name, source })
    return [...listPath, entries.length]
  }

  /** Returns the path of the profile defaults. If `profiles` is a plain list, it becomes an object to hold them. */
  ensureProfileDefaults(): JSONPath {
    const profiles = this.findNode(['profiles'])
    if (profiles?.type === 'array') {
      this.text = replaceNode(this.text, profiles, `{ "list": ${this.textOf(profiles)} }`)
    }
    return ['profiles', 'defaults']
  }

  /** Returns the path of the list of profiles. `profiles` is either that list, or an object that has it as `list`. */
  profileListPath(): JSONPath {
    return Array.isArray(this.get(['profiles'])) ? ['profiles'] : ['profiles', 'list']
  }

  /** Throws a `Failure` if the result would not parse, or if the file has changed on disk since it was read. */
  save(): void {
    const text = this.text.replaceAll(DUPLICATE_KEY_TAG, '')
    checkSyntax(this.file.path, text)
    saveUserFile(this.file, text)
  }

  private textOf({ offset, length }: Node): string {
    return this.text.slice(offset, offset + length)
  }

  private findNode(path: JSONPath): Node | undefined {
    return findNodeAtLocation(parseTree(this.text)!, this.matchLetterCase(path))
  }

  /** Returns the path with each key in the letter case that it has in the file. */
  private matchLetterCase(path: JSONPath): JSONPath {
    const matchedPath: JSONPath = []
    let node = parseTree(this.text)
    for (const segment of path) {
      const keys = node ? keyNodesOf(node).map((keyNode) => String(keyNode.value)) : []
      const matched = keys.findLast((key) => key.toLowerCase() === String(segment).toLowerCase()) ?? segment
      matchedPath.push(matched)
      node = node && findNodeAtLocation(node, [matched])
    }
    return matchedPath
  }
}

/** Throws a `JsonError` if the text is no JSON object. */
function checkSyntax(file: string, text: string): void {
  new JsonSource(file, text).readObject()
}

/** The GUID that an entry of the profile list states, or else the one that follows from its name. */
function guidOfEntry(entry: unknown): string | undefined {
  if (!isObject(entry)) return undefined
  return normalizeGuid(String(entry.guid)) ?? guidOfNamedProfile(String(entry.name), entry.source as string | undefined)
}

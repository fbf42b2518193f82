/** Changes that the user asks for in a settings file. They keep its comments, order and encoding. */
import {
  applyEdits,
  findNodeAtLocation,
  getNodeValue,
  modify,
  parseTree,
  type Edit,
  type JSONPath,
  type Node,
} from 'jsonc-parser'
import { isObject } from '../base/is-object.ts'
import { readUserFile, saveUserFile } from '../base/user-file.ts'
import { SETTINGS_MEGABYTES } from './files.ts'
import { normalGuid, writtenGuid } from './guid.ts'
import { Json } from './json.ts'
import type { Profile } from './profile-layers.ts'

/** White space and comments. */
const GAP = String.raw`(?:\s|//[^\n]*\n|/\*(?:[^*]|\*(?!/))*\*/)*`

/** Put before a key that a later one overrides, while the file is being edited: the library would find the first. */
const SHADOWED = '\u{f0000}shadowed '

function withShadowsMarked(text: string): string {
  const edits: Edit[] = []
  const visit = ({ type, children = [] }: Node): void => {
    const keys = type === 'object' ? children.map((property) => property.children![0]!) : []
    const last = new Map(keys.map((key) => [key.value as string, key]))
    for (const key of keys)
      if (last.get(key.value as string) !== key) edits.push({ offset: key.offset + 1, length: 0, content: SHADOWED })
    children.forEach(visit)
  }
  visit(parseTree(text)!)
  return applyEdits(text, edits)
}

export class SettingsEdit {
  private readonly file
  private text: string

  /** Throws a `Failure` if the file does not parse, since an edit could then only make it worse. */
  constructor(path: string) {
    this.file = readUserFile(path, SETTINGS_MEGABYTES)
    Json.parse(path, this.file.text, [])
    this.text = parseTree(this.file.text) ? withShadowsMarked(this.file.text) : `${this.file.text}\n{}\n`
  }

  get(path: JSONPath): unknown {
    const node = findNodeAtLocation(parseTree(this.text)!, this.asWritten(path))
    return node && getNodeValue(node)
  }

  /** `undefined` removes it. */
  set(path: JSONPath, value: unknown): void {
    const written = this.asWritten(path)
    const target = findNodeAtLocation(parseTree(this.text)!, written)
    const property = target?.parent?.type === 'property' ? target.parent : undefined
    if (value === undefined) {
      if (!target) return
      this.remove(property ?? target)
      // An earlier value under the same key would take its place.
      if (property) for (const key of [path.at(-1)!, SHADOWED + path.at(-1)!]) this.set(path.with(-1, key), undefined)
    } else if (target)
      this.text = applyEdits(this.text, [
        { offset: target.offset, length: target.length, content: JSON.stringify(value) },
      ])
    else {
      const indent = /^[ \t]+(?=["/])/m.exec(this.text)?.[0] ?? '  '
      const formattingOptions = {
        insertSpaces: indent[0] === ' ',
        tabSize: indent.length,
        eol: this.eol,
      }
      // A new key goes first, where no comment of another's can end up beside it.
      this.text = applyEdits(
        this.text,
        modify(this.text, written, value, { formattingOptions, getInsertionIndex: () => 0 }),
      )
    }
  }

  /** Where a profile's own settings go, or the defaults'. It makes an entry if the file has none. */
  profilePath(profile: Profile | 'defaults'): JSONPath {
    const profiles = this.get(['profiles'])
    if (profile === 'defaults') {
      if (Array.isArray(profiles)) {
        const { offset, length } = findNodeAtLocation(parseTree(this.text)!, this.asWritten(['profiles']))!
        this.text = applyEdits(this.text, [
          { offset, length, content: `{ "list": ${this.text.slice(offset, offset + length)} }` },
        ])
      }
      return ['profiles', 'defaults']
    }
    const path = this.profileListPath()
    const entries = (this.get(path) ?? []) as unknown[]
    const guidOf = (entry: unknown): string | undefined =>
      isObject(entry)
        ? (normalGuid(String(entry.guid)) ?? writtenGuid(String(entry.name), entry.source as string | undefined))
        : undefined
    const index = entries.findIndex((entry) => guidOf(entry) === profile.guid)
    if (index < 0) this.append(path, { guid: profile.guid, name: profile.name, source: profile.source })
    return [...path, index < 0 ? entries.length : index]
  }

  profileListPath(): JSONPath {
    return Array.isArray(this.get(['profiles'])) ? ['profiles'] : ['profiles', 'list']
  }

  append(path: JSONPath, value: unknown): void {
    const list = findNodeAtLocation(parseTree(this.text)!, this.asWritten(path))
    if (list?.type !== 'array') return this.set(path, [value])
    const last = list.children!.at(-1)
    if (!last) return this.set([...path, 0], value)
    // It goes after whatever follows the last item, so that a comment stays with that.
    const end = last.offset + last.length
    const gap = this.text.slice(end, list.offset + list.length - 1)
    const kept = gap.trimEnd()
    const comma = new RegExp(`^${GAP},`).test(gap) ? '' : ','
    const indent = /[ \t]*/.exec(this.text.slice(this.text.lastIndexOf('\n', last.offset) + 1))![0]
    const lead = gap.includes('\n') ? `${this.eol}${indent}` : ' '
    const item = JSON.stringify(value, null, 1).replace(/\n */g, ' ')
    this.text = this.text.slice(0, end) + comma + kept + lead + item + this.text.slice(end + kept.length)
  }

  save(): void {
    const text = this.text.replaceAll(SHADOWED, '')
    Json.parse(this.file.path, text, [])
    saveUserFile(this.file, text)
  }

  private get eol(): string {
    return this.text.includes('\r\n') ? '\r\n' : '\n'
  }

  /** Takes out a value and its comma, and no comment. */
  private remove({ offset, length }: { offset: number; length: number }): void {
    const [before, after] = [this.text.slice(0, offset), this.text.slice(offset + length)]
    const rest = after.replace(new RegExp(`^(${GAP}),`), '$1')
    const start = rest === after ? before.replace(new RegExp(`,(${GAP})$`), '$1') : before
    const alone = /(^|\n)[ \t]*$/.test(start) && /^[ \t]*\r?\n/.test(rest)
    this.text = alone ? start.replace(/[ \t]*$/, '') + rest.replace(/^[ \t]*\r?\n/, '') : start + rest
  }

  /** The path with each key in the letter case that the file has it in. */
  private asWritten(path: JSONPath): JSONPath {
    let node = parseTree(this.text)
    return path.map((step) => {
      const keys = node?.type === 'object' ? node.children!.map(({ children }) => String(children![0]!.value)) : []
      const key = keys.findLast((each) => each.toLowerCase() === String(step).toLowerCase()) ?? step
      node = node && findNodeAtLocation(node, [key])
      return key
    })
  }
}

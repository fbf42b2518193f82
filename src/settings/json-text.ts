/**
 * Edits to the text of a JSON file that leave its comments and layout alone. Each returns the new text.
 * jsonc-parser's own `modify` can drop a comment or move it to another value, so it is used only to insert.
 */
import { applyEdits, modify, parseTree, visit as visitJson, type Edit, type JSONPath, type Node } from 'jsonc-parser'

const LINE_COMMENT = String.raw`//[^\n]*\n`
const BLOCK_COMMENT = String.raw`/\*(?:[^*]|\*(?!/))*\*/`
/** A gap is the white space and comments between two tokens. It may be empty. */
const GAP = String.raw`(?:\s|${LINE_COMMENT}|${BLOCK_COMMENT})*`

/** These two match a comma at the start or end of a text, and capture the gap that separates it from there. */
const LEADING_COMMA = new RegExp(`^(${GAP}),`)
const TRAILING_COMMA = new RegExp(`,(${GAP})$`)

/** Matches the indentation of the first indented line that starts with a key or a comment. */
const FIRST_INDENT = /^[ \t]+(?=["/])/m
const DEFAULT_INDENT = '  '

/** Matches a text whose last line holds nothing but spaces and tabs. */
const ENDS_WITH_INDENT_ONLY = /(^|\n)[ \t]*$/
const TRAILING_BLANKS = /[ \t]*$/
const LEADING_BLANKS = /^[ \t]*/
const BLANK_REST_OF_LINE = /^[ \t]*\r?\n/

/**
 * The text that `tagDuplicateKeys` puts before a key.
 * It starts with a private-use character, so no real key has it.
 */
export const DUPLICATE_KEY_TAG = '\u{f0000}shadowed '

/**
 * Tags each key that a later key of the same object overrides. The last value of a key is the one that counts, but
 * jsonc-parser would find and edit the first. The caller takes the tags out again before it saves.
 */
export function tagDuplicateKeys(text: string): string {
  const edits: Edit[] = []
  const visit = (node: Node): void => {
    const keyNodes = keyNodesOf(node)
    const lastNodeByKey = new Map(keyNodes.map((keyNode) => [keyNode.value as string, keyNode]))
    for (const keyNode of keyNodes) {
      if (lastNodeByKey.get(keyNode.value as string) === keyNode) continue
      const afterOpeningQuote = keyNode.offset + 1
      edits.push({ offset: afterOpeningQuote, length: 0, content: DUPLICATE_KEY_TAG })
    }
    node.children?.forEach(visit)
  }
  visit(parseTree(text)!)
  return applyEdits(text, edits)
}

/** The syntax nodes of an object's keys. Any other node has none. */
export function keyNodesOf(node: Node): Node[] {
  if (node.type !== 'object') return []
  return node.children!.map((property) => property.children![0]!)
}

export function replaceNode(text: string, { offset, length }: Node, content: string): string {
  return applyEdits(text, [{ offset, length, content }])
}

/** Adds a value at a path that has none yet, with the indentation and line endings that the text uses. */
export function insertValue(text: string, path: JSONPath, value: unknown): string {
  const indent = FIRST_INDENT.exec(text)?.[0] ?? DEFAULT_INDENT
  const formattingOptions = { insertSpaces: indent.startsWith(' '), tabSize: indent.length, eol: lineEndingOf(text) }
  // A new key goes first in its object, where it cannot come between another key and the comment after that.
  return applyEdits(text, modify(text, path, value, { formattingOptions, getInsertionIndex: () => 0 }))
}

/** Adds an item to a list that is not empty. It goes after any comment on the last item, which stays with that item. */
export function appendToList(text: string, list: Node, value: unknown): string {
  const lastItem = list.children!.at(-1)!
  const lastItemEnd = lastItem.offset + lastItem.length
  const closingBracketOffset = list.offset + list.length - 1
  const afterLastItem = text.slice(lastItemEnd, closingBracketOffset)

  const comma = LEADING_COMMA.test(afterLastItem) ? '' : ','
  const comments = afterLastItem.trimEnd()
  const isMultiLine = afterLastItem.includes('\n')
  const separator = isMultiLine ? lineEndingOf(text) + indentAt(text, lastItem.offset) : ' '
  const rest = text.slice(lastItemEnd + comments.length)
  return text.slice(0, lastItemEnd) + comma + comments + separator + toSingleLineJson(value) + rest
}

/** Removes an item or a property with its comma, and its line if nothing else is on it. Every comment stays. */
export function removeNode(text: string, { offset, length }: Pick<Node, 'offset' | 'length'>): string {
  let before = text.slice(0, offset)
  let after = text.slice(offset + length)
  if (LEADING_COMMA.test(after)) after = after.replace(LEADING_COMMA, '$1')
  else before = before.replace(TRAILING_COMMA, '$1')

  const wasAloneOnLine = ENDS_WITH_INDENT_ONLY.test(before) && BLANK_REST_OF_LINE.test(after)
  if (!wasAloneOnLine) return before + after
  return before.replace(TRAILING_BLANKS, '') + after.replace(BLANK_REST_OF_LINE, '')
}

/** Matches a comma, if there is one, and then the comments that end the line. Each part is captured. */
const COMMA_AND_REMARK = new RegExp(
  String.raw`^((?:[ \t]*${BLOCK_COMMENT})*[ \t]*,)?((?:[ \t]*(?:${BLOCK_COMMENT}|//[^\r\n]*))+(?=[ \t]*(?:\r?\n|\]|$)))?`,
)

/** An item of a list with the comments that belong to it. `start` and `end` are the offsets of the whole. */
interface CommentedItem {
  readonly start: number
  readonly end: number
  /** The comments before the item, the item, and the comments between it and its comma. */
  readonly body: string
  readonly comma: string
  /** The comments that end the item's line. */
  readonly remark: string
}

function commentedItemsOf(text: string, list: Node): CommentedItem[] {
  const afterBracket = list.offset + 1
  // A comment on the line of the opening bracket is about the whole list.
  let end = afterBracket + COMMA_AND_REMARK.exec(text.slice(afterBracket))![0].length
  return list.children!.map(({ offset, length }) => {
    const gap = text.slice(end, offset)
    const start = offset - gap.slice(LEADING_COMMA.exec(gap)?.[0].length ?? 0).trimStart().length
    const [tail, upToComma = '', remark = ''] = COMMA_AND_REMARK.exec(text.slice(offset + length))!
    end = offset + length + tail.length
    const body = text.slice(start, offset + length) + upToComma.slice(0, -1)
    return { start, end, body, comma: upToComma.slice(-1), remark }
  })
}

/** Exchanges two items of a list. The comments above an item and at the end of its line go with it. */
export function swapListItems(text: string, list: Node, index: number, otherIndex: number): string {
  const items = commentedItemsOf(text, list)
  const put = ({ body, remark }: CommentedItem, { start, end, comma }: CommentedItem): Edit => {
    // A comment that runs to the end of the line must not swallow what follows in the new place.
    const needsLineEnd = remark.includes('//') && !BLANK_REST_OF_LINE.test(text.slice(end))
    const content = body + comma + remark + (needsLineEnd ? lineEndingOf(text) : '')
    return { offset: start, length: end - start, content }
  }
  return applyEdits(text, [put(items[index]!, items[otherIndex]!), put(items[otherIndex]!, items[index]!)])
}

/** Removes an item of a list with the comments above it, inside it and at the end of its line, and returns those too. */
export function removeCommentedItem(text: string, list: Node, index: number): { text: string; comments: string[] } {
  const { start, end, comma } = commentedItemsOf(text, list)[index]!
  const comments: string[] = []
  visitJson(text, {
    onComment(offset, length) {
      if (offset >= start && offset < end) comments.push(text.slice(offset, offset + length))
    },
  })
  // A bare value takes the place of the whole, so that `removeNode` can see to the comma and the line.
  const bareText = `${text.slice(0, start)}0${comma}${text.slice(end)}`
  return { text: removeNode(bareText, { offset: start, length: 1 }), comments }
}

function lineEndingOf(text: string): string {
  return text.includes('\r\n') ? '\r\n' : '\n'
}

/** The indentation of the line that has this offset. */
function indentAt(text: string, offset: number): string {
  const lineStart = text.lastIndexOf('\n', offset) + 1
  return LEADING_BLANKS.exec(text.slice(lineStart))![0]
}

/** Writes JSON on one line, spaced as a person would: `{ "name": "new" }`. */
function toSingleLineJson(value: unknown): string {
  return JSON.stringify(value, null, 1).replace(/\n */g, ' ')
}

/** Writes a tab's layout as tmux does, such as `8205,80x24,0,0{40x24,0,0,0,39x24,41,0,1}`. */
import { arrange } from '../../layout/arrange.ts'
import { isLeaf, leavesOf, type Axis, type Layout } from '../../layout/tree.ts'
import type { Size } from '../../text/geometry.ts'

const CHECKSUM_BITS = 16
const CHECKSUM_MASK = 2 ** CHECKSUM_BITS - 1
const CHECKSUM_DIGITS = 4

/** The checksum is rotated right by one bit before each character is added to it. */
function checksumOf(text: string): string {
  let sum = 0
  for (const char of text) {
    const rotated = (sum >> 1) | ((sum & 1) << (CHECKSUM_BITS - 1))
    sum = (rotated + char.charCodeAt(0)) & CHECKSUM_MASK
  }
  return sum.toString(16).padStart(CHECKSUM_DIGITS, '0')
}

/** tmux lists all that lie side by side in one split, where wtx nests splits of two. */
function childrenAlong(node: Layout, axis: Axis): Layout[] {
  if (isLeaf(node) || node.axis !== axis) return [node]
  return [...childrenAlong(node.first, axis), ...childrenAlong(node.second, axis)]
}

export function layoutString(layout: Layout, { cols, rows }: Size): string {
  const { rects } = arrange(layout, { x: 0, y: 0, cols, rows })

  function describe(node: Layout): string {
    const leaves = leavesOf(node)
    const { x, y } = rects.get(leaves[0]!)!
    const last = rects.get(leaves.at(-1)!)!
    const place = `${last.x + last.cols - x}x${last.y + last.rows - y},${x},${y}`
    if (isLeaf(node)) return `${place},${node}`
    const children = childrenAlong(node, node.axis).map(describe).join(',')
    return node.axis === 'cols' ? `${place}{${children}}` : `${place}[${children}]`
  }

  const text = describe(layout)
  return `${checksumOf(text)},${text}`
}

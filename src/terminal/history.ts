import { Block, packRow } from './packed.ts'
import type { Row } from './rows.ts'

export const BLOCK_BYTES = 32 * 1024

/** The rows that have left the screen, oldest first. Wrapped rows count against the limit like any other. */
export class History {
  private blocks: Block[] = []
  private weight = 0
  /** The newest rows, not yet a block. */
  private fresh: string[] = []
  private freshLength = 0
  /** The last line goes on in the screen's top row. */
  private open = false

  constructor(public limit: number) {}

  push(row: Row): void {
    const packed = packRow(row)
    this.fresh.push(packed)
    this.open = row.wraps
    // Blocks are wrapped one by one, so a line is cut between two only if it seems endless.
    if ((this.freshLength += packed.length) > BLOCK_BYTES * (row.wraps ? 4 : 1)) this.seal()
  }

  pushChunk(block: Block): void {
    this.endLine()
    this.seal()
    this.keep(block)
  }

  endLine(): void {
    if (!this.open) return
    this.open = false
    if (this.fresh.length > 0) {
      this.fresh[this.fresh.length - 1] += '\r\n'
      return
    }
    const last = this.blocks.pop()
    if (last) this.blocks.push(new Block(Buffer.concat([last.bytes, Buffer.from('\r\n')]), last.weight, last.pen))
  }

  /** Removes and returns the newest lines, enough to fill `count` rows at this width if there are that many. */
  takeNewest(count: number, cols: number): Row[] {
    let rows: Row[] = []
    while (rows.length < count && this.fresh.length > 0) {
      let start = Math.max(0, this.fresh.length - (count - rows.length))
      while (start > 0 && !this.fresh[start - 1]!.endsWith('\n')) start--
      rows = [...new Block(Buffer.from(this.fresh.splice(start).join('')), 0).rows(cols), ...rows]
    }
    this.freshLength = this.fresh.reduce((sum, row) => sum + row.length, 0)
    while (rows.length < count && this.blocks.length > 0) {
      const block = this.blocks.pop()!
      this.weight -= block.weight
      rows = [...block.rows(cols), ...rows]
    }
    this.open = false
    return rows
  }

  /** All of it as it is now. The last block may be a new one each time. */
  snapshot(): Block[] {
    return this.fresh.length > 0 ? [...this.blocks, this.freshBlock()] : [...this.blocks]
  }

  clear(): void {
    this.blocks = []
    this.fresh = []
    this.weight = this.freshLength = 0
    this.open = false
  }

  private freshBlock(): Block {
    return new Block(Buffer.from(this.fresh.join('')), this.fresh.length)
  }

  private seal(): void {
    if (this.fresh.length === 0) return
    const block = this.freshBlock()
    this.fresh = []
    this.freshLength = 0
    this.keep(block)
  }

  private keep(block: Block): void {
    this.blocks.push(block)
    this.weight += block.weight
    while (this.blocks[0] && this.weight - this.blocks[0].weight >= this.limit)
      this.weight -= this.blocks.shift()!.weight
  }
}

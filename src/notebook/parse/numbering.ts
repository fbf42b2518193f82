/**
 * Gives blocks their ids and names. Users' scripts rely on both, as in `wtx run --block 2`, so a block keeps those that
 * it had in wtx 0.1.0 (commit e2db0be). That version knew only GitHub's markdown. It missed some blocks, which are now
 * numbered last, and it took some text for blocks, whose ids now stay unused.
 */
import type { ListedBlock } from './outline.ts'

/**
 * Makes a function that adds a number to a name that it has given out before. With a `firstSuffix` of 2, it adds `-2`,
 * then `-3`, and so on.
 */
export function uniqueNamer({ firstSuffix }: { firstSuffix: number }): (name: string) => string {
  const nextSuffixes = new Map<string, number>()
  return (name) => {
    let unique = name
    let suffix = nextSuffixes.get(name) ?? firstSuffix
    while (nextSuffixes.has(unique)) {
      unique = `${name}-${suffix}`
      suffix++
    }
    nextSuffixes.set(unique, firstSuffix)
    nextSuffixes.set(name, suffix)
    return unique
  }
}

export interface Identity {
  readonly id: number
  readonly name: string
}

export interface Numbering {
  /** One for each block that was found, in the same order. */
  readonly identities: readonly Identity[]
  /** What wtx 0.1.0 took for a block but is none, such as the body of a call-out. Its id stays taken. */
  readonly retired: readonly (Identity & ListedBlock)[]
}

/** `found` are the file's blocks in order, and `listed` are those that wtx 0.1.0 found in it. */
export function numberBlocks(found: readonly ListedBlock[], listed = found): Numbering {
  const uniqueName = uniqueNamer({ firstSuffix: 2 })
  const nameFor = ({ name }: ListedBlock, id: number): string => uniqueName(name || `block-${id}`)
  if (listed === found) {
    return {
      identities: found.map((block, index) => ({ id: index + 1, name: nameFor(block, index + 1) })),
      retired: [],
    }
  }

  // The listed blocks take their names first, so that no new block can take one away.
  const listedByLine = new Map(
    listed.map((block, index) => [block.line, { block, id: index + 1, name: nameFor(block, index + 1) }]),
  )
  let lastId = listed.length
  const identities = found.map((block): Identity => {
    // Each match is taken out of the map, so the blocks that remain in it at the end are the retired ones.
    const earlier = listedByLine.get(block.line)
    listedByLine.delete(block.line)
    if (!earlier) lastId++
    const id = earlier?.id ?? lastId
    return { id, name: earlier?.block.name === block.name ? earlier.name : nameFor(block, id) }
  })
  return { identities, retired: Array.from(listedByLine.values(), ({ block, id, name }) => ({ ...block, id, name })) }
}

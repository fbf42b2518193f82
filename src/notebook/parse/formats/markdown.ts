/** Markdown, with what documentation sites add to it: call-outs, tabs and other ways to write a code block. */
import { generatedName, readFrontMatter } from '../metadata.ts'
import { OutlineBuilder, type ListedBlock } from '../outline.ts'
import type { Format } from './format.ts'
import { MarkdownReader } from './markdown/reader.ts'

/**
 * Finds the blocks as wtx 0.1.0 did, which knew only GitHub's markdown. Those blocks keep their ids: see numbering.ts.
 */
function listedBlocksOf(lines: readonly string[], firstLine: number): ListedBlock[] {
  const builder = new OutlineBuilder()
  new MarkdownReader(builder, 'github').read(lines, firstLine)
  return builder.elements.flatMap(({ content, line }) => {
    if (content.kind !== 'code') return []
    const { label, attributes, lines: codeLines } = content.code
    return { line, label, name: attributes.name || generatedName(codeLines) }
  })
}

export const markdown: Format = {
  kind: 'prose',
  claims: ({ extension }) => /^(md|markdown|mdown|mkdn?|mdx|[rq]md)$/.test(extension),
  read({ lines, extension }) {
    const frontMatter = readFrontMatter(lines)
    const skipped = frontMatter?.lineCount ?? 0
    const body = lines.slice(skipped)
    const builder = new OutlineBuilder()
    const reader = new MarkdownReader(builder, extension === 'mdx' ? 'mdx' : 'sites')
    reader.read(body, skipped + 1)
    return {
      elements: builder.elements,
      tabGroups: builder.tabGroups,
      links: reader.links,
      frontMatter,
      shell: frontMatter?.values.shell,
      // Without any site's syntax in the file, wtx 0.1.0 found the same blocks, so no second reading is needed.
      listedBlocks: reader.hasMetSiteSyntax ? listedBlocksOf(body, skipped + 1) : undefined,
    }
  },
}

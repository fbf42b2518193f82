/** Picks a file's format from its name and its first line. */
import { asciidoc } from './asciidoc.ts'
import { data } from './data.ts'
import type { Format, TextFile } from './format.ts'
import { jupyter } from './jupyter.ts'
import { markdown } from './markdown.ts'
import { org } from './org.ts'
import { plain } from './plain.ts'
import { restructuredText } from './restructured-text.ts'
import { shellScript } from './shell-script.ts'
import { sourceCode } from './source-code.ts'

/** The first format that claims a file reads it. */
const FORMATS: readonly Format[] = [
  markdown,
  restructuredText,
  asciidoc,
  org,
  jupyter,
  shellScript,
  sourceCode,
  data,
  plain,
]

export const chooseFormat = (file: TextFile): Format => {
  const format = FORMATS.find((each) => each.claims(file))!
  // `plain` claims any file. Something else, such as its web server, may still say that the file is markdown.
  return format === plain && file.seemsMarkdown ? markdown : format
}

/** Ways to make a small document and read it. */
import { parseDocument } from '../../../src/notebook/parse/document.ts'

export const sourceOf = (text, name = 'test.md') => ({ name, text, markdown: /\.mdx?$/.test(name) })

export const read = (text, name?) => parseDocument(sourceOf(text, name)).document

export const fence = (code, info = 'sh') => `\`\`\`${info}\n${code}\n\`\`\`\n`

export const commandsOf = (text, name?) => read(text, name).commands.map((command) => command.text)

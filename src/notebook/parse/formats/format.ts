/** The interface of a file format. To add one, write a file that exports a `Format`, and list it in choose.ts. */
import { basename, extname } from 'node:path'
import type { BlockCommands } from '../commands/span.ts'
import { splitLines } from '../lines.ts'
import { NO_ATTRIBUTES } from '../metadata.ts'
import type { DocumentKind, Source } from '../model.ts'
import type { Outline } from '../outline.ts'

/** A notebook's file, with the facts by which its format is chosen. */
export interface TextFile {
  /** The last part of its path or address. */
  readonly name: string
  /** The name's extension, in lower case and without the dot. */
  readonly extension: string
  /** The program that its `#!` line names, without a folder. */
  readonly shebangProgram?: string
  /** Whether something other than its name, such as its server, says that it is markdown. */
  readonly seemsMarkdown: boolean
  readonly text: string
  readonly lines: readonly string[]
}

export interface Format {
  readonly kind: DocumentKind
  /** It is false when the page's lines are not the file's own, so that the file cannot be edited in place. */
  readonly editable?: false
  /** Whether the file is in this format, going by its name and its `#!` line. */
  claims(file: TextFile): boolean
  /** Parses the file into its headings, paragraphs and code blocks. */
  read(file: TextFile): Outline
}

/** `#!/bin/sh`, or `#!/usr/bin/env -S bash -e` */
const SHEBANG = /^#! ?(?:\S*\/env +(?:-\S+ +|\w+=\S* +)*)?(\S+)/

export function describeFile({ name: location, text, markdown }: Source): TextFile {
  const isAddress = /^https?:\/\//i.test(location) && URL.canParse(location)
  const name = basename(isAddress ? new URL(location).pathname : location)
  const lines = splitLines(text)
  const program = SHEBANG.exec(lines[0] ?? '')?.[1]
  return {
    name,
    extension: extname(name).slice(1).toLowerCase(),
    shebangProgram: program && basename(program),
    seemsMarkdown: markdown,
    text,
    lines,
  }
}

/** The outline of a file that is one block of code from its first line to its last. `label` names its language. */
export function wholeFileOutline({ lines }: TextFile, label: string, commands: BlockCommands): Outline {
  const code = { lines, line: 1, label, attributes: NO_ATTRIBUTES, commands }
  // No list or quote contains the block, and `spaced: false` draws no blank line before it.
  return { elements: [{ content: { kind: 'code', code }, line: 1, containers: [], spaced: false }] }
}

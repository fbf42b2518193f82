/** The actions with which a script fills the paste buffer (wtx's own clipboard), reads it, and types it into a pane. */
import { constants } from 'node:fs'
import { open } from 'node:fs/promises'
import { resolve } from 'node:path'
import { decodeText } from '../base/encoding.ts'
import { causeOf, Failure, UsageError } from '../base/errors.ts'
import { BYTES_PER_MB } from '../base/units.ts'
import { encodeInput } from '../input/encode.ts'
import { boolean, text } from '../settings/value-types.ts'
import type { Workspace } from '../workspace/model.ts'
import { sendableTerminal } from '../workspace/notebook-pane.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'
import { paneArg } from './targets.ts'

const MAX_FILE_MEGABYTES = 8
const STANDARD_INPUT = '-'

/**
 * The text that `setPasteBuffer` last loaded, and the text that it replaced. `sendPasteBuffer` with `consume` puts the
 * earlier text back.
 */
const replacements = new WeakMap<Workspace, { readonly loaded: string; readonly earlier: string | undefined }>()

async function readRegularFile(path: string): Promise<Buffer> {
  // Without O_NONBLOCK, opening a named pipe would wait for its writer.
  const file = await open(path, constants.O_RDONLY | constants.O_NONBLOCK)
  try {
    const status = await file.stat()
    if (!status.isFile()) throw new Error('it is not a regular file')
    if (status.size > MAX_FILE_MEGABYTES * BYTES_PER_MB) throw new Error(`the limit is ${MAX_FILE_MEGABYTES} MB`)
    return await file.readFile()
  } finally {
    await file.close()
  }
}

/** Reads a file that the caller has named or, for `-`, the caller's standard input. The daemon goes on meanwhile. */
export async function readCallersFile({ caller }: ActionContext, name: string): Promise<string> {
  if (name === STANDARD_INPUT) {
    if (!caller.readInput)
      throw new Failure('there is no standard input here: a line of --control, a key and a hook have none')
    const bytes = await caller.readInput(MAX_FILE_MEGABYTES * BYTES_PER_MB)
    if (!bytes) throw new Failure(`the standard input is too large: the limit is ${MAX_FILE_MEGABYTES} MB`)
    return decodeText(bytes, 'the standard input').text
  }
  const bytes = await readRegularFile(resolve(caller.cwd ?? '/', name)).catch((error: unknown) => {
    throw new Failure(`cannot read ${name}: ${causeOf(error)}`)
  })
  return decodeText(bytes, name).text
}

function requireBuffer({ pasteBuffer }: Workspace): string {
  if (!pasteBuffer) throw new Failure('nothing has been copied')
  return pasteBuffer
}

export const pasteBufferActions = [
  defineAction({
    name: 'setPasteBuffer',
    doc: 'Fill the paste buffer, from a file or from standard input.',
    args: {
      text: { type: text, doc: 'The text itself.' },
      path: { type: text, doc: 'The file that holds the text, or `-` for standard input.' },
      clipboard: { type: boolean, doc: "Put the text on the client's clipboard too." },
    },
    // The empty object keeps this action out of the palette.
    builtIns: {},
    title: 'Fill the paste buffer',
    validate(args) {
      if ((args.text === undefined) === (args.path === undefined)) {
        throw new UsageError('setPasteBuffer needs one of "text" and "path"')
      }
    },
    cli: {
      names: ['load-buffer'],
      operands: '[FILE]',
      completes: 'file',
      flags: { clipboard: { doc: "Put the text on the client's clipboard too." } },
      toArgs: ({ clipboard }, [path = STANDARD_INPUT]) => ({ path, clipboard }),
      examples: ['load-buffer notes.txt', 'load-buffer --clipboard -'],
    },
    async run(context, args) {
      const { workspace } = context
      const loaded = args.text ?? (await readCallersFile(context, args.path!))
      replacements.set(workspace, { loaded, earlier: workspace.pasteBuffer })
      workspace.pasteBuffer = loaded
      // The first viewer is that of the session's most recently used client.
      if (args.clipboard) context.viewers[0]?.putOnClipboards(loaded)
    },
  }),

  defineAction({
    name: 'printPasteBuffer',
    doc: 'Print the paste buffer.',
    title: 'Show the paste buffer',
    producesOutput: () => true,
    run: ({ workspace, caller }) => caller.print(requireBuffer(workspace)),
  }),

  defineAction({
    name: 'sendPasteBuffer',
    doc: "Type the paste buffer into a pane's program. Unlike `paste`, this never trims the text and never asks.",
    args: {
      bracketed: { type: boolean, doc: 'Mark the text as a paste, if the program has asked for that.' },
      keepLineFeeds: { type: boolean, doc: 'Send line feeds as they are, and not as Enter.' },
      consume: { type: boolean, doc: 'Afterwards, restore the text that the buffer held before `setPasteBuffer`.' },
      pane: paneArg,
    },
    // The empty object keeps this action out of the palette.
    builtIns: {},
    title: 'Type the paste buffer',
    run(context, { bracketed, keepLineFeeds, consume, pane: target }) {
      const { workspace } = context
      const pane = context.paneAt(target)
      const terminal = sendableTerminal(pane)
      if (terminal.pid === undefined) throw new Failure(`pane %${pane.id} has no running program`)

      const copied = requireBuffer(workspace)
      const typed = keepLineFeeds ? copied : copied.replaceAll('\n', '\r')
      const isBracketed = bracketed && terminal.inputModes.bracketedPaste
      terminal.write(isBracketed ? encodeInput({ type: 'paste', text: typed }, terminal.inputModes) : typed)
      if (!consume) return
      const replacement = replacements.get(workspace)
      // If other text has been copied since the last load, there is nothing to put back, and the buffer is emptied.
      workspace.pasteBuffer = replacement?.loaded === copied ? replacement.earlier : undefined
      replacements.delete(workspace)
    },
  }),
]

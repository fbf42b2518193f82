/**
 * Types a command into a shell that cannot take a paste, such as dash, busybox ash or ksh. Three things go wrong there.
 * A tab completes a word. The end of a long line is dropped: past about 1,024 bytes in busybox, and 4,096 in dash.
 * And ksh93 takes a character of several bytes for editing keys if it happens to read those bytes apart.
 */

/** This is below every limit on a line's length, such as the 1,024 bytes of the terminal driver in macOS and BSD. */
export const MAX_TYPED_LINE_BYTES = 1000
/** An escaped byte takes five characters, so this many bytes always fit in a line. */
const BYTES_PER_ARGUMENT = 180

/** Anything but printable ASCII and line ends. */
const UNSAFE_TO_TYPE = /[^ -~\n]/
/** History expansion, as in `!!`, or `^old^new` at the start of a line. */
const RECALLS_HISTORY = /!|^\^/m
/** These bytes are written as escapes of `printf %b`, so that nothing in a quoted argument is special. */
const NEEDS_ESCAPE = /[^ -~]|['!\\]/g
const NAMED_ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n' }

function escapeByte(byte: string): string {
  return NAMED_ESCAPES[byte] ?? `\\0${byte.charCodeAt(0).toString(8).padStart(3, '0')}`
}

/** Cuts a text into quoted arguments, each short enough for one line, that `printf %b` joins again. */
function printfArguments(text: string): string[] {
  // In Latin-1 each byte is one character.
  const bytes = Buffer.from(text).toString('latin1')
  const printfArgs: string[] = []
  for (let start = 0; start < bytes.length; start += BYTES_PER_ARGUMENT) {
    printfArgs.push(`'${bytes.slice(start, start + BYTES_PER_ARGUMENT).replace(NEEDS_ESCAPE, escapeByte)}'`)
  }
  return printfArgs
}

/**
 * The lines to type, one at each prompt. They are the command's own lines wherever those arrive unchanged. Otherwise
 * they are an `eval` of a `printf` that puts the command together from short pieces.
 */
export function linesToType(command: string, { expandsHistory }: { expandsHistory: boolean }): string[] {
  const lines = command.split('\n')
  const hasLongLine = lines.some((line) => Buffer.byteLength(line) > MAX_TYPED_LINE_BYTES)
  const wouldChange = hasLongLine || UNSAFE_TO_TYPE.test(command) || (expandsHistory && RECALLS_HISTORY.test(command))
  if (!wouldChange) return lines
  // A leading space keeps a command out of the history, and a backslash before a name keeps an alias away.
  const indent = command.startsWith(' ') ? ' ' : ''
  return `${indent}\\eval "$(\\printf %b ${printfArguments(command).join(' \\\n')})"`.split('\n')
}

/** The keys of copy mode, which follow vi. The list of keys on screen and the reference page come from this table. */
import type { CopyCommandName } from './commands.ts'

/** Related keys that share one description in the list of keys. */
interface CopyKeyGroup {
  readonly doc: string
  readonly keys: readonly string[]
  readonly commandByKey: Readonly<Record<string, CopyCommandName>>
}

function group(doc: string, commandByKey: CopyKeyGroup['commandByKey']): CopyKeyGroup {
  return { doc, keys: Object.keys(commandByKey), commandByKey }
}

export const COPY_KEYS: readonly CopyKeyGroup[] = [
  group('Left', { h: 'cursor-left', left: 'cursor-left', backspace: 'cursor-left' }),
  group('Right', { l: 'cursor-right', right: 'cursor-right' }),
  group('Down', { j: 'cursor-down', down: 'cursor-down' }),
  group('Up', { k: 'cursor-up', up: 'cursor-up' }),
  group("To the next word, the previous one, or a word's end; in capitals, words end only at spaces", {
    w: 'next-word',
    b: 'previous-word',
    e: 'next-word-end',
    W: 'next-space',
    B: 'previous-space',
    E: 'next-space-end',
  }),
  group('To the start of the row', { 0: 'start-of-line', home: 'start-of-line' }),
  group("To the row's first character that is not a space", { '^': 'back-to-indentation' }),
  group('To the end of the line', { $: 'end-of-line', end: 'end-of-line' }),
  group('To the next or previous place in the line that has the character typed next', {
    f: 'jump-forward',
    F: 'jump-backward',
  }),
  group('The same, but stop just short of it', { t: 'jump-to-forward', T: 'jump-to-backward' }),
  group('Repeat the last f, F, t or T, in its own direction or the opposite one', {
    ';': 'jump-again',
    ',': 'jump-reverse',
  }),
  group('To the matching bracket', { '%': 'next-matching-bracket' }),
  group('To the blank row before or after the paragraph', { '{': 'previous-paragraph', '}': 'next-paragraph' }),
  group('To the top or bottom of history', { g: 'history-top', G: 'history-bottom' }),
  group('To the top, middle or bottom of the pane', { H: 'top-line', M: 'middle-line', L: 'bottom-line' }),
  group('Remember this place, or go back to it', { X: 'set-mark', 'alt+x': 'jump-to-mark' }),
  group('A page up or down', { pageup: 'page-up', pagedown: 'page-down', 'ctrl+f': 'page-down', 'ctrl+b': 'page-up' }),
  group('Half a page up or down', { 'ctrl+u': 'halfpage-up', 'ctrl+d': 'halfpage-down' }),
  group('Scroll by a row', {
    'ctrl+y': 'scroll-up',
    'ctrl+e': 'scroll-down',
    K: 'scroll-up',
    J: 'scroll-down',
    'ctrl+up': 'scroll-up',
    'ctrl+down': 'scroll-down',
  }),
  group('Select characters', { v: 'toggle-selection', space: 'toggle-selection' }),
  group('Select lines', { V: 'toggle-line-selection' }),
  group('Select a block', { 'ctrl+v': 'toggle-rectangle-selection' }),
  group("To the selection's other end", { o: 'other-end' }),
  group('Copy the selection or match, and leave', {
    y: 'copy-selection-and-cancel',
    enter: 'copy-selection-and-cancel',
  }),
  group('Add the selection to what was last copied, and leave', { A: 'append-selection-and-cancel' }),
  group('Copy to the end of the line, and leave', { D: 'copy-end-of-line-and-cancel' }),
  group('Search down or up, as text or a regular expression', { '/': 'search-forward', '?': 'search-backward' }),
  group('Search down or up for the word at the cursor', { '*': 'search-word-forward', '#': 'search-word-backward' }),
  group('To the next or previous match', { n: 'search-again', N: 'search-reverse' }),
  group('To the previous or next prompt', { '[': 'previous-prompt', ']': 'next-prompt' }),
  group("Select the previous command's output", { O: 'select-output' }),
  group("Copy the previous command's output, and leave", { Y: 'copy-output-and-cancel' }),
  group('Drop the selection, or leave', { escape: 'clear-selection-or-cancel' }),
  group('Leave', { q: 'cancel', 'ctrl+c': 'cancel' }),
]

export const COPY_COMMAND_BY_KEY = new Map(COPY_KEYS.flatMap(({ commandByKey }) => Object.entries(commandByKey)))

/**
 * Reads what a program asks of the world outside its pane, by OSC sequences: to use the clipboard, to show a
 * notification or its progress, and to note its working directory.
 */
import { hostname } from 'node:os'
import { clamp } from '../text/geometry.ts'
import type { Screen } from './screen.ts'
import { HANDLED } from './sequences.ts'

const OSC_DIRECTORY = 7
/** iTerm2 uses this for notifications, and ConEmu for numbered commands, such as `9;4;1;50` for progress. */
const OSC_NOTIFY_OR_CONEMU = 9
export const OSC_CLIPBOARD = 52
/** rxvt's extensions, of which only `notify;title;body` is read. */
const OSC_RXVT_EXTENSION = 777

/** The most bytes that one copy to the clipboard may hold. */
export const MAX_COPY_BYTES = 2 ** 20
/** This leaves room for the `c;` that names the clipboard, or a longer list of them. */
const MAX_CLIPBOARD_NAMES_LENGTH = 16
/**
 * OSC 52 names where a copy goes by letters, which are called targets: `c` is the clipboard, `p`, `q` and `s` are X11's
 * selections, and 0 to 7 are its cut buffers. This matches any other character.
 */
const UNKNOWN_TARGETS = /[^cpqs0-7]/g
const DEFAULT_TARGET = 'c'
/** Base64 takes four characters for every three bytes. */
const MAX_CLIPBOARD_PAYLOAD_LENGTH = MAX_CLIPBOARD_NAMES_LENGTH + Math.ceil(MAX_COPY_BYTES / 3) * 4
/** The payloads of the other sequences are cut to this length. */
const MAX_PAYLOAD_LENGTH = 8192
const MAX_NOTIFICATION_LENGTH = 1000

/** Captures the host and the path of an address such as `file://laptop/home/me`. */
const FILE_URL = /^file:\/\/([^/]*)(\/.*)$/s
const PERCENT_ENCODED_BYTES = /(%[\da-f]{2})+/gi

/** One of ConEmu's commands starts with its number. Any other payload is a notification's text. */
const CONEMU_COMMAND = /^\d+(;|$)/
const CONEMU_PROGRESS = 4
/** Matches the command that reports an absolute directory, and captures the path: `9;/home/me` or `9;"/home/me"`. */
const CONEMU_DIRECTORY = /^9;("?\/.*)$/s
const QUOTED_TEXT = /^"(.*)"$/s
/** The states of progress by ConEmu's numbers for them. 0 removes the progress. */
const PROGRESS_STATES = [undefined, 'normal', 'error', 'unknown', 'paused'] as const

export interface Progress {
  /** `unknown` means that the program is busy, but cannot say how far it has got. */
  readonly state: 'normal' | 'error' | 'unknown' | 'paused'
  readonly percent: number
}

export interface RequestListener {
  /** `targets` are OSC 52's letters for where the text goes, such as `c` for the clipboard and `p` for primary. */
  copy(text: string, targets: string): void
  /** The program tried to copy more than the limit. */
  copyTooLarge(): void
  /** The program wants to be sent what the clipboard holds. */
  askClipboard(targets: string): void
  notify(title: string, body: string, protocol: 'osc9' | 'osc777'): void
  setProgress(progress: Progress | undefined): void
  setDirectory(path: string): void
}

export function listenForRequests(screen: Screen, listener: RequestListener): void {
  const handle = (id: number, read: (payload: string, listener: RequestListener) => void): void => {
    screen.xterm.parser.registerOscHandler(id, (payload) => {
      read(payload.slice(0, MAX_PAYLOAD_LENGTH), listener)
      return HANDLED
    })
  }
  handle(OSC_DIRECTORY, readDirectoryUrl)
  handle(OSC_NOTIFY_OR_CONEMU, readNotificationOrConEmuCommand)
  handle(OSC_RXVT_EXTENSION, readRxvtExtension)
  listenForClipboardRequests(screen, listener)
}

function readDirectoryUrl(url: string, listener: RequestListener): void {
  const match = FILE_URL.exec(url)
  if (!match) return
  const [, host, path] = match
  // A shell on another machine names a directory that is not here.
  const isThisMachine = host === '' || host === 'localhost' || host === hostname()
  if (isThisMachine) listener.setDirectory(decodePath(path!))
}

function readNotificationOrConEmuCommand(payload: string, listener: RequestListener): void {
  const [command, stateNumber = 0, percent] = payload.split(';').map(Number)
  const directory = CONEMU_DIRECTORY.exec(payload)?.[1]
  if (command === CONEMU_PROGRESS) {
    const state = PROGRESS_STATES[stateNumber]
    listener.setProgress(state && { state, percent: clamp(Math.round(percent || 0), 0, 100) })
  } else if (directory) {
    listener.setDirectory(directory.replace(QUOTED_TEXT, '$1'))
  } else if (!CONEMU_COMMAND.test(payload)) {
    listener.notify('', payload.slice(0, MAX_NOTIFICATION_LENGTH), 'osc9')
  }
}

function readRxvtExtension(payload: string, listener: RequestListener): void {
  const [extension, title = '', ...body] = payload.slice(0, MAX_NOTIFICATION_LENGTH).split(';')
  if (extension === 'notify') listener.notify(title, body.join(';'), 'osc777')
}

/** Gathers a clipboard request as it arrives, so that one over the limit is reported rather than silently dropped. */
function listenForClipboardRequests(screen: Screen, listener: RequestListener): void {
  let payload = ''
  screen.emulator.registerStreamingOscHandler(OSC_CLIPBOARD, {
    start() {
      payload = ''
    },
    put(codePoints, start, end) {
      if (payload.length > MAX_CLIPBOARD_PAYLOAD_LENGTH) return
      payload += Buffer.from(codePoints.subarray(start, end)).toString('latin1')
    },
    end(completed) {
      if (completed) readClipboardRequest(payload, listener)
      payload = ''
      return HANDLED
    },
  })
}

/** Reads `c;?`, which asks for the clipboard, or `c;` and then text in base64, which copies the text. */
function readClipboardRequest(payload: string, listener: RequestListener): void {
  const separatorIndex = payload.indexOf(';')
  const names = payload.slice(0, Math.min(Math.max(0, separatorIndex), MAX_CLIPBOARD_NAMES_LENGTH))
  const targets = names.replace(UNKNOWN_TARGETS, '') || DEFAULT_TARGET
  const data = payload.slice(separatorIndex + 1)
  if (data === '') return
  if (data === '?') listener.askClipboard(targets)
  else if (payload.length > MAX_CLIPBOARD_PAYLOAD_LENGTH) listener.copyTooLarge()
  else listener.copy(Buffer.from(data, 'base64').toString(), targets)
}

/** Decodes the `%20` and the like in a URL's path. Unlike `decodeURIComponent`, it never throws on a stray `%`. */
export function decodePath(path: string): string {
  return path.replace(PERCENT_ENCODED_BYTES, (encoded) => Buffer.from(encoded.replaceAll('%', ''), 'hex').toString())
}

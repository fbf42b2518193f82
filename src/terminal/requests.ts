/** What programs ask of the world outside their pane by OSC: the clipboard, notifications, progress, their directory. */
import { hostname } from 'node:os'
import { clamp } from '../text/geometry.ts'
import type { Screen } from './screen.ts'

export const LARGEST_COPY = 2 ** 20
const LONGEST_NOTICE = 1000

export interface Progress {
  readonly state: 'normal' | 'error' | 'unknown' | 'paused'
  readonly percent: number
}

export interface RequestListener {
  copy(text: string): void
  copyTooLarge(): void
  askClipboard(): void
  notify(title: string, body: string, protocol: 'osc9' | 'osc777'): void
  setProgress(progress: Progress | undefined): void
  setDirectory(path: string): void
}

export function listenForRequests(screen: Screen, listener: RequestListener): void {
  const on = (id: number, handle: (data: string) => void): void => {
    screen.xterm.parser.registerOscHandler(id, (data) => {
      handle(data.slice(0, 8192))
      return true
    })
  }
  on(7, (address) => {
    const [, host, path] = /^file:\/\/([^/]*)(\/.*)$/s.exec(address) ?? []
    // A shell on another machine names a directory that is not here.
    if (path && ['', 'localhost', hostname()].includes(host!)) listener.setDirectory(decodePath(path))
  })
  on(9, (data) => {
    const [kind, state, percent] = data.split(';').map(Number)
    if (kind === 4) {
      const name = ([undefined, 'normal', 'error', 'unknown', 'paused'] as const)[state ?? 0]
      listener.setProgress(name && { state: name, percent: clamp(Math.round(percent || 0), 0, 100) })
    } else if (/^9;"?\//.test(data)) listener.setDirectory(data.slice(2).replace(/^"(.*)"$/s, '$1'))
    else if (!/^\d+(;|$)/.test(data)) listener.notify('', data.slice(0, LONGEST_NOTICE), 'osc9')
  })
  on(777, (data) => {
    const [kind, title = '', ...body] = data.slice(0, LONGEST_NOTICE).split(';')
    if (kind === 'notify') listener.notify(title, body.join(';'), 'osc777')
  })

  // Read in pieces, since xterm.js would drop a very long one without a word.
  const longest = Math.ceil(LARGEST_COPY / 3) * 4 + 16
  let payload = ''
  screen.emulator.registerStreamingOscHandler(52, {
    start: () => {
      payload = ''
    },
    put(data, start, end) {
      if (payload.length <= longest) payload += Buffer.from(data.subarray(start, end)).toString('latin1')
    },
    end(success) {
      const data = payload.slice(payload.indexOf(';') + 1)
      if (success && data === '?') listener.askClipboard()
      else if (success && data && payload.length > longest) listener.copyTooLarge()
      else if (success && data) listener.copy(Buffer.from(data, 'base64').toString())
      payload = ''
      return true
    },
  })
}

export function decodePath(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (bytes) => Buffer.from(bytes.replaceAll('%', ''), 'hex').toString())
}

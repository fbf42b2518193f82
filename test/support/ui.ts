/** What the end-to-end tests of keys, the mouse and the screen share. */
import { expect } from 'vitest'
import { recorder, startWtx } from './wtx.ts'

/** The button codes of mouse reports. */
export const MOUSE = { RIGHT: 2, WHEEL_UP: 64, WHEEL_DOWN: 65 }

/** Client options for a terminal that says that it has the kitty keyboard protocol. */
export const KITTY_TERMINAL = { answers: { '\x1b[?u': '\x1b[?5u' } }

/** What a terminal sends when text is pasted into it. */
export const pasted = (text) => `\x1b[200~${text}\x1b[201~`

/** Sends a line of text, and then Enter. */
export function typeLine(client, text) {
  client.type(text)
  client.press('enter')
}

/** The cell in which a text starts on a client's screen. */
export function cellOf(client, text) {
  const { x, y } = client.find(text)
  return client.cell(x, y)
}

/** Runs a command in the first pane's shell, even while copy mode has the keys, and waits for it to finish. */
export function runBehindCopyMode(wtx, command) {
  return wtx.ok('action', JSON.stringify({ action: 'sendInput', input: `${command}\r` }), ';', 'wait', '--prompt')
}

/**
 * Attaches a client to a program that prints `output`, which may turn modes on, and then records its input.
 * `receives(bytes)` waits until the program has had exactly these bytes.
 */
export async function attachToRecorder({ output = '', settings, clientOptions } = {}) {
  const wtx = startWtx({ settings })
  const client = wtx.client(recorder(wtx, output), clientOptions)
  await client.shows('recording')
  const receives = (bytes) => expect.poll(() => wtx.read('typed')).toBe(bytes)
  return { wtx, client, receives }
}

import { expect, test } from 'vitest'
import { keys } from '../support/keys.ts'
import { MOUSE, typeLine } from '../support/ui.ts'
import { recorder, startWtx } from '../support/wtx.ts'

/** At this width, two panes side by side have 40 columns each, and their divider is in column 40. */
const SCREEN = { cols: 81 }
const DIVIDER_COLUMN = 40

/** Attaches a client to two panes side by side. The left one has the focus, and has printed more than a screenful. */
async function attachToOutput() {
  const wtx = startWtx()
  const client = await wtx.attach(['nt; sp -V; fp -t 0'], SCREEN)
  await wtx.type("seq 100; echo 'alpha beta'; echo gamma", '0.0')
  await client.shows(/^gamma.*\n\$/m)
  return client
}

test('clicks choose a tab and a pane, and a drag moves the divider', async () => {
  const wtx = startWtx()
  const client = await wtx.attach(['nt --title first; sp -V; nt'], SCREEN)
  client.click('0 ')
  await client.shows('first')
  client.click({ x: 5, y: 9 })
  client.drag({ x: DIVIDER_COLUMN, y: 9 }, { x: 30, y: 9 })
  await expect.poll(async () => (await wtx.panes())[0]).toMatchObject({ active: true, cols: 30 })
})

test('a drag selects within its own pane, a double click a word, and a triple click a line', async () => {
  const client = await attachToOutput()
  const { y } = client.find('alpha beta')
  client.drag({ x: 'alpha '.length, y }, { x: DIVIDER_COLUMN + 20, y: y + 1 })
  await expect.poll(client.clipboard).toBe('beta\ngamma')

  for (let click = 0; click < 2; click++) client.click({ x: 1, y })
  await expect.poll(client.clipboard).toBe('alpha')

  // These clicks are in another cell, so that they are not counted with the double click.
  for (let click = 0; click < 3; click++) client.click({ x: 6, y })
  await expect.poll(client.clipboard).toBe('alpha beta')
})

test('the wheel scrolls into history, and typing comes back to the shell', async () => {
  const client = await attachToOutput()
  for (let turn = 0; turn < 5; turn++) client.mouse(MOUSE.WHEEL_UP, { x: 3, y: 5 })
  await client.shows('history ↑15')
  typeLine(client, 'echo back$?')
  await client.shows('back0')
})

/** Attaches a client to a program in the right-hand pane, which prints `output` and then records its input. */
async function attachToRecorderOnRight(output) {
  const wtx = startWtx()
  const client = wtx.client(['nt', 'cat', ';', 'sp', '-V', ...recorder(wtx, output)], SCREEN)
  await client.shows('│recording')
  return { client, received: () => wtx.read('typed') }
}

test("a program that asks for the mouse gets it in its pane's coordinates, held within the pane", async () => {
  const enableDragsInSgrEncoding = '\x1b[?1002;1006h'
  const { client, received } = await attachToRecorderOnRight(enableDragsInSgrEncoding)
  client.drag({ x: 45, y: 4 }, { x: 10, y: 5 })

  const press = '\x1b[<0;5;3M'
  const dragToLeftEdge = '\x1b[<32;1;4M'
  const release = '\x1b[<0;1;4m'
  await expect.poll(received).toBe(press + dragToLeftEdge + release)
})

test('a full-screen program that has not asked for the mouse gets arrow keys for the wheel, even unfocused', async () => {
  const enterAlternateScreen = '\x1b[?1049h'
  const { client, received } = await attachToRecorderOnRight(enterAlternateScreen)
  client.click({ x: 1, y: 4 })
  client.mouse(MOUSE.WHEEL_DOWN, { x: 45, y: 4 })
  await expect.poll(received).toBe(keys('down', 'down', 'down'))
})

test('a program gets every event of a right click during a left drag, and the Back button', async () => {
  const { client, received } = await attachToRecorderOnRight('\x1b[?1002;1006h')
  // In these SGR reports, 0 is the left button, 2 the right, 32 a left drag and 128 Back. M presses, and m releases.
  const reportsAt = (place) =>
    ['0M', '2M', '2m', '32M', '0m', '128M', '128m']
      .map((report) => `\x1b[<${report.slice(0, -1)};${place}${report.at(-1)}`)
      .join('')
  client.type(reportsAt('46;5'))
  await expect.poll(received).toBe(reportsAt('5;3'))
})

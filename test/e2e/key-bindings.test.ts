/** Bindings that yield to a program, that repeat, or that belong to copy mode; and hints. */
import { expect, test } from 'vitest'
import { keys } from '../support/keys.ts'
import { attachToRecorder } from '../support/ui.ts'
import { startWtx } from '../support/wtx.ts'

const say = (input) => ({ action: 'sendInput', input })
const inCopyMode = (key, name) => ({ keys: key, mode: 'copy', command: name && { action: 'copyModeCommand', name } })

async function attachToText(text, settings) {
  const wtx = startWtx({ files: { text: `${text}\nlast\n` }, settings })
  const client = wtx.client(['cat', 'text', '-'])
  await client.shows('last')
  return client
}

test('"unless" gives the key to a program that matches, and only to that', async () => {
  const keybindings = [
    { keys: 'ctrl+h', command: say('[h]'), unless: '^cat$' },
    { keys: 'ctrl+j', command: say('[j]'), unless: '^n?vim$' },
  ]
  const { wtx, client, receives } = await attachToRecorder({ settings: { keybindings } })
  await expect.poll(() => wtx.read('typed')).toBe('')
  client.press('ctrl+h', 'ctrl+j')
  await receives(`${keys('ctrl+h')}[j]`)
})

test('"unless" sees a program that another has started', async () => {
  const keybindings = [{ keys: 'ctrl+k', command: say('[k]'), unless: '^cat$' }]
  const wtx = startWtx({ settings: { keybindings }, files: { ready: 'ready' } })
  const client = wtx.client(['sh', '-c', 'stty raw -echo; cat ready - > typed; true'])
  await expect.poll(() => wtx.read('typed')).toBe('ready')
  client.press('ctrl+k')
  await expect.poll(() => wtx.read('typed')).toBe(`ready${keys('ctrl+k')}`)
})

test('"repeat" lets the last key work again without the prefix, until another key is typed', async () => {
  const keybindings = [
    { keys: 'prefix H', command: say('[H]'), repeat: true },
    { keys: 'prefix J', command: say('[J]') },
  ]
  const { client, receives } = await attachToRecorder({ settings: { keybindings } })
  client.press('prefix', 'H', 'H', 'J', 'H', 'prefix', 'J', 'J')
  await receives('[H][H]JH[J]J')
})

test('an unbound key after the prefix says so', async () => {
  const { client } = await attachToRecorder()
  client.press('prefix', 'Q')
  await client.shows('ctrl+b Q is unbound; ctrl+b ? lists the keys')
})

test("copy mode has vi's jumps and searches for the word at the cursor", async () => {
  const client = await attachToText('a,b,c,d (e (f)) g\nfoo x\n\nfoo y')
  const cases = {
    'gv2f,;,': 'a,b,',
    gvtc: 'a,b,',
    'gf(v%': '(e (f))',
    'gjv}k$': 'foo x',
    'gjl*v$': 'foo y',
    'gjjjl#v$': 'foo x',
  }
  for (const [typed, copied] of Object.entries(cases)) {
    client.press('prefix', '[', ...typed, 'y')
    await expect.poll(client.clipboard, { message: typed }).toBe(copied)
  }
})

test("copy mode's keys can be rebound and unbound, and are text again in a search or a jump", async () => {
  const keybindings = [inCopyMode('s', 'begin-selection'), inCopyMode('i', 'cursor-right'), inCopyMode('q', null)]
  const client = await attachToText('this is it', { keybindings })
  client.press('prefix', '[', 'q', ...'?this', 'enter', ...'fis3iy')
  await expect.poll(client.clipboard).toBe('is i')
})

test('a double click takes a whole path, or a word if the user has set the delimiters', async () => {
  for (const [settings, copied] of [
    [{}, 'src/my-app/main.ts'],
    [{ wordDelimiters: ' /' }, 'my-app'],
  ]) {
    const client = await attachToText('at src/my-app/main.ts:12', settings)
    client.click('app')
    client.click('app')
    await expect.poll(client.clipboard).toBe(copied)
  }
})

test('a hint copies its text, and its capital pastes it too', async () => {
  const client = await attachToText('https://example.com/x and e2db0be', {
    keybindings: [{ keys: 'f2', command: 'pickText' }],
  })
  client.press('f2')
  // Each hint's letter, here s and a, is drawn over the first character of its text.
  await client.shows('sttps://example.com/x and a2db0be')
  client.press('s')
  await expect.poll(client.clipboard).toBe('https://example.com/x')
  client.press('f2', 'A')
  await client.shows(/last\ne2db0be/)
})

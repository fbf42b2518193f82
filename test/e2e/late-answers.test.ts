// What an answer does when the pane or tab that it was asked about has closed while the question was open.
import { expect, test } from 'vitest'
import { startWtx } from '../support/wtx.ts'

const tmux = (wtx, line) => wtx.ok('tmux', ...line.split(' '))
const listPanes = (wtx) => tmux(wtx, 'lsp -a -F #D')
const PANE = 'splitw cat'
const TAB = 'neww cat'

/** Opens pane %1 with `opening`, asks the question there, and closes that pane from outside. */
async function askThenClose(opening, command, question) {
  const wtx = startWtx({ settings: { keybindings: [{ keys: 'prefix x', command }] } })
  const client = await wtx.attach()
  await wtx.ok(...(opening === 'popup' ? ['popup', '--noWait', 'cat'] : ['tmux', ...opening.split(' ')]))
  client.press('prefix', 'x')
  await client.shows(question)
  await wtx.ok('close-pane', '-t', '%1')
  return { wtx, client }
}

test.each([
  ['confirm-before -p Sure kill-pane', PANE, 'y', 'pane %1 has closed'],
  ['confirm-before -p Sure kill-pane', 'popup', 'y', 'pane %1 has closed'],
  ['confirm-before -p Sure "set-buffer a ; kill-pane"', PANE, 'y', 'pane %1 has closed'],
  ['confirm-before -p Sure kill-window', TAB, 'y', 'that tab has closed'],
  ['confirm-before -p Sure "kill-window -t 1"', `${TAB} ; ${TAB} ; selectw -t 0`, 'y', 'window 1 has closed'],
  [`command-prompt -p Sure "send-keys '%%' Enter"`, PANE, 'exit\r', 'pane %1 has closed'],
  [`command-prompt -p Sure "rename-window '%%'"`, TAB, 'name\r', 'that tab has closed'],
])('%s after %s fails, and reaches nothing else', async (commandline, opening, answer, message) => {
  const { wtx, client } = await askThenClose(opening, { action: 'tmux', commandline }, 'Sure')
  const panes = await listPanes(wtx)
  client.type(answer)
  await client.shows(message)
  expect(await listPanes(wtx)).toBe(panes)
})

test.each([
  ['commandPalette', 'Command palette', 'kill-pane\r', PANE, 'pane %1 has closed'],
  ['commandPalette', 'Command palette', 'close-pane\r', 'popup', 'pane %1 has closed'],
  ['openTabRenamer', 'Rename tab', 'name\r', TAB, 'the tab of pane %1 has closed'],
  ['paneSwitcher', 'Panes', '\r', PANE, 'pane %1 has closed'],
])('%s (%s) answered with %j says that its target has closed', async (action, title, answer, opening, message) => {
  const { wtx, client } = await askThenClose(opening, action, title)
  client.type(answer)
  await client.shows(message)
  expect(await listPanes(wtx)).toBe('%0\n')
})

test('the palette of a closed pane still runs what needs only its tab or session', async () => {
  const { wtx, client } = await askThenClose(PANE, 'commandPalette', 'Command palette')
  client.type('tmux rename-window kept ; new-tab --title added\r')
  await expect.poll(() => tmux(wtx, 'lsw -F #W')).toBe('kept\nadded\n')
})

const KILL_PROMPT = { action: 'tmux', commandline: `command-prompt -p Sure "kill-window -t ':%%'"` }
const THREE_TABS = `${TAB} ; ${TAB} ; ${TAB} ; selectw -t 0`

test.each([
  ['1', KILL_PROMPT, 'Sure'],
  ['kill-window -t :2', 'commandPalette', 'Command palette'],
  ['tmux kill-window -t :+', 'commandPalette', 'Command palette'],
  ['tmux new-window -k -t :2', 'commandPalette', 'Command palette'],
  ['close-tab -t 2', 'commandPalette', 'Command palette'],
  ['close-pane -t 2.0', 'commandPalette', 'Command palette'],
])('the answer %j is refused once the tabs have been renumbered', async (answer, command, question) => {
  const { wtx, client } = await askThenClose(THREE_TABS, command, question)
  client.type(`${answer}\r`)
  await client.shows('the tabs changed while')
  expect(await listPanes(wtx)).toBe('%0\n%2\n%3\n')
})

test('an answer may use a number that has kept its tab, and the id of a tab that was renumbered', async () => {
  const { wtx, client } = await askThenClose(THREE_TABS, 'commandPalette', 'Command palette')
  const lastTabId = (await tmux(wtx, 'display -p -t :2 #{window_id}')).trim()
  client.type(`tmux swap-window -s :0 -t ${lastTabId}\r`)
  await expect.poll(() => listPanes(wtx)).toBe('%3\n%2\n%0\n')
})

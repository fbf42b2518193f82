// Floating panes: popups, the scratch shell, moving and resizing, and coming back after the daemon has ended.
import { expect, test } from 'vitest'
import { startWtx } from '../support/wtx.ts'

const placeOf = ({ left, top, cols, rows }) => ({ left, top, cols, rows })
const floatingPane = async (wtx) => (await wtx.panes()).find(({ floating }) => floating)

test("a popup takes the keys, keeps the zoom below it, and exits with its program's code", async () => {
  const wtx = startWtx()
  const client = await wtx.attach(['new-tab ; split-pane ; zoom-pane'])
  const popup = wtx.run('popup', '--size', '40,10', 'sh', '-c', 'echo "code?"; read code; exit $code')
  await client.shows('│code?')
  expect(placeOf(await floatingPane(wtx))).toEqual({ left: 21, top: 8, cols: 38, rows: 8 })

  client.type('7\r')
  expect((await popup).code).toBe(7)
  await client.hides('code?')
  expect(await wtx.json('list-tabs')).toMatchObject([{ panes: 2, zoomed: true }])
})

test('the scratch shell keeps running while hidden, follows to another tab, and outlives its tab', async () => {
  const wtx = startWtx()
  const client = await wtx.attach()
  client.press('prefix', 'g')
  client.type('echo kept-$((6 * 7))\r')
  await client.shows('│kept-42')
  client.press('prefix', 'g')
  await client.hides('kept-42')

  client.press('prefix', 'c', 'prefix', 'g')
  await client.shows('│kept-42')
  client.press('prefix', 'g')
  await client.hides('kept-42')
  client.type('exit\r')
  await expect.poll(() => wtx.panes()).toMatchObject([{ id: '%0' }, { id: '%1', tab: 0, hidden: true }])
})

test('the mouse and the keys move and resize a floating pane, and it goes back among the others', async () => {
  const wtx = startWtx()
  const client = await wtx.attach(['new-tab ; split-pane ; float-pane --size 20,6 --position 10,4'])
  const place = async () => placeOf(await floatingPane(wtx))
  await client.shows('╭')
  client.drag({ x: 25, y: 5 }, { x: 30, y: 7 })
  await expect.poll(place).toEqual({ left: 16, top: 8, cols: 18, rows: 4 })
  client.drag({ x: 34, y: 12 }, { x: 44, y: 14 })
  await expect.poll(place).toEqual({ left: 16, top: 8, cols: 28, rows: 6 })

  client.press('prefix')
  // This is Shift+Right, which moves the floating pane.
  client.type('\x1b[1;2C')
  await expect.poll(place).toMatchObject({ left: 20 })
  await wtx.ok('resize-pane', '--size', '30,9')
  expect(await place()).toMatchObject({ cols: 30, rows: 9 })

  client.press('prefix', 'F')
  await client.hides('╭')
  expect((await wtx.panes()).map(({ cols }) => cols)).toEqual([40, 39])
})

test('floating panes are restored and exported, even in a tab that has no other', async () => {
  const wtx = startWtx()
  await wtx.ok('new-tab ; float-pane --size 30,8 --position 2,3 ; new-tab ; split-pane ; popup --noWait')
  await wtx.act('toggleScratchShell')
  await wtx.act('toggleScratchShell')
  const outline = async (...args) =>
    (await wtx.panes(...args)).map((pane) => ({ ...placeOf(pane), floating: pane.floating, active: pane.active }))
  const before = await outline()

  await wtx.ok('kill-server')
  await wtx.ok('restore')
  expect(await outline()).toEqual(before)
  expect((await wtx.panes()).at(-1).hidden).toBe(true)

  await wtx.ok('-w', 'copy', '-f', wtx.write('layout.wtx', await wtx.ok('export-layout')))
  expect(await outline('-w', 'copy')).toEqual(before)
})

test('--noFocus leaves the focus, and the next command still acts on the new pane', async () => {
  const wtx = startWtx()
  await wtx.ok('new-tab ; split-pane --noFocus ; new-tab --noFocus ; split-pane')
  expect(await wtx.panes()).toMatchObject([{ active: true }, { active: false }, { tab: 1 }, { tab: 1 }])
  await wtx.ok('focus-tab 0 ; new-tab --noFocus')
  expect((await wtx.json('list-tabs')).map(({ active }) => active)).toEqual([true, false, false])
})

test('floating panes keep running through a crash, and a popup is still waited for after a restart', async () => {
  const wtx = startWtx()
  await wtx.ok('new-tab ; action toggleScratchShell ; action toggleScratchShell ; split-pane ; float-pane --size 30,8')
  const outline = async () =>
    (await wtx.panes()).map(({ id, pid, floating, hidden, active, cols }) => ({
      id,
      pid,
      floating,
      hidden,
      active,
      cols,
    }))
  const before = await outline()
  await wtx.crashDaemon()
  expect(await outline()).toEqual(before)

  const popup = wtx.run('popup', 'sh', '-c', 'echo "code?"; read code; exit $code')
  await expect.poll(() => wtx.text('%3')).toContain('code?')
  await wtx.ok('restart-server')
  await wtx.ok('send-keys', '-t', '%3', '5', 'Enter')
  expect((await popup).code).toBe(5)
})

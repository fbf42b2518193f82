/** Pictures in a notebook. The test host has no graphics, so they show as coloured cells. */
import { expect, test } from 'vitest'
import { damagedPng, ORANGE, png, TEAL } from '../images/support.ts'
import { startServer } from '../support/web.ts'
import { startWtx } from '../support/wtx.ts'

/** Four cells by three. */
const picture = (color) => png(40, 60, color)
const PICTURE_CELLS = 12

function cellsOf(client, [red, green, blue]) {
  const { cols, rows } = client.xterm
  const cells = Array.from({ length: cols * rows }, (_, index) => client.cell(index % cols, Math.floor(index / cols)))
  return cells.filter((cell) => cell.getBgColor() === (red << 16) + (green << 8) + blue).length
}

async function open(wtx, notebook) {
  const client = await wtx.attach([], { cols: 160, rows: 30 })
  await wtx.ok('-w', '1', 'open', notebook)
  return client
}

test('a notebook shows its local pictures, follows their files, and says why one cannot show', async () => {
  const notebook = '![Rate](<graphs/a b.png>)\n\n- <img src="late.png">\n\n![](bad.jpg) ![Build](badge.svg)\n'
  const files = {
    'docs/a.md': notebook,
    'docs/graphs/a b.png': picture(ORANGE),
    'docs/bad.jpg': 'only some words here',
  }
  const wtx = startWtx({ files })
  const client = await open(wtx, 'docs/a.md')
  await expect.poll(() => cellsOf(client, ORANGE)).toBe(PICTURE_CELLS)
  await client.shows('Cannot show bad.jpg: it is not a PNG or JPEG file')
  await client.shows('Cannot show late.png')
  expect(client.screen()).not.toContain('badge.svg')

  wtx.write('docs/late.png', picture(TEAL))
  await expect.poll(() => cellsOf(client, TEAL)).toBe(PICTURE_CELLS)
  expect(client.raw + (await wtx.text('1', '--ansi'))).not.toContain('wtx-picture')
})

test('a picture that is cut short or damaged gets a message with its name, and leaves no gap', async () => {
  const files = {
    'a.md': '![](cut.png)\n\n![](damaged.png)\n\nThe end\n',
    'cut.png': png(400, 300).subarray(0, 100),
    'damaged.png': damagedPng(400, 300),
  }
  const client = await open(startWtx({ files }), 'a.md')
  await client.shows('Cannot show cut.png: the file is cut short')
  await client.shows('Cannot show damaged.png: ')
  expect(client.find('The end').y - client.find('Cannot show damaged.png').y).toBeLessThan(5)
})

test('a picture that pushes the first command out of view does not take the cursor with it', async () => {
  const notebook = '# Title\n\n![](tall.png)\n\n```sh\necho hidden\n```\n'
  const wtx = startWtx({ files: { 'a.md': notebook, 'tall.png': png(40, 1000, ORANGE) } })
  const client = await open(wtx, 'a.md')
  await expect.poll(() => cellsOf(client, ORANGE)).toBeGreaterThan(0)
  expect(client.screen()).toMatch(/❯ +Title/)
})

test('a remote picture is fetched only when I is pressed', async () => {
  const web = await startServer({ '/a.png': picture(ORANGE) })
  const wtx = startWtx({ files: { 'a.md': `![Rate](${web.origin}/a.png)\n\n![](${web.origin}/gone.png)\n` } })
  const client = await open(wtx, 'a.md')
  await client.shows(`I fetches the picture ${web.origin}/a.png`)
  expect(web.requests).toEqual([])

  client.type('I')
  await expect.poll(() => cellsOf(client, ORANGE)).toBe(PICTURE_CELLS)
  await client.shows('404')
})

test("a remote notebook's picture is never one of the user's files", async () => {
  const wtx = startWtx({ files: { 'mine.png': picture(ORANGE) } })
  const path = wtx.path('mine.png')
  const web = await startServer({ '/a.md': `![](${path})\n\n![](file://${path})\n`, [path]: picture(TEAL) })
  const client = await open(wtx, `${web.origin}/a.md`)
  await client.shows('I fetches the picture')
  client.type('I')
  await expect.poll(() => cellsOf(client, TEAL)).toBe(PICTURE_CELLS)
  await client.shows('Cannot show file://')
  expect(cellsOf(client, ORANGE)).toBe(0)
})

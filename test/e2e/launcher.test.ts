/** The launcher in bin/: when it builds the bundles, where it keeps them, and what it says when it cannot. */
import { execFileSync } from 'node:child_process'
import {
  appendFileSync,
  chmodSync,
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { join, resolve } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { buildBundles } from '../../bin/build.cjs'
import { SOURCES } from '../../bin/bundles.cjs'
import { runProgram, scratch } from '../support/wtx.ts'

/** Root can write anywhere. With these options, a Node that was started as root becomes the user "nobody". */
const NOT_AS_ROOT = ['--import', 'data:text/javascript,if (process.getuid() === 0) process.setuid(65534)']

/** A checkout with the real launcher. Its client only prints a word, so that it builds quickly. */
function makeCheckout() {
  const root = scratch()
  const home = scratch()
  const path = (name) => join(root, name)
  for (const name of ['bin', 'package.json', 'package-lock.json']) cpSync(name, path(name), { recursive: true })
  mkdirSync(path('node_modules'))
  symlinkSync(resolve('node_modules/esbuild'), path('node_modules/esbuild'))
  writeFileSync(path('node_modules/.package-lock.json'), '{}')
  mkdirSync(path('src/client'), { recursive: true })

  const checkout = {
    root,
    home,
    path,
    writeClient: (word) =>
      writeFileSync(path('src/client/main.ts'), `export const main = () => console.log('${word}')`),
    run: (nodeOptions = []) =>
      runProgram(process.execPath, [...nodeOptions, path('bin/wtx.cjs')], { env: { HOME: home } }),
    builds: () => readdirSync(path('dist')),
  }
  checkout.writeClient('first')
  return checkout
}

const printed = (word) => ({ code: 0, stdout: `${word}\n`, stderr: '' })

test.each([
  ['a file with no extension', ({ path }) => writeFileSync(path('src/client/TODO'), '')],
  ["an editor's lock link", ({ path }) => symlinkSync('user@host.1234', path('src/client/.#main.ts'))],
  ["an editor's backup", ({ path }) => writeFileSync(path('src/client/main.ts~'), '')],
  ['a link to nothing', ({ path }) => symlinkSync('gone.ts', path('src/client/old.ts'))],
  ['a folder with a dot in its name', ({ path }) => mkdirSync(path('src/client/notes.d'))],
])('%s among the source files is ignored', async (_, addStrayFile) => {
  const checkout = makeCheckout()
  await checkout.run()
  addStrayFile(checkout)
  expect(await checkout.run()).toEqual(printed('first'))
  expect(checkout.builds()).toHaveLength(1)
})

test('a change to the source takes effect at the next start, even if the size is the same', async () => {
  const checkout = makeCheckout()
  await checkout.run()
  checkout.writeClient('other')
  expect(await checkout.run()).toEqual(printed('other'))
})

test.each(['package.json', 'package-lock.json', 'node_modules/.package-lock.json'])(
  'a change to %s causes a new build',
  async (file) => {
    const checkout = makeCheckout()
    await checkout.run()
    appendFileSync(checkout.path(file), '\n')
    expect(await checkout.run()).toEqual(printed('first'))
    expect(checkout.builds()).toHaveLength(2)
  },
)

test('every file that goes into the real client is one whose changes are noticed', () => {
  const isNoticed = (file) => SOURCES.client.some((source) => file === source || file.startsWith(`${source}/`))
  const inputs = buildBundles('client', scratch())
  expect(inputs).toContain('src/client/main.ts')
  expect(inputs.filter((file) => !isNoticed(file))).toEqual([])
})

test('several first starts at once all work, and leave one build', async () => {
  const checkout = makeCheckout()
  const results = await Promise.all([checkout.run(), checkout.run(), checkout.run()])
  for (const result of results) expect(result).toEqual(printed('first'))
  expect(checkout.builds()).toHaveLength(1)
})

test("a checkout that cannot hold its bundles keeps them in the user's cache", async () => {
  const checkout = makeCheckout()
  writeFileSync(checkout.path('dist'), 'This file is in the way.')
  expect(await checkout.run()).toEqual(printed('first'))
  expect(readdirSync(`${checkout.home}/.cache/wtx`)).toEqual([expect.stringMatching(/^client-/)])
})

test("a read-only package with shipped bundles keeps only compiled code in the user's cache", async () => {
  const checkout = makeCheckout()
  await checkout.run()
  renameSync(checkout.path(`dist/${checkout.builds()[0]}`), checkout.path('bundles'))
  execFileSync('chmod', ['-R', 'a=rX', checkout.root])
  onTestFinished(() => execFileSync('chmod', ['-R', 'u+w', checkout.root]))
  chmodSync(checkout.home, 0o777)

  expect(await checkout.run(NOT_AS_ROOT)).toEqual(printed('first'))
  expect(readdirSync(`${checkout.home}/.cache/wtx`, { recursive: true }).sort()).toEqual([
    expect.stringMatching(/^code-\w+$/),
    expect.stringMatching(/^code-\w+\/client\.cjs\..*\.cache$/),
  ])
})

test('compiled code that is damaged is replaced', async () => {
  const checkout = makeCheckout()
  await checkout.run()
  const folder = checkout.path(`dist/${checkout.builds()[0]}`)
  const cacheName = readdirSync(folder).find((name) => name.endsWith('.cache'))
  writeFileSync(join(folder, cacheName), 'damaged')
  expect(await checkout.run()).toEqual(printed('first'))
  expect(readFileSync(join(folder, cacheName), 'latin1')).not.toBe('damaged')
})

test('a syntax error is reported with its file and line', async () => {
  const checkout = makeCheckout()
  appendFileSync(checkout.path('src/client/main.ts'), '\n)')
  expect(await checkout.run()).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^wtx: cannot build itself: [^]*src\/client\/main\.ts:2:/),
  })
})

test('a checkout with no libraries says how to get them', async () => {
  const checkout = makeCheckout()
  rmSync(checkout.path('node_modules'), { recursive: true })
  expect(await checkout.run()).toMatchObject({
    code: 1,
    stderr: `wtx: cannot build itself: Cannot find module 'esbuild'; run "npm ci" in ${checkout.root}\n`,
  })
})

test('an older Node is told what is needed', async () => {
  const script = "Object.defineProperty(process.versions, 'node', { value: '20.18.3' }); require('./bin/wtx.cjs')"
  expect(await runProgram(process.execPath, ['--input-type=commonjs', '-e', script])).toEqual({
    code: 1,
    stdout: '',
    stderr: 'wtx: this is Node 20.18.3, and wtx needs Node 20.19 or later\n',
  })
})

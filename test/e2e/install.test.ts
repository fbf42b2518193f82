/** Installing wtx globally, as users do, on a machine with no compiler. */
import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { missing } from '../support/programs.ts'
import { runProgram, scratch, startWtx } from '../support/wtx.ts'

/** npm may have to download every dependency. */
const INSTALL_TIMEOUT_MS = 600_000

const PACKAGE_FILES = ['LICENSE', 'README.md', 'bin', 'defaults', 'docs', 'keymaps', 'package.json', 'src']

/** `npm test` sets these variables, and they would point an inner npm at this checkout. */
const OUTER_NPM_VARIABLE = /^npm_(package|lifecycle|config_(local_)?prefix)/

const NPM_ENV = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OUTER_NPM_VARIABLE.test(name))),
  CC: 'false',
  CXX: 'false',
}

/** Runs npm, which must succeed, and returns what it printed. */
async function npm(args, cwd) {
  const result = await runProgram('npm', args, { env: NPM_ENV, cwd })
  expect(result).toMatchObject({ code: 0 })
  return result.stdout.trim()
}

/** Packs this checkout, and returns the tarball's path. */
async function makeTarball() {
  const folder = scratch()
  const fileName = await npm(['pack', '--pack-destination', folder])
  return `${folder}/${fileName}`
}

/** Commits the package's files to a new repository, and returns its address. */
function makeGitRepository() {
  const folder = scratch()
  for (const name of PACKAGE_FILES) cpSync(name, `${folder}/${name}`, { recursive: true })
  const git = (...args) => execFileSync('git', args, { cwd: folder, stdio: 'pipe' })
  git('init')
  git('add', '.')
  git('-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'package')
  return `git+file://${folder}`
}

/** Installs a tarball or a git address under a new prefix, and returns the paths of what was installed. */
async function install(source) {
  const prefix = scratch()
  await npm(['install', '--global', '--prefix', prefix, '--prefer-offline', '--no-audit', source], prefix)
  return {
    command: `${prefix}/bin/wtx`,
    root: `${prefix}/lib/node_modules/wtx`,
    manPage: `${prefix}/share/man/man1/wtx.1`,
  }
}

/** Starts an installed wtx, removes its bundles as an upgrade would, and then sends a line from a notebook. */
async function expectToSendLineAfterUpgrade(command, bundleFolder) {
  const wtx = startWtx({ files: { 'README.md': '```sh\necho installed$?\n```' } })
  const client = wtx.host(command, [])
  await client.shows('help')
  rmSync(bundleFolder, { recursive: true })

  client.press('prefix', 'm', 'enter')
  await client.shows('❯ │ echo installed')
  client.press('enter')
  await client.shows(/^installed0/m)
}

test(
  'installed from a tarball, wtx runs the bundles that it came with, and outlives an upgrade',
  { timeout: INSTALL_TIMEOUT_MS },
  async () => {
    const { command, root, manPage } = await install(await makeTarball())
    expect(readdirSync(root).sort()).toEqual([...PACKAGE_FILES, 'bundles', 'node_modules'].sort())
    expect(existsSync(manPage)).toBe(true)

    const readBundle = (name) => readFileSync(`${root}/bundles/${name}`, 'utf8')
    const namingThisCheckout = readdirSync(`${root}/bundles`).filter((name) =>
      readBundle(name).includes(`"${process.cwd()}/`),
    )
    expect(namingThisCheckout).toEqual([])
    expect(readBundle('LICENSES.txt')).toContain('== highlight.js 11.')

    // With no source, nothing can be built.
    rmSync(`${root}/src`, { recursive: true })
    await expectToSendLineAfterUpgrade(command, `${root}/bundles`)
  },
)

test.skipIf(missing('git'))(
  'installed from a git address, wtx builds its bundles, and outlives an upgrade',
  { timeout: INSTALL_TIMEOUT_MS },
  async () => {
    const { command, root, manPage } = await install(makeGitRepository())
    expect(readdirSync(root).sort()).toEqual([...PACKAGE_FILES, 'node_modules'].sort())
    expect(existsSync(manPage)).toBe(true)

    await expectToSendLineAfterUpgrade(command, `${root}/dist`)
  },
)

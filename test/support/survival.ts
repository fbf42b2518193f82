/** Helpers for the tests of what outlives the daemon. */
import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { onTestFinished, vi } from 'vitest'
import bundles from '../../bin/bundles.cjs'
import { findClaims } from '../../src/daemon/claim.ts'
import { runProgram } from './wtx.ts'

/** The two ways in which a daemon is replaced, for `test.each`. */
export const REPLACEMENTS = [
  ['a crash', (wtx) => wtx.crashDaemon()],
  ['a restart', (wtx) => wtx.ok('restart-server')],
]

export function standbyPids(wtx) {
  return findClaims(`${wtx.socket}.d`)
    .filter(({ role }) => role === 'standby')
    .map(({ pid }) => pid)
}

/** The contents of every file under a folder, as one text. */
export function allTextUnder(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())
  return files.map((file) => readUnlessGone(join(file.parentPath, file.name))).join('\n')
}

/** A daemon may rename a temporary file at any moment. */
function readUnlessGone(path) {
  try {
    return readFileSync(path, 'latin1')
  } catch (error) {
    if (error.code === 'ENOENT') return ''
    throw error
  }
}

/** The numbers in a text whose lines each start with one. Other lines are passed over. */
export function numbersIn(text) {
  return Array.from(text.matchAll(/^\d+/gm), ([digits]) => Number(digits))
}

/** The folder is inside this checkout, so that what is installed there finds the checkout's libraries. */
function createPackageFolder() {
  const parent = resolve('dist', 'test-installs')
  mkdirSync(parent, { recursive: true })
  const folder = mkdtempSync(join(parent, 'wtx-'))
  // A daemon that is still running may write its code cache there.
  onTestFinished(() => vi.waitFor(() => rmSync(folder, { recursive: true, force: true })))
  return folder
}

function installationIn(folder, wtx) {
  const launcher = join(folder, 'bin', 'wtx.cjs')
  const run = (...args) => runProgram(process.execPath, [launcher, ...args], { cwd: wtx.home, env: wtx.env })
  return { folder, launcher, run }
}

const PACKAGE_FILES = ['package.json', 'bin', 'src', 'defaults', 'keymaps']

/** Installs this checkout a second time, in another folder, with its bundles ready as a tarball has them. */
export function installCopy(wtx) {
  const folder = createPackageFolder()
  execFileSync('cp', ['-R', ...PACKAGE_FILES.filter((name) => name !== 'src'), folder])
  for (const group of ['client', 'rest']) cpSync(bundles.folder(group), join(folder, 'bundles'), { recursive: true })
  return installationIn(folder, wtx)
}

/** Whether git has this commit, which a tarball or a shallow clone has not. CI allows no skips, so there it throws. */
export function hasCommit(commit) {
  try {
    execFileSync('git', ['cat-file', '-e', `${commit}^{commit}`], { stdio: 'ignore' })
    return true
  } catch {
    if (process.env.CI) throw new Error(`CI needs the git history back to ${commit}`)
    console.warn(`Skipping the tests against ${commit}: the git history does not have it.`)
    return false
  }
}

/** Installs an earlier commit from git's history, with this checkout's libraries. */
export function installCommit(wtx, commit) {
  const folder = createPackageFolder()
  const archive = execFileSync('git', ['archive', commit, ...PACKAGE_FILES], { maxBuffer: 2 ** 26 })
  execFileSync('tar', ['-x', '-C', folder], { input: archive })
  return installationIn(folder, wtx)
}

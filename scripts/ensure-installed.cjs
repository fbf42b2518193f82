'use strict'
// Runs `npm ci` if node_modules is missing or older than the lock file, so that `npm start`, `npm test` and `npm pack`
// work in a fresh clone.
const childProcess = require('node:child_process')
const fs = require('node:fs')
const path = require('node:path')

const ROOT = path.dirname(__dirname)

/** `npm install` writes the lock file just after node_modules, and that does not make node_modules stale. */
const GRACE_MS = 1000

/**
 * When a file of the package was last written, or 0 if it is missing.
 * @param {string} file
 */
function modifiedAtMs(file) {
  return fs.statSync(path.join(ROOT, file), { throwIfNoEntry: false })?.mtimeMs ?? 0
}

const installedAtMs = modifiedAtMs('node_modules/.package-lock.json')
if (installedAtMs + GRACE_MS < modifiedAtMs('package-lock.json')) {
  const args = ['ci', '--include=dev', '--no-audit', '--no-fund']
  const { status } = childProcess.spawnSync('npm', args, { cwd: ROOT, stdio: 'inherit' })
  process.exit(status ?? 1)
}

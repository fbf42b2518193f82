'use strict'
// Runs `npm ci` unless node_modules holds what the lock file asks for, so that `npm start`, `npm test` and `npm pack`
// work in a fresh clone, and after a pull that has changed the libraries.
const childProcess = require('node:child_process')
const fs = require('node:fs')
const path = require('node:path')

const ROOT = path.dirname(__dirname)

/**
 * The packages that a lock file lists, by their folders. A missing file lists none.
 * @param {string} lockFile
 * @returns {Record<string, { version: string, optional?: boolean }>}
 */
function packagesIn(lockFile) {
  const file = path.join(ROOT, lockFile)
  return fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')).packages : {}
}

// npm records what it has installed in a lock file of its own.
const installed = packagesIn('node_modules/.package-lock.json')

// Optional packages are mostly for other platforms, and the empty folder name stands for wtx itself.
const isUpToDate = Object.entries(packagesIn('package-lock.json'))
  .filter(([folder, { optional }]) => folder !== '' && !optional)
  .every(([folder, { version }]) => installed[folder]?.version === version)

if (!isUpToDate) {
  const args = ['ci', '--include=dev', '--no-audit', '--no-fund']
  const { status } = childProcess.spawnSync('npm', args, { cwd: ROOT, stdio: 'inherit' })
  process.exit(status ?? 1)
}

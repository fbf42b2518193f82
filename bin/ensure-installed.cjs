'use strict'
// Lets `npm start` and `npm test` work on a fresh clone.
const { spawnSync } = require('node:child_process')
const { statSync } = require('node:fs')
const path = require('node:path')

const root = path.dirname(__dirname)
const changed = (file) => statSync(path.join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0

if (changed('node_modules/.package-lock.json') < changed('package-lock.json') - 1000) {
  const { status } = spawnSync('npm', ['ci', '--include=dev', '--no-audit', '--no-fund'], {
    cwd: root,
    stdio: 'inherit',
  })
  process.exit(status ?? 1)
}

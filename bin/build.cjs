'use strict'
const fs = require('node:fs')
const path = require('node:path')
const url = require('node:url')

const CLIENT = { client: 'src/client/main.ts' }
const REST = {
  daemon: 'src/daemon/main.ts',
  document: 'src/notebook/parse/document.ts',
  local: 'src/cli/local/main.ts',
  renderer: 'src/notebook/render/renderer-thread.ts',
  'settings-ui': 'src/settings-ui/main.ts',
}

const DAY_MS = 24 * 60 * 60 * 1000

/**
 * Several may build at once: each has its own folder until the last step.
 * @type {(root: string, folder: string, part: string) => string}
 */
exports.build = (root, folder, part) => {
  const parent = path.dirname(folder)
  const scratch = path.join(parent, `new-${process.pid}`)
  try {
    require('esbuild').buildSync({
      absWorkingDir: root,
      entryPoints: part === 'client' ? CLIENT : REST,
      outdir: scratch,
      outExtension: { '.js': '.cjs' },
      bundle: true,
      platform: 'node',
      target: 'node20',
      minifyWhitespace: true,
      lineLimit: 200,
      legalComments: 'none',
      logLevel: 'silent',
      tsconfigRaw: {},
      supported: { 'dynamic-import': false },
      // @xterm/headless names a module that it does not have, and jsonc-parser's main file cannot be bundled.
      alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
      define: {
        'import.meta.dirname': JSON.stringify(path.join(root, 'src', 'protocol')),
        'import.meta.url': JSON.stringify(url.pathToFileURL(require.resolve('yargs/package.json')).href),
      },
    })
    fs.renameSync(scratch, folder)
  } catch (error) {
    fs.rmSync(scratch, { recursive: true, force: true })
    if (!fs.existsSync(folder)) throw error
  }
  const earlier = fs.readdirSync(parent).filter((name) => name.startsWith(`${part}-`) || name.startsWith('new-'))
  for (const old of earlier.map((name) => path.join(parent, name))) {
    const age = Date.now() - (fs.statSync(old, { throwIfNoEntry: false })?.mtimeMs ?? Date.now())
    if (age > (parent.startsWith(root) ? 60_000 : 30 * DAY_MS) && old !== folder)
      fs.rmSync(old, { recursive: true, force: true })
  }
  return folder
}

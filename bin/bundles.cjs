'use strict'
// wtx ships as TypeScript, and is bundled the first time that it runs: a package with an install script
// cannot be installed globally from git. The bundles' folder is named after the source, so it is never stale.
const fs = require('node:fs')
const path = require('node:path')

const root = path.dirname(__dirname)

function stampOfSource() {
  let hash = 0
  const add = (text) => {
    for (let at = 0; at < text.length; at++) hash = (hash * 131 + text.charCodeAt(at)) % 68719476731
  }
  const visit = (file) => {
    const status = fs.statSync(file)
    if (status.isDirectory()) for (const name of fs.readdirSync(file)) visit(`${file}/${name}`)
    else add(`${file}${status.size} ${status.ctimeMs}`)
  }
  // An installed package changes only as a whole.
  const installed = root.includes(`${path.sep}node_modules${path.sep}`)
  for (const name of installed ? ['package.json'] : ['package.json', 'bin', 'src']) visit(path.join(root, name))
  return hash.toString(36)
}

/** Beside the source if that can be written to, else in the user's cache, else in their own folder under /tmp. */
function parents() {
  const { XDG_CACHE_HOME, HOME } = process.env
  const cache = XDG_CACHE_HOME || (HOME && path.join(HOME, '.cache'))
  return [path.join(root, 'dist'), ...(cache ? [path.join(cache, 'wtx')] : []), `/tmp/wtx-bundles-${process.getuid()}`]
}

/** Code is run from a shared place only if nobody else can have put it there. */
function isTrusted(parent) {
  const status = fs.lstatSync(parent)
  return (
    !parent.startsWith('/tmp/wtx-bundles-') ||
    (status.isDirectory() && status.uid === process.getuid() && !(status.mode & 0o077))
  )
}

function findBundles() {
  const stamp = stampOfSource()
  const ready = parents().find((parent) => fs.existsSync(path.join(parent, stamp)) && isTrusted(parent))
  if (ready) return path.join(ready, stamp)
  for (const parent of parents()) {
    try {
      fs.mkdirSync(parent, { recursive: true, mode: parent.startsWith(root) ? 0o777 : 0o700 })
      fs.accessSync(parent, fs.constants.W_OK)
    } catch {
      continue
    }
    if (isTrusted(parent)) return require('./build.cjs').build(root, path.join(parent, stamp))
  }
  throw new Error(`none of ${parents().join(', ')} can be written to`)
}

exports.load = (name) => {
  let folder
  try {
    folder = findBundles()
  } catch (error) {
    const remedy = error.code === 'MODULE_NOT_FOUND' ? `; run "npm ci" in ${root}` : ''
    console.error(`wtx: cannot build itself: ${error.message.split('\nRequire stack')[0]}${remedy}`)
    process.exit(1)
  }
  return require(path.join(folder, `${name}.cjs`))
}

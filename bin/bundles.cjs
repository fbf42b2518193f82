'use strict'
// wtx ships as TypeScript, and is bundled the first time that it runs: a package with an install script
// cannot be installed globally from git. The bundles' folder is named after the source, so it is never stale.
const fs = require('node:fs')
const path = require('node:path')

const root = path.dirname(__dirname)

/** @typedef {keyof typeof SOURCES} Part */

/** The client is bundled apart, so that a scripted call looks at its few files only. */
const SOURCES = {
  client: ['bin', 'src/client', 'src/protocol', 'src/base/xdg.ts', 'src/cli/global-flags.ts'],
  rest: ['bin', 'src'],
}

/** @param {Part} part */
function stampOf(part) {
  let hash = 0
  /** @type {(name: string) => void} */
  const add = (name) => {
    if (!name.includes('.')) return fs.readdirSync(`${root}/${name}`).forEach((inner) => add(`${name}/${inner}`))
    const { size, ctimeMs, ino } = fs.statSync(`${root}/${name}`)
    hash = (hash * 31 + size + ino + ((ctimeMs * 1000) % 1e13)) % 2 ** 47
  }
  add('package.json')
  // An installed package changes only as a whole.
  if (!root.includes('/node_modules/')) SOURCES[part].forEach(add)
  return `${part}-${Math.floor(hash).toString(36)}`
}

/** Beside the source if that can be written to, else in the user's cache, else in their own folder under /tmp. */
function parents() {
  const { XDG_CACHE_HOME, HOME } = process.env
  const cache = XDG_CACHE_HOME || (HOME && path.join(HOME, '.cache'))
  return [
    path.join(root, 'dist'),
    ...(cache ? [path.join(cache, 'wtx')] : []),
    `/tmp/wtx-bundles-${process.getuid?.()}`,
  ]
}

/**
 * Code is run from a shared place only if nobody else can have put it there.
 * @param {string} parent
 */
function isTrusted(parent) {
  const status = fs.lstatSync(parent)
  return (
    !parent.startsWith('/tmp/wtx-bundles-') ||
    (status.isDirectory() && status.uid === process.getuid?.() && !(status.mode & 0o077))
  )
}

/** @param {Part} part */
function findBundles(part) {
  const stamp = stampOf(part)
  if (fs.existsSync(`${root}/dist/${stamp}`)) return `${root}/dist/${stamp}`
  const ready = parents().find((parent) => fs.existsSync(path.join(parent, stamp)) && isTrusted(parent))
  if (ready) return path.join(ready, stamp)
  for (const parent of parents()) {
    try {
      fs.mkdirSync(parent, { recursive: true, mode: parent.startsWith(root) ? 0o777 : 0o700 })
      fs.accessSync(parent, fs.constants.W_OK)
    } catch {
      continue
    }
    if (isTrusted(parent)) return require('./build.cjs').build(root, path.join(parent, stamp), part)
  }
  throw new Error(`none of ${parents().join(', ')} can be written to`)
}

/** Node's modules that are needed only later, if at all. Loading them would add about 10 ms to a start. */
const RARELY_NEEDED = /^(node:)?(child_process|fs\/promises|readline|worker_threads)$/

/** @type {(name: string, key: string | symbol, ...args: unknown[]) => unknown} */
const forward = (name, key, ...args) => require(name)[key](...args)

/**
 * A bundle reads a named import where it is used, so a module can wait until then.
 * @param {string} name
 */
function requireLazily(name) {
  // yargs copies two of these functions as it loads, and never calls them here.
  if (name === 'assert') return new Proxy({}, { get: (_, key) => forward.bind(null, name, key) })
  if (!RARELY_NEEDED.test(name)) return require(name)
  return new Proxy(
    {},
    {
      get: (_, key) => require(name)[key],
      ownKeys: () => Object.keys(require(name)),
      getOwnPropertyDescriptor: () => ({ enumerable: true, configurable: true }),
    },
  )
}

/**
 * V8's compiled code is kept beside the bundle. It is taken after some use, so that it covers what really runs.
 * @param {string} file
 */
function run(file) {
  const cache = `${file}.${process.versions.v8}-${process.arch}.cache`
  const cachedData = fs.existsSync(cache) ? fs.readFileSync(cache) : undefined
  const source = `(function (module, exports, require) {${fs.readFileSync(file, 'utf8')}\n})`
  const script = new (require('node:vm').Script)(source, { filename: file, cachedData })
  let kept = cachedData && !script.cachedDataRejected
  const keep = () => {
    try {
      if (kept) return
      kept = true
      fs.writeFileSync(`${cache}.${process.pid}`, script.createCachedData())
      fs.renameSync(`${cache}.${process.pid}`, cache)
    } catch {
      // It only starts a little slower without.
    }
  }
  // A daemon that ends at once has run too little to be worth keeping.
  if (!kept && !file.endsWith('daemon.cjs')) process.once('exit', keep)
  if (!kept) setTimeout(keep, 2000).unref()
  const module = { exports: {} }
  script.runInThisContext()(module, module.exports, requireLazily)
  return module.exports
}

/** @type {Partial<Record<Part, string>>} */
const found = {}

/**
 * The folder of the current bundles, which are built if need be.
 * @param {Part} part
 */
exports.folder = (part = 'rest') => {
  try {
    return (found[part] ??= findBundles(part))
  } catch (error) {
    const { code, message } = /** @type {NodeJS.ErrnoException} */ (error)
    const remedy = code === 'MODULE_NOT_FOUND' ? `; run "npm ci" in ${root}` : ''
    console.error(`wtx: cannot build itself: ${message.split('\nRequire stack')[0]}${remedy}`)
    process.exit(1)
  }
}

/**
 * `folder` is for a process that was started by one which has already looked.
 * @type {(name: string, folder?: string) => any}
 */
exports.load = (name, folder) => {
  found.rest ??= folder
  return run(`${exports.folder(name === 'client' ? 'client' : 'rest')}/${name}.cjs`)
}

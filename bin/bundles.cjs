'use strict'
// Finds and loads wtx's bundles: the JavaScript files that esbuild makes from src/.
//
// A package that was installed from a tarball has them ready, in bundles/. A checkout, or a package that was installed
// from git, builds them when it first runs and after each change, into a folder that is named after the source's state.
const fs = require('node:fs')
const path = require('node:path')
const runModule = require('./run-module.cjs')

const ROOT = path.dirname(__dirname)
const SHIPPED_FOLDER = path.join(ROOT, 'bundles')

/** @typedef {keyof typeof SOURCES} Group A set of bundles that are built together. */

/** What every bundle depends on. npm rewrites `node_modules/.package-lock.json` whenever it installs anything. */
const COMMON_SOURCES = ['package.json', 'package-lock.json', 'node_modules/.package-lock.json', 'bin']

/**
 * The files and folders that each group is built from.
 * The client is a group of its own, so that a call such as `wtx ls` checks only these few files.
 * Measured on Node 20, checking all of src/ instead makes that call take 75 ms of CPU time, against 63 ms.
 */
const SOURCES = {
  client: [...COMMON_SOURCES, 'src/client', 'src/protocol', 'src/base/xdg.ts', 'src/cli/global-flags.ts'],
  rest: [...COMMON_SOURCES, 'src'],
}

/** The names of source files. Notes such as `TODO`, and editors' files such as `.#a.ts` and `a.ts~`, do not match. */
const SOURCE_FILE_NAME = /^[^.].*\.(ts|cjs|json)$/

// A fingerprint is a polynomial hash. With this multiplier and modulus, every step fits a JavaScript number exactly.
const HASH_MULTIPLIER = 31
const HASH_MODULUS = 2 ** 47

/**
 * The status of a file, or of every source file under a folder. A missing file, or a link to nothing, has none.
 * @param {string} source
 * @returns {fs.Stats[]}
 */
function statusesOf(source) {
  const status = fs.statSync(source, { throwIfNoEntry: false })
  if (!status) return []
  if (!status.isDirectory()) return [status]
  return fs
    .readdirSync(source, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() || SOURCE_FILE_NAME.test(entry.name))
    .flatMap((entry) => statusesOf(`${source}/${entry.name}`))
}

/**
 * A short name for the present state of these files and folders of the package. It changes whenever one of them does.
 * It uses each file's change time because, unlike the modification time, no tool can set that back.
 * @param {string[]} sources
 */
function fingerprint(sources) {
  let hash = 0
  for (const { ino, size, ctimeMs } of sources.flatMap((source) => statusesOf(`${ROOT}/${source}`))) {
    hash = (hash * HASH_MULTIPLIER + (ino % HASH_MODULUS) + size + Math.round(ctimeMs)) % HASH_MODULUS
  }
  return hash.toString(36)
}

/**
 * The folder of a group's current bundles. They are built if there are none.
 * @param {Group} group
 */
function findOrBuild(group) {
  if (fs.existsSync(SHIPPED_FOLDER)) return SHIPPED_FOLDER

  const name = `${group}-${fingerprint(SOURCES[group])}`
  const usualFolder = path.join(ROOT, 'dist', name)
  if (fs.existsSync(usualFolder)) return usualFolder

  // The code that builds is loaded only now, since most starts do not need it.
  const cache = require('./cache.cjs')
  return cache.findOrCreateEntry(name, (folder) => require('./build.cjs').buildBundles(group, folder))
}

/**
 * A process keeps to the first folder that it finds, so that it never mixes code from before and after a change.
 * @type {Partial<Record<Group, string>>}
 */
const foldersInUse = {}

/**
 * The folder of this process's bundles. If they cannot be built, it says why and exits.
 * @param {Group} group
 */
function folder(group = 'rest') {
  try {
    foldersInUse[group] ??= findOrBuild(group)
    return foldersInUse[group]
  } catch (error) {
    const { code, message } = /** @type {NodeJS.ErrnoException} */ (error)
    const cause = message.split('\nRequire stack')[0]
    const remedy = code === 'MODULE_NOT_FOUND' ? `; run "npm ci" in ${ROOT}` : ''
    console.error(`wtx: cannot build itself: ${cause}${remedy}`)
    process.exit(1)
  }
}

/**
 * Adopts the folder that `folder()` gave in the process which started this one.
 * @param {string} givenFolder
 */
function useFolder(givenFolder) {
  foldersInUse.rest = givenFolder
}

/** A name for this copy's code, which changes with any upgrade or edit. Finding it builds nothing. */
function buildId() {
  if (fs.existsSync(SHIPPED_FOLDER)) return fingerprint(['bundles/daemon.cjs'])
  return foldersInUse.rest ? path.basename(foldersInUse.rest) : `rest-${fingerprint(SOURCES.rest)}`
}

/**
 * Where V8's compiled code for the bundles of a folder is kept: beside them, unless that place is read-only, as it is
 * after `sudo npm install -g`. The answer is undefined if no place can be written to.
 * @param {string} bundleFolder
 */
function codeCacheFolder(bundleFolder) {
  try {
    fs.accessSync(bundleFolder, fs.constants.W_OK)
    return bundleFolder
  } catch {
    const bundleFiles = fs.readdirSync(bundleFolder).filter((name) => name.endsWith('.cjs'))
    const sources = bundleFiles.map((name) => path.relative(ROOT, path.join(bundleFolder, name)))
    return require('./cache.cjs').optionalEntry(`code-${fingerprint(sources)}`)
  }
}

/**
 * Runs a bundle, and returns its exports.
 * @param {string} name One of the entry points in build.cjs.
 * @returns {any}
 */
function load(name) {
  const bundleFolder = folder(name === 'client' ? 'client' : 'rest')
  return runModule(path.join(bundleFolder, `${name}.cjs`), {
    cacheFolder: codeCacheFolder(bundleFolder),
    sourceFolder: path.join(ROOT, 'src', 'protocol'),
  })
}

module.exports = { SOURCES, buildId, folder, load, useFolder }

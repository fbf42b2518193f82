'use strict'
// Where the launcher keeps what it makes: bundles, and V8's compiled code for them.
// An entry is a folder named `KIND-FINGERPRINT`, in the first of three cache folders that can be written to.
const fs = require('node:fs')
const path = require('node:path')

const MINUTE_MS = 60 * 1000
const DAY_MS = 24 * 60 * MINUTE_MS
const OWNER_ONLY_MODE = 0o700
const GROUP_AND_OTHERS_BITS = 0o077

const PACKAGE_CACHE = path.join(path.dirname(__dirname), 'dist')
const TMP_CACHE = `/tmp/wtx-bundles-${process.getuid?.()}`

/** The cache folders, best first: in the package, in the user's home, and under /tmp. */
function cacheFolders() {
  const { XDG_CACHE_HOME, HOME } = process.env
  const userCache = XDG_CACHE_HOME || (HOME && path.join(HOME, '.cache'))
  return userCache ? [PACKAGE_CACHE, path.join(userCache, 'wtx'), TMP_CACHE] : [PACKAGE_CACHE, TMP_CACHE]
}

/**
 * Whether code may be run from a cache folder. Anyone can make a folder under /tmp, so that one must be private.
 * @param {string} cache
 */
function isTrusted(cache) {
  if (cache !== TMP_CACHE) return true
  const status = fs.lstatSync(cache)
  return status.isDirectory() && status.uid === process.getuid?.() && (status.mode & GROUP_AND_OTHERS_BITS) === 0
}

/**
 * Creates a cache folder if need be, and says whether it can be written to.
 * @param {string} cache
 */
function prepareForWriting(cache) {
  try {
    fs.mkdirSync(cache, { recursive: true, mode: cache === PACKAGE_CACHE ? undefined : OWNER_ONLY_MODE })
    fs.accessSync(cache, fs.constants.W_OK)
    return isTrusted(cache)
  } catch {
    return false
  }
}

/**
 * Removes the entries that a new one replaces, and what interrupted builds have left.
 * @param {string} cache
 * @param {string} newName
 */
function removeOldEntries(cache, newName) {
  // The package's own cache serves one copy of wtx. The others may also serve copies that are still in use.
  const maxAgeMs = cache === PACKAGE_CACHE ? MINUTE_MS : 30 * DAY_MS
  // A folder named `partial-PID` is an entry that is still being filled, or whose build was interrupted.
  const replacedKinds = [newName.split('-')[0], 'partial']
  for (const name of fs.readdirSync(cache)) {
    if (name === newName || !replacedKinds.includes(name.split('-')[0])) continue
    const entry = path.join(cache, name)
    const status = fs.statSync(entry, { throwIfNoEntry: false })
    if (status && Date.now() - status.mtimeMs > maxAgeMs) fs.rmSync(entry, { recursive: true, force: true })
  }
}

/**
 * The path of the entry with this name. If there is none, `fill` writes its files into an empty folder.
 * @param {string} name
 * @param {(folder: string) => void} fill
 */
function findOrCreateEntry(name, fill) {
  const cacheWithEntry = cacheFolders().find((cache) => fs.existsSync(path.join(cache, name)) && isTrusted(cache))
  if (cacheWithEntry) return path.join(cacheWithEntry, name)

  const cache = cacheFolders().find(prepareForWriting)
  if (!cache) throw new Error(`none of ${cacheFolders().join(', ')} can be written to`)

  // Several processes may get here at once. Each fills a folder of its own, and the first to rename it wins.
  const entry = path.join(cache, name)
  const partialEntry = path.join(cache, `partial-${process.pid}`)
  try {
    fs.mkdirSync(partialEntry, { recursive: true })
    fill(partialEntry)
    fs.renameSync(partialEntry, entry)
  } catch (error) {
    fs.rmSync(partialEntry, { recursive: true, force: true })
    if (!fs.existsSync(entry)) throw error
  }
  removeOldEntries(cache, name)
  return entry
}

/**
 * The path of an entry that starts empty and that wtx can do without, or undefined if it cannot be made.
 * @param {string} name
 */
function optionalEntry(name) {
  try {
    return findOrCreateEntry(name, () => {})
  } catch {
    return undefined
  }
}

module.exports = { findOrCreateEntry, optionalEntry }

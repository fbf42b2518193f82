'use strict'
// Runs a bundle as `require` would, but keeps V8's compiled code for the next start. Node 20 has no such cache of its own.
// Measured on Node 20, it takes about 45 ms of CPU time off the 325 ms that a client and a new daemon need.
const fs = require('node:fs')
const path = require('node:path')
const vm = require('node:vm')

/** How long a program that keeps running is given to warm up, before its compiled code is saved. */
const WARM_UP_MS = 2000

/** @param {string} file */
function readIfPossible(file) {
  try {
    return fs.readFileSync(file)
  } catch {
    return undefined
  }
}

/**
 * Saves a script's compiled code once the script has been in use, since V8 compiles a function only when it is called.
 * @param {vm.Script} script
 * @param {string} cacheFile
 */
function saveCodeAfterUse(script, cacheFile) {
  const save = () => {
    process.off('exit', save)
    const partialFile = `${cacheFile}.${process.pid}`
    try {
      fs.writeFileSync(partialFile, script.createCachedData())
      fs.renameSync(partialFile, cacheFile)
    } catch {
      // Without the cache, wtx only starts more slowly.
    }
  }
  setTimeout(save, WARM_UP_MS).unref()
  // A daemon that ends so soon has usually just found another one, and has compiled too little to be worth saving.
  if (!path.basename(cacheFile).startsWith('daemon.')) process.once('exit', save)
}

/**
 * Runs a CommonJS bundle, and returns its exports. V8's compiled code is kept in `cacheFolder`.
 * The bundle sees `sourceFolder` as `import.meta.dirname`, so it holds no path of the machine that built it.
 * @param {string} file
 * @param {{ cacheFolder: string | undefined, sourceFolder: string }} folders
 */
function runModule(file, { cacheFolder, sourceFolder }) {
  const cacheName = `${path.basename(file)}.${process.versions.v8}-${process.arch}.cache`
  const cacheFile = cacheFolder && path.join(cacheFolder, cacheName)
  const cachedData = cacheFile ? readIfPossible(cacheFile) : undefined

  const source = `(function (module, exports, require, wtxSourceFolder) {${fs.readFileSync(file, 'utf8')}\n})`
  const script = new vm.Script(source, { filename: file, cachedData })
  if (cacheFile && (!cachedData || script.cachedDataRejected)) saveCodeAfterUse(script, cacheFile)

  const bundle = { exports: {} }
  script.runInThisContext()(bundle, bundle.exports, require, sourceFolder)
  return bundle.exports
}

module.exports = runModule

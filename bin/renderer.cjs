'use strict'
// Starts the renderer's process, which parses notebooks. Its parent passes the folder of its own bundles, so that both
// run the same version of the code. See src/notebook/render/renderer-program.ts.
const bundles = require('./bundles.cjs')

const [, , bundleFolder] = process.argv
if (bundleFolder) bundles.useFolder(bundleFolder)
bundles.load('renderer').main()

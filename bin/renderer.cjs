'use strict'
// Starts a renderer's process, which parses notebooks. Its parent passes the path of the bundle to run, from the folder
// of its own bundles, so that both run the same version of wtx. See src/notebook/render/renderer-program.ts.
const path = require('node:path')
const bundles = require('./bundles.cjs')

const bundle = path.parse(String(process.argv[2]))
bundles.useFolder(bundle.dir)
bundles.load(bundle.name).main()

#!/usr/bin/env node
'use strict'
// Written so that any Node can read it, and say what is needed.
var version = /** @type {[number, number]} */ (process.versions.node.split('.').map(Number))
if (version[0] < 20 || (version[0] === 20 && version[1] < 19)) {
  console.error('wtx: this is Node ' + process.versions.node + ', and wtx needs Node 20.19 or later')
  process.exit(1)
}

var args = process.argv.slice(2)
var bundles = require('./bundles.cjs')
// A daemon is told where its bundle is by the client that starts it, which looks while Node starts.
if (args[0] === '--daemon') bundles.load('daemon', require('fs').readFileSync(0, 'utf8') || undefined).main(args[1])
else bundles.load('client').main(args)

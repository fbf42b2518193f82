#!/usr/bin/env node
'use strict'
// The `wtx` command. This file uses only old syntax, so that any Node can read it and say which version is needed.

var MIN_NODE_MAJOR = 20
var MIN_NODE_MINOR = 19

var nodeVersion = process.versions.node
var major = Number(nodeVersion.split('.')[0])
var minor = Number(nodeVersion.split('.')[1])
if (major < MIN_NODE_MAJOR || (major === MIN_NODE_MAJOR && minor < MIN_NODE_MINOR)) {
  var needed = MIN_NODE_MAJOR + '.' + MIN_NODE_MINOR
  console.error('wtx: this is Node ' + nodeVersion + ', and wtx needs Node ' + needed + ' or later')
  process.exit(1)
}

// Unless SIGUSR1 has a listener, it makes Node open a debugger on a TCP port, which every local user can reach.
process.on('SIGUSR1', function () {})

var bundles = require('./bundles.cjs')
var args = process.argv.slice(2)
// Through a link named `tmux`, wtx takes tmux's commands.
if (/(^|\/)tmux$/.test(process.argv[1] || '')) args.unshift('tmux')
if (args[0] === '--daemon') {
  // Each `--close=N` names a descriptor that came from the client's caller. It may be a lock, or the end of a pipe,
  // which would stay held for as long as the daemon lives.
  args.forEach(function (arg) {
    var descriptor = /^--close=(\d+)$/.exec(arg)
    if (descriptor) require('fs').closeSync(Number(descriptor[1]))
  })
  // Find the folder of the bundles, which are wtx's compiled code.
  // A client starts the daemon as `wtx --daemon SOCKET`. While Node starts here, that client finds or builds the
  // bundles, and then writes their folder to our standard input. So they are built once, where errors can be shown.
  // A daemon that takes over from another gets the old daemon's state on its standard input instead. After a crash, the
  // folder is the last argument: `--daemon SOCKET --after-crash STANDBY_PID FOLDER`. `--check` is a trial before a
  // restart, which only prints the versions of that state that this wtx can read.
  var fs = require('fs')
  var takesOver = /^--(after-crash|after-restart|check)$/.test(args[2] || '')
  var folder = takesOver ? args[4] : fs.readFileSync(0, 'utf8')
  if (folder && fs.existsSync(folder)) bundles.useFolder(folder)
  bundles.load('daemon').main(args[1], args.slice(2))
} else {
  bundles.load('client').main(args)
}

'use strict'
// The `postpack` script. It packs the tarball of `npm pack` again with built bundles in it, so that an installed
// package starts at once. The list of files and the checksum that npm prints are those from before this step.
//
// A `prepack` or `prepare` script would be the usual way. But if a package has either, `npm install -g` from a git
// address leaves only a broken link: https://github.com/npm/cli/issues/6984.
const childProcess = require('node:child_process')
const fs = require('node:fs')
const os = require('node:os')
const path = require('node:path')
const build = require('../bin/build.cjs')
const manifest = require('../package.json')

const ROOT = path.dirname(__dirname)

/** The folder of the library that holds a file: `node_modules/@xterm/headless` of `node_modules/@xterm/headless/a.js`. */
const LIBRARY_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/
const LICENCE_FILE_NAME = /^(licen[cs]e|copying)/i

/**
 * A library's name and version, and the text of its licence.
 * @param {string} folder
 */
function licenceNotice(folder) {
  const library = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'))
  const texts = fs
    .readdirSync(folder)
    .filter((file) => LICENCE_FILE_NAME.test(file))
    .map((file) => fs.readFileSync(path.join(folder, file), 'utf8').trim())
  return [`== ${library.name} ${library.version} (${library.license}) ==`, ...texts].join('\n\n')
}

/**
 * Builds every bundle into a folder, with the licences of the libraries that they contain.
 * @param {string} folder
 */
function writeBundles(folder) {
  const inputs = [...build.buildBundles('client', folder), ...build.buildBundles('rest', folder)]
  const libraries = new Set(inputs.flatMap((input) => LIBRARY_FOLDER.exec(input)?.[0] ?? []))
  const notices = [...libraries].sort().map((library) => licenceNotice(path.join(ROOT, library)))
  fs.writeFileSync(path.join(folder, 'LICENSES.txt'), `${notices.join('\n\n')}\n`)
}

/** @param {string} destination The folder that `npm pack` has written its tarball to. */
function repack(destination) {
  const staging = fs.mkdtempSync(path.join(os.tmpdir(), 'wtx-pack-'))
  try {
    childProcess.execFileSync('tar', [
      '-xzf',
      path.join(destination, `${manifest.name}-${manifest.version}.tgz`),
      '-C',
      staging,
    ])
    const unpacked = path.join(staging, 'package')
    writeBundles(path.join(unpacked, 'bundles'))
    childProcess.execFileSync('npm', ['pack', unpacked, '--ignore-scripts', '--pack-destination', destination], {
      stdio: 'pipe',
    })
  } finally {
    fs.rmSync(staging, { recursive: true, force: true })
  }
}

// npm describes the command that it is running in these variables.
// INIT_CWD is the folder in which the user ran npm.
const { npm_command, npm_config_dry_run, npm_config_pack_destination = '.', INIT_CWD = '.' } = process.env

if (npm_command === 'publish') {
  console.error('Publishing this folder would leave the bundles out. Run: npm publish "$(npm pack)"')
  process.exit(1)
}
if (npm_config_dry_run !== 'true') {
  childProcess.execFileSync(process.execPath, [path.join(__dirname, 'ensure-installed.cjs')], { stdio: 'pipe' })
  repack(path.resolve(INIT_CWD, npm_config_pack_destination))
}

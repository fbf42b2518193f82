'use strict'
// Makes the bundles from src/, with esbuild. They hold no path of this machine, so they can be moved to another.
const path = require('node:path')

/**
 * The bundles of each group, by name, and the source file that each starts from. A group is built in one go. The client
 * is a group of its own, so that a call such as `wtx ls` has few source files to check for changes.
 */
const ENTRY_POINTS = {
  client: {
    client: 'src/client/main.ts',
  },
  rest: {
    codecs: 'src/images/thread/main.ts',
    daemon: 'src/daemon/main.ts',
    document: 'src/notebook/render/document-main.ts',
    local: 'src/cli/local/main.ts',
    renderer: 'src/notebook/render/renderer-main.ts',
    'settings-ui': 'src/settings-ui/main.ts',
  },
}

/**
 * Loads esbuild so that it runs its builds as plain child processes.
 * By default it waits for a thread, and if that thread dies, it waits for ever.
 */
function loadEsbuild() {
  process.env.ESBUILD_WORKER_THREADS = '0'
  try {
    return require('esbuild')
  } finally {
    // The daemon and its panes would inherit the variable.
    delete process.env.ESBUILD_WORKER_THREADS
  }
}

/**
 * Writes a group's bundles into a folder, and returns the paths (from the package's root) of the files that went in.
 * @param {keyof typeof ENTRY_POINTS} group
 * @param {string} folder
 */
function buildBundles(group, folder) {
  const { metafile } = loadEsbuild().buildSync({
    absWorkingDir: path.dirname(__dirname),
    entryPoints: ENTRY_POINTS[group],
    outdir: folder,
    outExtension: { '.js': '.cjs' },
    bundle: true,
    platform: 'node',
    target: 'node20',
    metafile: true,
    logLevel: 'silent',
    // Names are kept and lines stay short, so that a stack trace can still be read.
    minifyWhitespace: true,
    lineLimit: 200,
    // The tarball has the libraries' licences in a file of their own.
    legalComments: 'none',
    // An installed package has no tsconfig.json, and a checkout must build the same code.
    tsconfigRaw: {},
    // The bundles run as plain scripts, where `import()` does not work, so esbuild turns it into `require()`.
    supported: { 'dynamic-import': false },
    alias: {
      // The main file of jsonc-parser loads its parts in a way that esbuild cannot follow.
      'jsonc-parser': 'jsonc-parser/lib/esm/main.js',
      'cli-highlight': './bin/no-cli-highlight.cjs',
    },
    define: {
      // run-module.cjs wraps each bundle in a function that has `wtxSourceFolder` as a parameter.
      'import.meta.dirname': 'wtxSourceFolder',
      // Only yargs reads this, to find translations that wtx does not use.
      'import.meta.url': '"file:///node_modules/yargs/package.json"',
    },
  })
  return Object.keys(metafile.inputs)
}

module.exports = { buildBundles }

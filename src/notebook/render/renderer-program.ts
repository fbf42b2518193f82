/** Starts processes that run the renderer's bundle, even after an upgrade has replaced or removed wtx's files. */
import { spawn, type ChildProcess } from 'node:child_process'
import { closeSync, existsSync, fstatSync, openSync } from 'node:fs'
import { join } from 'node:path'
import { stampOf } from '../../base/user-file.ts'
import { bundleFolder, packagePath } from '../../protocol/installation.ts'

const STDIN = 0
/** The process has the open bundle under this number, which is its place in the `stdio` list below. */
const BUNDLE_DESCRIPTOR = 4

/**
 * Sets V8's heap limit high, even if `NODE_OPTIONS` asks for less. The watchdog, which ends a job that takes too much
 * time or memory, is then the one that decides.
 */
const HEAP_LIMIT_FLAG = '--max-old-space-size=1024'

/** Runs the bundle from its descriptor, much as bin/run-module.cjs runs it from its path. */
const RUN_OPEN_BUNDLE = `
  const code = Buffer.alloc(fs.fstatSync(${BUNDLE_DESCRIPTOR}).size)
  fs.readSync(${BUNDLE_DESCRIPTOR}, code, { position: 0 })
  const bundle = { exports: {} }
  const run = new Function('module', 'exports', 'require', 'wtxSourceFolder', code.toString())
  run(bundle, bundle.exports, require, process.argv[1])
  bundle.exports.main()
`

/** If an upgrade has removed Node itself, Linux can still run the copy that this process was started from. */
const nodePath = (): string => (existsSync(process.execPath) ? process.execPath : '/proc/self/exe')

/** Only the `renderer` bundle can draw pages. The `document` bundle does the other jobs, and starts sooner. */
export type RendererBundle = 'renderer' | 'document'

export class RendererProgram {
  private readonly launcherPath = packagePath('bin', 'renderer.cjs')
  private readonly bundlePath: string
  /** An open file stays readable after it has been replaced or removed. */
  private readonly openBundle: number
  /** The first stamps of the launcher and the bundle. A stamp is a text that changes when its file is replaced. */
  private readonly originalStamps: string

  constructor(bundle: RendererBundle) {
    this.bundlePath = join(bundleFolder(), `${bundle}.cjs`)
    this.openBundle = openSync(this.bundlePath, 'r')
    this.originalStamps = this.readStamps()
  }

  start(): ChildProcess {
    // The launcher keeps V8's compiled code, which makes the start quicker, so it is used for as long as it is there.
    const isUpgraded = this.readStamps() !== this.originalStamps
    const args = isUpgraded ? ['--eval', RUN_OPEN_BUNDLE, import.meta.dirname] : [this.launcherPath, this.bundlePath]
    // The process shares a standard input that is a file, so that `wtx run /dev/stdin < FILE` works.
    const stdin = fstatSync(STDIN).isFile() ? 'inherit' : 'ignore'
    return spawn(nodePath(), [HEAP_LIMIT_FLAG, ...args], {
      cwd: '/',
      stdio: [stdin, 'ignore', 'ignore', 'ipc', this.openBundle],
    })
  }

  close(): void {
    closeSync(this.openBundle)
  }

  private readStamps(): string {
    return `${stampOf(this.launcherPath)} ${stampOf(this.bundlePath)}`
  }
}

/** The native half of node-pty, which has no public API. The version is pinned. It is loaded when first used. */
import { dirname, resolve } from 'node:path'
import type { PixelSize } from '../images/picture.ts'
import { installed } from '../protocol/installation.ts'
import type { Size } from '../text/geometry.ts'
import type { Launch } from './launch.ts'

export interface ForkedProcess {
  /** The descriptor of wtx's end of the pseudo-terminal. */
  readonly fd: number
  readonly pid: number
  /** The path of the program's end, such as `/dev/pts/3`. */
  readonly pty: string
}

/** `signal` is 0 unless a signal ended the program. */
type ExitCallback = (code: number, signal: number) => void

interface NativeModule {
  fork(
    file: string,
    args: string[],
    env: string[],
    cwd: string,
    cols: number,
    rows: number,
    uid: number,
    gid: number,
    utf8: boolean,
    helperPath: string,
    onExit: ExitCallback,
  ): ForkedProcess
  resize(fd: number, cols: number, rows: number, pixelWidth: number, pixelHeight: number): void
}

interface NodePtyUtils {
  /** `dir` is the native module's folder, relative to the folder of these utilities. */
  loadNativeModule(name: string): { module: NativeModule; dir: string }
}

const UTILS_MODULE = 'node-pty/lib/utils'
/** As a user or group id, this keeps the daemon's own. */
const SAME_ID = -1
const USES_UTF8 = true
/** The system stores a terminal's width and height in pixels in 16 bits each. */
const MAX_PIXELS = 0xffff

export class NativePty {
  private static instance: NativePty | undefined
  private readonly module: NativeModule
  /** The small program through which node-pty starts a child on macOS. */
  private readonly helperPath: string

  static load(): NativePty {
    NativePty.instance ??= new NativePty()
    return NativePty.instance
  }

  private constructor() {
    // Native code cannot be bundled, so it is loaded from where wtx is installed.
    const requireInstalled = installed()
    const { module, dir } = (requireInstalled(UTILS_MODULE) as NodePtyUtils).loadNativeModule('pty')
    this.module = module
    this.helperPath = resolve(dirname(requireInstalled.resolve(UTILS_MODULE)), dir, 'spawn-helper')
  }

  /** Starts a program on a new pseudo-terminal. */
  fork({ argv, cwd, env }: Launch, { cols, rows }: Size, onExit: ExitCallback): ForkedProcess {
    const [file, ...args] = argv
    const variables = Object.entries({ ...env, PWD: cwd }).map(([name, value]) => `${name}=${value}`)
    return this.module.fork(
      file!,
      args,
      variables,
      cwd,
      cols,
      rows,
      SAME_ID,
      SAME_ID,
      USES_UTF8,
      this.helperPath,
      onExit,
    )
  }

  resize(fd: number, { cols, rows }: Size, cell: PixelSize): void {
    const width = Math.min(cols * cell.width, MAX_PIXELS)
    const height = Math.min(rows * cell.height, MAX_PIXELS)
    this.module.resize(fd, cols, rows, width, height)
  }
}

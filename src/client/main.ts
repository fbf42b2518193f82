/** The client's entry. Node's start is most of what a scripted call costs, so its usual path loads very little. */
import { resolve } from 'node:path'
import type { Environment } from '../base/xdg.ts'
import { leadingOptions } from '../cli/global-flags.ts'
import { LinkError } from '../protocol/places.ts'
import { converse, type Ending } from './conversation.ts'
import { Display } from './display.ts'
import { currentDirectory, helloOf } from './hello.ts'
import { tryLocal } from './local.ts'
import { DAEMON_GONE, reachDaemon } from './reach.ts'
import { writeAll } from './stdio.ts'

async function run(argv: readonly string[], display: Display): Promise<number> {
  const { ssh: host, remoteCommand, file } = leadingOptions(argv).values
  if (host)
    return (await import('./ssh.ts')).runOverSsh(
      { host, command: remoteCommand || 'wtx' },
      helloOf(argv, file),
      display,
    )

  const [cwd, env] = [currentDirectory(), { ...process.env } as Environment]
  const local = await tryLocal(argv, {
    cwd,
    env,
    direct: true,
    print: (text) => writeAll(1, text),
    printError: (text) => writeAll(2, text),
  })
  if (local !== undefined) return local

  const hello = { ...helloOf(argv, file), cwd, env }
  const { code } = await new Promise<Ending>((ended, fail) => {
    reachDaemon(hello, env, (link) => converse(link, hello, display, ended)).catch(fail)
  })
  if (code === undefined) throw new LinkError(DAEMON_GONE)
  return code
}

export async function main(argv: readonly string[]): Promise<void> {
  // The daemon and the panes have directories of their own.
  if (process.env.WTX_SETTINGS_DIR) process.env.WTX_SETTINGS_DIR = resolve(process.env.WTX_SETTINGS_DIR)
  if (argv[0] === '--relay') return (await import('./relay.ts')).relay()
  const display = new Display()
  try {
    process.exit(await run(argv, display))
  } catch (error) {
    display.release()
    writeAll(2, `wtx: ${(error as Error).message.replace(/[\x00-\x1f\x7f-\x9f]/g, '?')}\n`)
    process.exit(1)
  }
}

/**
 * How long `wtx run --on` takes to run a notebook on many hosts. It is compared with plain ssh and with clush, the
 * parallel shell of ClusterShell, and every host is the same sshd on the loopback address. To see how the cost grows
 * with ten times as many hosts, `--via` starts a local shell for each host in place of ssh.
 */
import { execFileSync, spawn, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { appendFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { WTX_ARGV } from '../src/protocol/installation.ts'
import { findProgram } from '../src/settings/programs.ts'
import { medians, repeat, type Measurement } from './measure.ts'

const SSH_HOST_COUNT = 50
const MANY_HOST_COUNT = 500
const STEP_COUNT = 20
const ROUNDS = 3
const MAX_RATIO_TO_SSH = 1.5
const MEMORY_POLL_MS = 20
/** The default key exchange takes most of a run's time. With this one, more of what wtx adds can be seen. */
const CHEAP_KEY_EXCHANGE = 'KexAlgorithms curve25519-sha256\n'

/** Half of the steps start a program, and half are built into the shell. */
const STEPS = Array.from({ length: STEP_COUNT }, (_, index) => (index % 2 === 0 ? `echo step ${index}` : 'uname'))

const hostNames = (count: number): string[] => Array.from({ length: count }, (_, index) => `web${index}`)
const formatSeconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(2)} s`

function describeRatio({ ssh, wtx }: Record<'ssh' | 'wtx', number>): string {
  return `${(wtx / ssh).toFixed(2)}× (wtx ${formatSeconds(wtx)}, ssh ${formatSeconds(ssh)})`
}

async function waitForSuccess(child: ChildProcess): Promise<void> {
  const [code] = (await once(child, 'exit')) as [number | null]
  if (code !== 0) throw new Error(`${child.spawnargs.join(' ').slice(0, 200)} exited with ${code}`)
}

async function timeAsyncMs(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now()
  await work()
  return performance.now() - started
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  await once(server.close(), 'close')
  return port
}

/** Starts an sshd, and writes the file `ssh_config`, by which every host's name leads to it. */
async function startSshd(folder: string, program: string): Promise<ChildProcess> {
  const path = (name: string): string => join(folder, name)
  for (const key of ['host', 'user']) execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', path(key)])
  const port = await freePort()
  const serverSettings = [
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${path('host')}`,
    `AuthorizedKeysFile ${path('user.pub')}`,
    `SetEnv HOME=${folder}`,
    'PidFile none',
    'StrictModes no',
    'UsePAM no',
    'PasswordAuthentication no',
    'LogLevel ERROR',
    // Plain ssh and clush log in all at once, and would be turned away.
    `MaxStartups ${SSH_HOST_COUNT * 2}`,
  ]
  const clientSettings = [
    'HostName 127.0.0.1',
    `Port ${port}`,
    `IdentityFile ${path('user')}`,
    'IdentitiesOnly yes',
    'StrictHostKeyChecking no',
    'UserKnownHostsFile /dev/null',
    'LogLevel ERROR',
  ]
  writeFileSync(path('sshd_config'), `${serverSettings.join('\n')}\n`)
  writeFileSync(path('ssh_config'), `${clientSettings.join('\n')}\n`)
  // An sshd that runs as root refuses to start without this folder.
  if (process.getuid?.() === 0) mkdirSync('/run/sshd', { recursive: true })
  const sshd = spawn(program, ['-D', '-f', path('sshd_config')], { stdio: 'ignore' })
  // One login, which retries its connection, waits until sshd listens. Any host name would do in place of `first`.
  const tryLogin = ['-F', path('ssh_config'), '-o', 'ConnectionAttempts=10', 'first', 'true']
  await waitForSuccess(spawn('ssh', tryLogin, { stdio: 'ignore' })).catch((error: unknown) => {
    sshd.kill()
    throw error
  })
  return sshd
}

/** Starts `wtx run` on the folder's `steps.md`, for this many hosts. */
function startWtx(folder: string, hostCount: number, ...flags: string[]): ChildProcess {
  const env = { ...process.env, WTX_SOCKET: join(folder, 'socket'), WTX_SSH: `ssh -F ${join(folder, 'ssh_config')}` }
  const args = [WTX_ARGV[1], 'run', 'steps.md', '--on', hostNames(hostCount).join(), ...flags]
  return spawn(WTX_ARGV[0], args, { cwd: folder, env, stdio: 'ignore' })
}

async function* measureOverSsh(folder: string): AsyncIterable<Measurement> {
  const config = join(folder, 'ssh_config')
  const names = hostNames(SSH_HOST_COUNT)
  const plainSsh = (host: string): Promise<void> => {
    const child = spawn('ssh', ['-F', config, host, 'sh'], { stdio: ['pipe', 'ignore', 'ignore'] })
    child.stdin.end(`${STEPS.join('\n')}\n`)
    return waitForSuccess(child)
  }
  const measureBoth = async (): Promise<Record<'ssh' | 'wtx', number>> => ({
    ssh: await timeAsyncMs(() => Promise.all(names.map(plainSsh))),
    wtx: await timeAsyncMs(() => waitForSuccess(startWtx(folder, SSH_HOST_COUNT))),
  })
  const { ssh, wtx } = medians(await repeat(measureBoth, ROUNDS))
  const title = `${STEP_COUNT} steps on ${SSH_HOST_COUNT} hosts`
  yield {
    title: `${title}, beside plain ssh`,
    result: describeRatio({ ssh, wtx }),
    target: { text: `at most ${MAX_RATIO_TO_SSH}×`, met: wtx / ssh <= MAX_RATIO_TO_SSH },
  }

  appendFileSync(config, CHEAP_KEY_EXCHANGE)
  const cheap = medians(await repeat(measureBoth, ROUNDS))
  yield { title: `${title}, beside plain ssh, with a cheap key exchange`, result: describeRatio(cheap) }

  if (!findProgram('clush', { PATH: process.env.PATH ?? '' })) {
    return yield { title: `${title}, beside clush`, result: 'clush is not installed' }
  }
  // One call for each step is how clush keeps hosts in step. It is too slow to be worth repeating.
  const clush = await timeAsyncMs(async () => {
    for (const step of STEPS) {
      await waitForSuccess(
        spawn('clush', ['-S', '-b', '-o', `-F ${config}`, '-w', names.join(), step], { stdio: 'ignore' }),
      )
    }
  })
  yield {
    title: `${title}, beside one clush for each step, with that exchange`,
    result: `${(cheap.wtx / clush).toFixed(2)}× (clush ${formatSeconds(clush)})`,
    target: { text: 'below 1×', met: cheap.wtx < clush },
  }
}

/** The time, and the peak memory of wtx itself, with all the hosts in one batch. */
async function measureLocalShells(folder: string, hostCount: number): Promise<Record<'ms' | 'megabytes', number>> {
  const child = startWtx(folder, hostCount, '--via', 'env HOST={} sh', '--parallel', String(hostCount))
  let megabytes = 0
  const poll = setInterval(() => {
    // VmHWM is the most resident memory that the process has had so far.
    const peakKilobytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'latin1'))?.[1]
    megabytes = Math.max(megabytes, Number(peakKilobytes ?? 0) / 1024)
  }, MEMORY_POLL_MS)
  const ms = await timeAsyncMs(() => waitForSuccess(child)).finally(() => clearInterval(poll))
  return { ms, megabytes }
}

async function* measureGrowth(folder: string): AsyncIterable<Measurement> {
  const few = medians(await repeat(() => measureLocalShells(folder, SSH_HOST_COUNT), ROUNDS))
  const many = medians(await repeat(() => measureLocalShells(folder, MANY_HOST_COUNT), ROUNDS))
  const factor = MANY_HOST_COUNT / SSH_HOST_COUNT
  const title = `${MANY_HOST_COUNT} hosts beside ${SSH_HOST_COUNT}, through \`--via\``
  const measurement = (what: string, ratio: number, figures: string): Measurement => ({
    title: `${title}: ${what}`,
    result: `${ratio.toFixed(1)}× (${figures})`,
    target: { text: `at most ${factor}×`, met: ratio <= factor },
  })
  yield measurement('time', many.ms / few.ms, `${formatSeconds(many.ms)}, ${formatSeconds(few.ms)}`)
  yield measurement(
    'memory',
    many.megabytes / few.megabytes,
    `${many.megabytes.toFixed(0)} MB, ${few.megabytes.toFixed(0)} MB`,
  )
}

export async function* measureHosts(): AsyncIterable<Measurement> {
  const folder = mkdtempSync(join(tmpdir(), 'wtx-bench-'))
  let sshd: ChildProcess | undefined
  try {
    writeFileSync(join(folder, 'steps.md'), `\`\`\`sh\n${STEPS.join('\n')}\n\`\`\`\n`)
    const sshdProgram = findProgram('sshd', { PATH: `${process.env.PATH}:/usr/sbin` })
    if (sshdProgram) {
      sshd = await startSshd(folder, sshdProgram)
      yield* measureOverSsh(folder)
    } else {
      yield { title: `${STEP_COUNT} steps on ${SSH_HOST_COUNT} hosts`, result: 'sshd is not installed' }
    }
    yield* measureGrowth(folder)
  } finally {
    sshd?.kill()
    rmSync(folder, { recursive: true, force: true })
  }
}

/** Running the real wtx in a test, apart from the user's own and from every other test's. */
import { spawn } from 'node:child_process'
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { setTimeout as pause } from 'node:timers/promises'
import { expect, onTestFinished, vi } from 'vitest'
import { endByForce } from '../../src/daemon/handover/unanswered.ts'
import { isCopyOfParent, processStartTime } from '../../src/terminal/processes.ts'
import { callDaemon, isForDaemonAlone, startDaemon } from './direct.ts'
import { openHost } from './host.ts'
import { keys } from './keys.ts'

export const LAUNCHER = resolve('bin/wtx.cjs')

/** The bytes of the default prefix key. */
export const PREFIX = keys('prefix')

const REMOVAL_TIMEOUT_MS = 10_000
const EXIT_POLL_MS = 5

/** The prompt of the test shells, at the left edge of the screen or just after a pane's border. */
const PROMPT = /(^|│)\$/m

/** Start-up files that give each shell the prompt `$ `, and keep it from slow or noisy work at its first start. */
export const SHELL_FILES = {
  '.bashrc': "PS1='$ '\nHISTFILE=\n",
  '.zshrc': "PS1='$ '\n",
  '.zshenv': 'skip_global_compinit=1\n',
  '.config/fish/config.fish': "set fish_greeting\nfunction fish_prompt; printf '$ '; end\n",
  '.local/share/fish/generated_completions/none': '',
}

export const isAlive = (pid) => processStartTime(pid) !== undefined

/** Makes a folder that is removed when the test ends. Its path is short, because a socket's path has to be. */
export function scratch() {
  const folder = realpathSync(mkdtempSync('/tmp/wtx-test-'))
  // A program that is ending may still write a file there, so the removal is retried.
  onTestFinished(() => vi.waitFor(() => rmSync(folder, { recursive: true, force: true }), REMOVAL_TIMEOUT_MS))
  return folder
}

/** Runs a program with no terminal, and resolves to `{ code, stdout, stderr }`. The options are those of `spawn`. */
export function runProgram(program, args, { input = '', ...options } = {}) {
  return new Promise((done, fail) => {
    const child = spawn(program, args, options)
    const output = { stdout: '', stderr: '' }
    for (const stream of ['stdout', 'stderr']) {
      child[stream].setEncoding('utf8').on('data', (text) => {
        output[stream] += text
      })
    }
    // The program may end without reading its input.
    child.stdin.on('error', () => {})
    child.stdin.end(input)
    child.on('error', fail)
    child.on('close', (code) => done({ code, ...output }))
  })
}

/**
 * Prepares a home folder and a socket for one test, and returns ways to run wtx there. The first command starts the
 * daemon. Everything that was started ends with the test, which fails if the daemon has logged a fault.
 *
 * `settings` becomes settings.json, `files` maps paths in the home folder to their contents, and `env` adds variables.
 */
export function startWtx({ settings, files = {}, env: extraEnv = {} } = {}) {
  const home = scratch()
  const socket = join(home, 'socket')
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    SHELL: '/bin/bash',
    LANG: 'C.UTF-8',
    TERM: 'xterm-256color',
    COLORTERM: 'truecolor',
    WTX_SOCKET: socket,
    XDG_DATA_DIRS: join(home, 'shared'),
    ...extraEnv,
  }
  const hosts = []

  const wtx = {
    home,
    socket,
    env,
    /** A test that provokes a fault on purpose sets this, and the daemon's log is then not checked. */
    expectsFaults: false,

    /** The full path of a file in the home folder. */
    path: (name) => join(home, name),
    /** The text of a file in the home folder, or undefined if there is none. */
    read: (name) => (existsSync(wtx.path(name)) ? readFileSync(wtx.path(name), 'utf8') : undefined),
    /** Writes a file in the home folder, and returns its path. Data other than text or bytes is written as JSON. */
    write(name, data, mode) {
      const path = wtx.path(name)
      const isTextOrBytes = typeof data === 'string' || Buffer.isBuffer(data)
      mkdirSync(dirname(path), { recursive: true })
      writeFileSync(path, isTextOrBytes ? data : JSON.stringify(data, null, 2), { mode })
      return path
    },
    /** Writes the user's settings file. */
    settings: (data) => wtx.write('.config/wtx/settings.json', data),

    /** Runs `wtx ARGS` with no terminal, and resolves to `{ code, stdout, stderr }`. */
    run: (...args) => wtx.runWith({}, ...args),
    /** As `run`, with the options of `runProgram`. Their `env` adds to the usual variables. */
    runWith: ({ env: callEnv, ...options }, ...args) =>
      runProgram(process.execPath, [LAUNCHER, ...args], { cwd: home, env: { ...env, ...callEnv }, ...options }),
    /** As `run`, but it starts no client where the daemon can answer by itself. The helpers below all use it. */
    async call(...args) {
      if (!isForDaemonAlone(args)) return wtx.run(...args)
      if (env.WTX_SOCKET === socket && !existsSync(socket)) await startDaemon(wtx)
      const result = await callDaemon(wtx, args)
      return result ?? wtx.run(...args)
    },
    /** Runs a command that must succeed, and resolves to its output. */
    async ok(...args) {
      const { code, stdout, stderr } = await wtx.call(...args)
      if (code === 0) return stdout
      // When a wait fails, the first pane usually shows why.
      const wasWaiting = args.includes('wait') || args.includes('--wait')
      const paneText = wasWaiting ? await wtx.text() : ''
      throw new Error(`wtx ${args.join(' ')} exited with ${code}: ${stderr}${paneText}`)
    },
    /** Runs an action, given as it would be in a key binding. */
    act: (action, session = '1') => wtx.ok('-w', session, 'action', JSON.stringify(action)),
    /** Runs a command with `--json`, and parses its output. */
    json: async (...args) => JSON.parse(await wtx.ok(...args, '--json')),
    /** Lists the panes, once their programs have started. Any arguments go before the command: `panes('-w', 'work')`. */
    async panes(...args) {
      const list = () => wtx.json(...args, 'list-panes')
      const pids = (await list()).flatMap(({ pid }) => pid ?? [])
      while (pids.some(isCopyOfParent)) await pause(EXIT_POLL_MS)
      return list()
    },
    /** The text that a pane shows. */
    text: async (pane = '0', ...flags) => (await wtx.call('capture-pane', '-t', pane, ...flags)).stdout,
    /** Waits until a pane's text matches a regular expression, which is given as a string. */
    waitFor(pattern, pane) {
      const target = pane ? ['-t', pane] : []
      return wtx.ok('wait', ...target, '--text', pattern, '--timeout', '30')
    },
    /** Types a command into a pane's shell, waits for the next prompt, and resolves to the command's exit code. */
    async type(command, pane = '0') {
      const sendCommand = ['send-keys', '-t', pane, command, 'Enter']
      const waitForPrompt = ['wait', '-t', pane, '--prompt', '--timeout', '20']
      const { code } = await wtx.call(...sendCommand, ';', ...waitForPrompt)
      return code
    },

    /** Runs any program in a terminal of its own. `openHost` describes the options and the result. */
    host(program, args, { env: hostEnv, ...options } = {}) {
      const host = openHost(program, args, { cwd: home, env: { ...env, ...hostEnv }, ...options })
      hosts.push(host)
      return host
    },
    /** Runs `wtx ARGS` in a terminal of its own. */
    client: (args = [], options) => wtx.host(process.execPath, [LAUNCHER, ...args], options),
    /** As `client`, but resolves only when a shell's prompt is on the screen. */
    async attach(args, options) {
      const client = wtx.client(args, options)
      await client.shows(PROMPT)
      return client
    },

    /** The running daemon's process id, if there is one. A daemon claims its socket with a file `serves.PID.…`. */
    daemonPid() {
      const runtimeFiles = existsSync(`${socket}.d`) ? readdirSync(`${socket}.d`) : []
      return runtimeFiles
        .filter((name) => name.startsWith('serves.'))
        .map((name) => Number(name.split('.')[1]))
        .find(isAlive)
    },
    /** Kills the daemon alone, as a crash does, and waits until another has the socket. */
    async crashDaemon() {
      const pid = wtx.daemonPid()
      process.kill(pid, 'SIGKILL')
      await vi.waitUntil(() => !isAlive(pid) && wtx.daemonPid() !== undefined, {
        timeout: 30_000,
        interval: EXIT_POLL_MS,
      })
    },
    /**
     * Sends the daemon a signal, and waits until it has ended.
     * SIGKILL stands for a reboot, so it ends the standby and the programs too.
     */
    async killDaemon(signal = 'SIGKILL') {
      if (signal === 'SIGKILL') return endByForce(socket)
      const pid = wtx.daemonPid()
      if (pid === undefined) return
      try {
        // A test may have stopped the daemon, and then it could not handle the signal.
        process.kill(pid, 'SIGCONT')
        process.kill(pid, signal)
      } catch (error) {
        // A daemon with no sessions may have just ended by itself.
        if (error.code !== 'ESRCH') throw error
      }
      while (isAlive(pid)) await pause(EXIT_POLL_MS)
    },
  }

  for (const [name, data] of Object.entries({ ...SHELL_FILES, ...files })) wtx.write(name, data)
  if (settings) wtx.settings(settings)

  onTestFinished(async () => {
    await Promise.all(hosts.map((host) => host.close()))
    await wtx.killDaemon('SIGTERM')
    // A test may have left a standby whose daemon has not started yet.
    await endByForce(socket)
    if (!wtx.expectsFaults) expect(wtx.read('.local/state/wtx/daemon.log') ?? '', 'the daemon logged a fault').toBe('')
  })
  return wtx
}

/**
 * The command line of a pane's program that records its input. The program prints `modes` (escape sequences that turn
 * on terminal modes), then the word "recording", and from then on copies its raw input to the file `name`.
 */
export function recorder(wtx, modes = '', name = 'typed') {
  wtx.write(`${name}.modes`, modes)
  return ['sh', '-c', `stty raw -echo; cat ${name}.modes; printf 'recording\\r\\n'; exec cat > ${name}`]
}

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
import { expect, onTestFinished, vi } from 'vitest'
import { processStartTime } from '../../src/terminal/processes.ts'
import { openHost } from './host.ts'

export const LAUNCHER = resolve('bin/wtx.cjs')
export const PREFIX = '\x02'

export const isAlive = (pid) => processStartTime(pid) !== undefined

/** A folder that goes when the test ends. Short, since it holds sockets. */
export function scratch() {
  const folder = realpathSync(mkdtempSync('/tmp/wtx-test-'))
  // A program that is ending may still write a file there.
  onTestFinished(() => vi.waitFor(() => rmSync(folder, { recursive: true, force: true }), 10_000))
  return folder
}

export function runProgram(program, args, { input = '', ...options } = {}) {
  return new Promise((done, fail) => {
    const child = spawn(program, args, options).on('error', fail)
    const output = { stdout: '', stderr: '' }
    for (const name of ['stdout', 'stderr'])
      child[name].setEncoding('utf8').on('data', (text) => (output[name] += text))
    child.stdin.on('error', () => {}).end(input)
    child.on('close', (code) => done({ code, ...output }))
  })
}

export const SHELL_FILES = {
  '.bashrc': "PS1='$ '\nHISTFILE=\n",
  '.zshrc': "PS1='$ '\n",
  '.zshenv': 'skip_global_compinit=1\n',
  '.config/fish/config.fish': "set fish_greeting\nfunction fish_prompt; printf '$ '; end\n",
  '.local/share/fish/generated_completions/none': '',
}

/** The real program, with a home and a socket of its own. Everything that it starts ends with the test. */
export function startWtx({ settings, files = {}, env: extra = {} } = {}) {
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
    ...extra,
  }
  const hosts = []

  const wtx = {
    home,
    socket,
    env,
    path: (name) => join(home, name),
    read: (name) => (existsSync(join(home, name)) ? readFileSync(join(home, name), 'utf8') : undefined),
    write(name, data, mode) {
      mkdirSync(dirname(join(home, name)), { recursive: true })
      writeFileSync(
        join(home, name),
        typeof data === 'string' || Buffer.isBuffer(data) ? data : JSON.stringify(data, null, 2),
        { mode },
      )
      return join(home, name)
    },
    settings: (data) => wtx.write('.config/wtx/settings.json', data),
    runWith: ({ env: more, ...options }, ...args) =>
      runProgram(process.execPath, [LAUNCHER, ...args], { cwd: home, env: { ...env, ...more }, ...options }),
    run: (...args) => wtx.runWith({}, ...args),
    async ok(...args) {
      const { code, stdout, stderr } = await wtx.run(...args)
      if (code !== 0)
        throw new Error(
          `wtx ${args.join(' ')} exited with ${code}: ${stderr}${args.includes('wait') || args.includes('--wait') ? await wtx.text() : ''}`,
        )
      return stdout
    },
    act: (action, session = '1') => wtx.ok('-w', session, 'action', JSON.stringify(action)),
    json: async (...args) => JSON.parse(await wtx.ok(...args, '--json')),
    panes: (...args) => wtx.json(...args, 'list-panes'),
    text: async (pane = '0', ...flags) => (await wtx.run('capture-pane', '-t', pane, ...flags)).stdout,
    waitFor: (pattern, pane) => wtx.ok('wait', ...(pane ? ['-t', pane] : []), '--text', pattern, '--timeout', '30'),
    /** Types a command into a shell, and gives its exit code. */
    type: async (command, pane = '0') =>
      (await wtx.run('send-keys', '-t', pane, command, 'Enter', ';', 'wait', '-t', pane, '--prompt', '--timeout', '20'))
        .code,
    daemonPid() {
      const claims = existsSync(`${socket}.d`) ? readdirSync(`${socket}.d`) : []
      return claims
        .filter((name) => name.startsWith('serves.'))
        .map((name) => Number(name.split('.')[1]))
        .find(isAlive)
    },
    /** Any program on a terminal of its own. */
    host(program, args, { env: more, ...options } = {}) {
      hosts.push(openHost(program, args, { cwd: home, env: { ...env, ...more }, ...options }))
      return hosts.at(-1)
    },
    client: (args = [], options) => wtx.host(process.execPath, [LAUNCHER, ...args], options),
    /** A client, once it shows a prompt. */
    async attach(args, options) {
      const client = wtx.client(args, options)
      await client.shows(/(^|│)\$/m)
      return client
    },
    async killDaemon(signal = 'SIGKILL') {
      const pid = wtx.daemonPid()
      if (pid === undefined) return
      process.kill(pid, 'SIGCONT')
      process.kill(pid, signal)
      while (isAlive(pid)) await new Promise((done) => setTimeout(done, 5))
    },
  }

  for (const [name, data] of Object.entries({ ...SHELL_FILES, ...files })) wtx.write(name, data)
  if (settings) wtx.settings(settings)
  onTestFinished(async () => {
    await Promise.all(hosts.map((host) => host.close()))
    await wtx.killDaemon('SIGTERM')
    if (!wtx.expectsFaults) expect(wtx.read('.local/state/wtx/daemon.log') ?? '', 'the daemon logged a fault').toBe('')
  })
  return wtx
}

/** A pane's program that turns on these modes, and then records its raw input in a file. */
export function recorder(wtx, modes = '', name = 'typed') {
  wtx.write(`${name}.modes`, modes)
  return ['sh', '-c', `stty raw -echo; cat ${name}.modes; printf 'recording\\r\\n'; exec cat > ${name}`]
}

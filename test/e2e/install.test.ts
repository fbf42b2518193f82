import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { missing } from '../support/programs.ts'
import { runProgram, scratch, startWtx } from '../support/wtx.ts'

const run = (program, args, options) => execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe', ...options })

const SOURCES = {
  tarball: (folder) => `${folder}/${run('npm', ['pack', '--silent', '--pack-destination', folder]).trim()}`,
  'git address'(folder) {
    const cwd = `${folder}/repository`
    mkdirSync(cwd)
    for (const name of ['package.json', 'bin', 'src', 'defaults', 'keymaps', 'docs', 'LICENSE'])
      cpSync(name, `${cwd}/${name}`, { recursive: true })
    run(
      'sh',
      ['-c', 'git init -q && git add . && git -c user.name=test -c user.email=test@example.com commit -qm package'],
      { cwd },
    )
    return `git+file://${cwd}`
  },
}

test.for(Object.keys(SOURCES))(
  'installed from a %s with no compiler, it sends a line, and outlives an upgrade',
  { timeout: 600_000 },
  async (kind, { skip }) => {
    skip(kind === 'git address' && missing('git'))
    const folder = scratch()
    const env = {
      ...Object.fromEntries(
        Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name)),
      ),
      CC: 'false',
      CXX: 'false',
    }
    const install = await runProgram(
      'npm',
      ['install', '-g', '--prefix', `${folder}/prefix`, '--prefer-offline', '--no-audit', SOURCES[kind](folder)],
      { env, cwd: folder },
    )
    expect(install).toMatchObject({ code: 0 })
    const installed = `${folder}/prefix/lib/node_modules/wtx`
    expect(
      readdirSync(installed)
        .filter((name) => name !== 'README.md')
        .sort(),
    ).toEqual(['LICENSE', 'bin', 'defaults', 'docs', 'keymaps', 'node_modules', 'package.json', 'src'])
    expect(existsSync(`${folder}/prefix/share/man/man1/wtx.1`)).toBe(true)

    const wtx = startWtx({ files: { 'README.md': '```sh\necho installed$?\n```' } })
    const client = wtx.host(`${folder}/prefix/bin/wtx`, [])
    await client.shows('help')
    rmSync(`${installed}/dist`, { recursive: true })
    client.type('\x02m\r')
    await client.shows('❯│ echo installed')
    client.type('\r')
    await client.shows(/^installed0/m)
  },
)

test('an older Node is told what is needed', async () => {
  const script = "Object.defineProperty(process.versions, 'node', { value: '20.18.3' }); require('./bin/wtx.cjs')"
  expect(await runProgram(process.execPath, ['--input-type=commonjs', '-e', script])).toEqual({
    code: 1,
    stdout: '',
    stderr: 'wtx: this is Node 20.18.3, and wtx needs Node 20.19 or later\n',
  })
})

// A folder of src/ imports only from the folders before it in this list.
const FOLDERS =
  'text protocol layout input settings terminal notebook workspace ui render actions cli daemon client settings-ui'.split(
    ' ',
  )

module.exports = {
  forbidden: [
    ...FOLDERS.map((folder, at) => ({
      name: `${folder}-imports-upwards-only`,
      severity: 'error',
      from: { path: `^src/${folder}/` },
      to: { path: '^src/', pathNot: `^src/(${FOLDERS.slice(0, at + 1).join('|')})/` },
    })),
    {
      name: 'only-terminal-knows-the-emulator',
      severity: 'error',
      from: { pathNot: '^src/terminal/' },
      to: { path: '@xterm/headless|node-pty' },
    },
    {
      name: 'the-client-is-thin',
      severity: 'error',
      from: { path: '^src/(client|protocol)/' },
      to: {
        pathNot: '^src/(client|protocol)/|^src/cli/global-flags|^package.json',
        dependencyTypesNot: ['core', 'type-only'],
      },
    },
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: { path: 'node_modules' } },
}

/** Each folder of src/ imports only from the folders before it in this list. */
const LAYERS = [
  'base',
  'text',
  'format',
  'protocol',
  'images',
  'layout',
  'input',
  'tmux',
  'events',
  'settings',
  'terminal',
  'notebook',
  'workspace',
  'ui',
  'render',
  'actions',
  'cli',
  'daemon',
  'client',
  'settings-ui',
]

/** The same holds for the folders of src/notebook/. */
const NOTEBOOK_LAYERS = ['download', 'parse', 'render', 'secrets', 'run', 'report', 'view']

/** The same holds for the folders of src/daemon/. The files beside them join them up. */
const DAEMON_LAYERS = ['saving', 'line', 'events', 'serving']

/** The rules that let each of these folders of `parent` import only from itself and the ones before it. */
function layerRules(parent, folders) {
  return folders.map((folder, index) => {
    const allowed = folders.slice(0, index + 1).join('|')
    return {
      name: `${parent}/${folder}-imports-earlier-layers-only`,
      severity: 'error',
      from: { path: `^${parent}/${folder}/` },
      to: { path: `^${parent}/`, pathNot: `^${parent}/(${allowed})/` },
    }
  })
}

module.exports = {
  forbidden: [
    ...layerRules('src', LAYERS),
    ...layerRules('src/notebook', NOTEBOOK_LAYERS),
    ...layerRules('src/daemon', DAEMON_LAYERS),
    {
      name: 'handing-over-never-imports-the-daemon',
      severity: 'error',
      from: { path: '^src/daemon/handover/' },
      to: { path: '^src/daemon/(daemon|main)\\.ts' },
    },
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'the-script-shell-needs-no-pane',
      severity: 'error',
      from: { path: '^src/notebook/run/script/' },
      to: { path: '^src/notebook/run/pane/' },
    },
    {
      name: 'only-xterm-internals-knows-the-private-parts',
      severity: 'error',
      from: { pathNot: '^src/terminal/(xterm/|xterm-internals)' },
      to: { path: '^src/terminal/xterm/' },
    },
    {
      name: 'only-the-renderers-process-parses',
      severity: 'error',
      from: { path: '^src/(daemon|cli/local)/main' },
      to: { path: '^src/notebook/parse/(document|load)[.]ts', reachable: true },
    },
    {
      name: 'running-needs-no-page',
      severity: 'error',
      from: { path: '^src/notebook/run/' },
      to: { path: '^src/notebook/render/' },
    },
    {
      name: 'reading-a-document-needs-no-terminal',
      severity: 'error',
      from: { path: '^src/notebook/(parse|render)/' },
      to: { path: '^src/terminal/' },
    },
    {
      name: 'only-terminal-knows-the-emulator',
      severity: 'error',
      from: { pathNot: '^src/terminal/' },
      to: { path: '@xterm/headless|node-pty' },
    },
    {
      name: 'only-the-codecs-thread-decodes',
      severity: 'error',
      from: { pathNot: '^src/images/thread/' },
      to: { path: '^src/images/thread/|node_modules/(pngjs|jpeg-js|sixel)/' },
    },
    {
      name: 'the-client-is-thin',
      severity: 'error',
      from: { path: '^src/(client|protocol)/' },
      to: {
        pathNot: '^src/(client|protocol)/|^src/base/xdg|^src/cli/global-flags|^package.json',
        dependencyTypesNot: ['core', 'type-only'],
      },
    },
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: { path: 'node_modules' } },
}

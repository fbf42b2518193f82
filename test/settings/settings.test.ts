import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { Ajv } from 'ajv'
import fc from 'fast-check'
import iconv from 'iconv-lite'
import { parse } from 'jsonc-parser'
import { expect, test } from 'vitest'
import { catalog } from '../../src/cli/line.ts'
import { appearanceOf } from '../../src/settings/appearance.ts'
import { GLOBAL_SETTINGS, KEYMAPS, PROFILE_SETTINGS } from '../../src/settings/definitions.ts'
import { SettingsEdit } from '../../src/settings/edit.ts'
import { settingsFile } from '../../src/settings/files.ts'
import { FONT_WRITERS, fontOf } from '../../src/settings/fonts.ts'
import { generatedGuid, writtenGuid } from '../../src/settings/guid.ts'
import { launchOf } from '../../src/settings/profiles.ts'
import { settingsJson } from '../../src/settings/report.ts'
import { loadSettings } from '../../src/settings/settings.ts'
import { hexOf, rgbColor } from '../../src/text/style.ts'
import { scratch } from '../support/wtx.ts'

const REAL = readFileSync('test/fixtures/windows-terminal.jsonc', 'utf8')

function load(user, others = {}, home = scratch()) {
  const env = { HOME: home, WTX_SETTINGS_DIR: home, XDG_DATA_DIRS: join(home, 'shared'), PATH: process.env.PATH }
  for (const [name, data] of Object.entries({ ...(user === undefined ? {} : { 'settings.json': user }), ...others })) {
    mkdirSync(dirname(join(home, name)), { recursive: true })
    writeFileSync(
      join(home, name),
      typeof data === 'string' || Buffer.isBuffer(data) ? data : JSON.stringify(data, null, 1),
    )
  }
  const settings = loadSettings(settingsFile(env), env, catalog)
  const said = (level) =>
    settings.diagnostics.filter((each) => each.level === level).map(({ line, message }) => `${line}: ${message}`)
  return {
    ...settings,
    env,
    said,
    profile: (name) => settings.profiles.find((each) => each.name === name),
    bound: (...chords) => settings.keymap.find(chords)?.command,
  }
}

test.each(KEYMAPS)('the defaults and the %s keymap load without a word, and give every required setting', (keymap) => {
  const {
    diagnostics,
    globals,
    defaultProfile,
    keymap: { bindings },
  } = load({ keymap })
  expect(diagnostics).toEqual([])
  expect(bindings).toHaveLength(JSON.parse(readFileSync(`keymaps/${keymap}.json`, 'utf8')).keybindings.length)
  for (const [definitions, values] of [
    [GLOBAL_SETTINGS, globals],
    [PROFILE_SETTINGS, defaultProfile],
  ]) {
    expect(
      Object.keys(definitions).filter((name) => !!definitions[name].required !== (values[name] !== undefined)),
    ).toEqual([])
  }
})

test('GUIDs are derived as Windows Terminal derives them', () => {
  expect([generatedGuid('Ubuntu'), writtenGuid('Git Bash', 'Git'), writtenGuid('Café')]).toEqual([
    '{2c4de342-38b7-51cf-b940-2309a097f518}',
    '{2ece5bfe-50ed-5f3a-ab87-5cd4baafed2b}',
    '{dbb054ea-ce2d-5f1a-b90e-0aefee56b821}',
  ])
})

test("a file of Windows Terminal's loads, with one warning for its default", () => {
  const settings = load(REAL)
  expect(settings.said('warning')).toEqual([
    expect.stringMatching(
      /^4: the default profile "Windows PowerShell" runs .*powershell.exe, which is not here, so your shell is the default/,
    ),
  ])
  expect(settings.said('idle').map((note) => /"(.*)"/.exec(note)[1])).toEqual([
    'copyFormatting',
    'useAcrylicInTabRow',
    'adjustOpacity',
    'opacity',
  ])
  expect(settings.profiles.slice(0, 3).map(({ name, hidden }) => [name, hidden])).toEqual([
    ['Windows PowerShell', false],
    ['Ubuntu', true],
    ['Café', false],
  ])
  expect([settings.bound('ctrl+c'), settings.bound('alt+shift+d'), settings.bound('ctrl+b', 'x')]).toEqual([
    { action: 'copy', singleLine: false },
    { action: 'splitPane', splitMode: 'duplicate' },
    undefined,
  ])
})

test.each([
  ['utf8', true],
  ['utf16le', true],
  ['utf16be', false],
  ['windows1252', false],
])('the same file in %s with CRLF gives the same settings', (encoding, addBOM) => {
  const home = scratch()
  const [clean, saved] = [REAL, iconv.encode(REAL.replaceAll('\n', '\r\n'), encoding, { addBOM })].map((data) =>
    load(data, {}, home),
  )
  expect(settingsJson(saved, saved.env)).toEqual(settingsJson(clean, clean.env))
  expect(saved.diagnostics).toEqual(clean.diagnostics)
})

test('the schema accepts the defaults, the template and that file, and refuses a wrong type', () => {
  const valid = new Ajv({ strict: false }).compile(JSON.parse(readFileSync('defaults/settings.schema.json', 'utf8')))
  for (const text of [
    REAL,
    ...['defaults/defaults.json', 'defaults/template.jsonc', 'keymaps/tmux.json'].map((file) =>
      readFileSync(file, 'utf8'),
    ),
  ])
    expect(valid(parse(text)) || valid.errors).toBe(true)
  expect(valid({ profiles: { defaults: { historySize: 'many' } } })).toBe(false)
})

test('the oldest shape loads', () => {
  const settings = load(undefined, {
    'profiles.json': {
      globals: {
        requestedTheme: 'light',
        useTabSwitcher: true,
        keybindings: [
          { command: 'splitHorizontal', keys: ['ctrl+k'] },
          { command: 'newTabProfile2', keys: ['ctrl+x', 'b'] },
        ],
      },
      profiles: [{ name: 'old', fontFace: 'Consolas', closeOnExit: false, colorscheme: 'Campbell' }],
    },
  })
  expect(settings).toMatchObject({ diagnostics: [], globals: { theme: 'light', tabSwitcherMode: 'mru' } })
  expect(settings.profile('old')).toMatchObject({
    'font.face': 'Consolas',
    closeOnExit: 'never',
    colorScheme: 'Campbell',
  })
  expect([settings.bound('ctrl+k'), settings.bound('ctrl+x', 'b')]).toEqual([
    { action: 'splitPane', split: 'down' },
    { action: 'newTab', index: 2 },
  ])
})

test('layers go from the fragment to the profile, and null differs from unset', () => {
  const guid = writtenGuid('App', 'app')
  const settings = load(
    {
      profiles: {
        defaults: { tabColor: '#111', historySize: 5, tabTitle: 'shared' },
        list: [{ guid, tabColor: null, historySize: null }],
      },
    },
    {
      'fragments/app/a.json': {
        profiles: [{ name: 'App', tabTitle: 'own', icon: 'A', commandline: 'a' }],
        schemes: [{ name: 'Campbell', red: '#123456' }],
        actions: [{ id: 'App.go', command: 'newTab', name: 'Go', keys: 'f1' }],
      },
      'shared/wtx/fragments/more/b.json': { profiles: [{ updates: guid, commandline: 'b' }] },
      'fragments/broken/c.json': '{ "profiles": [',
    },
  )
  expect(settings.profiles[0]).toMatchObject({
    name: 'App',
    source: 'app',
    tabColor: undefined,
    historySize: 5,
    tabTitle: 'shared',
    icon: 'A',
    commandline: 'b',
  })
  expect(settings.schemes.get('Campbell').palette.indexed.slice(1, 3).map(hexOf)).toEqual(['#123456', '#13A10E'])
  expect([settings.commands.some(({ id }) => id === 'App.go'), settings.bound('f1')]).toEqual([true, undefined])
  expect(settings.diagnostics).toMatchObject([{ level: 'warning', file: expect.stringContaining('c.json'), line: 1 }])
})

test('hosts come from ~/.ssh/config, unless their source is disabled', () => {
  const config = {
    '.ssh/config': 'Host a b *.x\n  HostName h\nHost *\n  User u\n  Include d/*.conf none\n',
    '.ssh/d/1.conf': 'Include ~/.ssh/config\nHost c\n',
    '.ssh/d/other': 'Host d\n',
  }
  const names = ({ profiles }) => profiles.map(({ name }) => name).filter((name) => name.startsWith('SSH'))
  expect(names(load({}, config))).toEqual(['SSH - a', 'SSH - b', 'SSH - c'])
  expect(names(load({ disabledProfileSources: ['Windows.Terminal.SSH'] }, config))).toEqual([])
})

test('variables expand, and their values stay one word', () => {
  const { profile, env } = load({
    profiles: [
      {
        name: 'p',
        commandline: `%WT_SETTINGS_DIR%\\run $A '$A' ~/x %NONE%`,
        startingDirectory: '%USERPROFILE%\\a\\b',
        environment: { A: '%B% c' },
      },
    ],
  })
  expect(launchOf(profile('p'), { ...env, B: 'b;' })).toMatchObject({
    argv: [`${env.HOME}/run`, 'b; c', '$A', `${env.HOME}/x`, '%NONE%'],
    cwd: `${env.HOME}/a/b`,
  })
})

test('each mistake is a warning with its line, and the rest loads', () => {
  const settings = load(`{
    "copyOnSelct": true,
    "initialCols": "wide", "INITIALROWS": 9, "initialRows": 11,
    "profiles": [{ "name": "a", "colorScheme": "Campbel", "icon": "gone.png" },
      { "name": "a" }],
    "keybindings": [{ "keys": "ctrl+entr", "command": "newTab" },
      { "keys": "f2", "command": { "action": "splitPane", "size": 2 } }, { "keys": "f3", "command": "find" }]
  }`)
  expect(settings.said('warning').map((warning) => warning.replace(settings.env.HOME, '~'))).toEqual([
    '2: unknown setting "copyOnSelct". Did you mean "copyOnSelect"?',
    '3: "initialCols": expected a whole number, but found "wide".',
    '4: "icon": there is no file ~/gone.png',
    '4: there is no colour scheme "Campbel". Did you mean "Campbell"?',
    expect.stringMatching(/^5: an earlier profile has the GUID/),
    expect.stringMatching(/^6: "ctrl\+entr" is not a chord/),
    expect.stringMatching(/^7: splitPane: "size": expected a number between 0 and 1/),
  ])
  expect([settings.globals.initialCols, settings.globals.initialRows, settings.bound('f3')]).toEqual([
    120,
    11,
    { action: 'find' },
  ])
})

test.each([
  ['{\n  "a": 1\n  "b": 2 }', { line: 3, column: 3, message: 'comma expected' }],
  ['[]', { line: 1 }],
  [`{"a":${'['.repeat(100_000)}`, { message: 'nested more than 64 deep' }],
])('a file that does not parse is an error, and the defaults apply', (text, error) => {
  expect(load(text)).toMatchObject({ diagnostics: [{ level: 'error', ...error }], globals: { prefix: 'ctrl+b' } })
})

test('no JSON keeps a terminal from opening', () => {
  const home = scratch()
  const key = fc.constantFrom(
    ...'profiles list defaults name guid schemes themes actions keybindings command commands keys id action newTabMenu type entries font icon colorScheme theme globals iterateOn unfocusedAppearance defaultProfile keymap prefix colors commandline __proto__'.split(
      ' ',
    ),
  )
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(null, 1, true, '', 'a', 'folder', 'matchProfiles', 'profiles', 'multipleActions', '('),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(key, tie('value'), { maxKeys: 4 }),
    ),
  }))
  fc.assert(
    fc.property(
      fc.dictionary(key, value),
      (user) => void expect(load(user, {}, home).defaultProfile.historySize).toBe(9001),
    ),
    { numRuns: 400 },
  )
})

test('appearance follows the host, the focus and elevation', () => {
  const settings = load({
    profiles: {
      defaults: {
        colorScheme: { dark: 'Campbell', light: 'Tango Light' },
        unfocusedAppearance: { background: '#222' },
        elevatedAppearance: { background: '#400', foreground: '#FEE' },
      },
      list: [{ name: 'a' }, { name: 'b', unfocusedAppearance: {} }],
    },
  })
  const colors = (name, state) => {
    const { foreground, background } = appearanceOf(settings, settings.profile(name), {
      focused: true,
      elevated: false,
      host: {},
      ...state,
    }).palette
    return `${hexOf(foreground)} ${hexOf(background)}`
  }
  expect([
    colors('a'),
    colors('a', { host: { background: rgbColor(0xffffff) } }),
    colors('a', { focused: false }),
    colors('b', { focused: false }),
    colors('a', { elevated: true }),
    colors('a', { elevated: true, focused: false }),
  ]).toEqual([
    '#CCCCCC #0C0C0C',
    '#555753 #FFFFFF',
    '#CCCCCC #222222',
    '#CCCCCC #0C0C0C',
    '#FFEEEE #440000',
    '#FFEEEE #222222',
  ])
})

test('the new-tab menu is resolved whole', () => {
  const settings = load({
    disabledProfileSources: ['wtx.Shells'],
    profiles: ['a1', 'a2', 'b', 'c'].map((name) => ({ name, commandline: name })),
    newTabMenu: [
      { type: 'remainingProfiles' },
      { type: 'separator' },
      { type: 'folder', name: 'any', entries: [{ type: 'matchProfiles', name: 'a1', commandline: 'a2' }] },
      {
        type: 'folder',
        name: 'all',
        inline: 'auto',
        entries: [{ type: 'matchProfile', name: 'a.', commandline: '.2' }],
      },
      { type: 'folder', name: 'gone' },
      { type: 'folder', name: 'kept', allowEmpty: true },
      { type: 'profile', profile: 'c' },
      { type: 'action', id: 'Terminal.FindText' },
    ],
  })
  const tree = (entries) =>
    entries.map(({ type, name, entries: inner }) => (inner ? { [name]: tree(inner) } : (name ?? type)))
  expect(tree(settings.menu)).toEqual([
    'b',
    'Default shell',
    'separator',
    { any: ['a1', 'a2'] },
    'a2',
    { kept: [] },
    'c',
    'Search history',
  ])
})

test('commands nest and iterate', () => {
  const { commands } = load({
    disabledProfileSources: ['wtx.Shells'],
    actions: [
      {
        name: 'Up',
        commands: [
          {
            iterateOn: 'profiles',
            name: '${profile.name}!',
            command: { action: 'splitPane', profile: '${profile.name}' },
          },
        ],
      },
    ],
  })
  expect(commands.find(({ name }) => name === 'Up').children).toMatchObject([
    { name: 'Default shell!', command: { profile: 'Default shell' } },
  ])
})

test.each([
  [
    'ghostty',
    ['font-family = "Cascadia Code"', 'font-size = 13.5', 'font-feature = -liga', 'font-variation = wdth=90'],
  ],
  ['kitty', ['font_family family="Cascadia Code" wdth=90 features="-liga"', 'font_size 13.5']],
  [
    'wezterm',
    [
      'config.font = wezterm.font_with_fallback({ { family = "Cascadia Code" } })',
      'config.font_size = 13.5',
      'config.harfbuzz_features = { "liga=0" }',
      '-- WezTerm cannot set these variable axes: wdth=90',
    ],
  ],
])('a font is layered key by key, and written for %s', (host, lines) => {
  expect(FONT_WRITERS[host](fontOf(load(REAL).profile('Café')))).toEqual(lines)
})

test('an edit keeps comments, order and encoding', () => {
  const before = '{\r\n\t// first\r\n\t"Mouse": true, // why\r\n\t"prefix": "ctrl+a" /* last */\r\n}\r\n'
  const { env } = load(iconv.encode(before, 'utf16le', { addBOM: true }))
  const edit = new SettingsEdit(settingsFile(env))
  edit.set(['mouse'], false)
  edit.set(['prefix'], undefined)
  edit.set(['theme'], 'dark')
  edit.save()
  expect(readFileSync(settingsFile(env), 'utf16le')).toBe(
    '\ufeff{\r\n\t"theme": "dark",\r\n\t// first\r\n\t"Mouse": false // why\r\n\t /* last */\r\n}\r\n',
  )
})

test.each([
  ['[\n  { "name": "prod" } // careful\n]', '[\n  { "name": "prod" }, // careful\n  { "name": "new" }\n]'],
  ['[\n\t1, /* a, */\n\t// end\n]', '[\n\t1, /* a, */\n\t// end\n\t{ "name": "new" }\n]'],
  ['[1]', '[1, { "name": "new" }]'],
])('an item added to %j leaves the others and their comments alone', (before, after) => {
  const file = settingsFile(load(`{ "profiles": ${before} }`).env)
  const edit = new SettingsEdit(file)
  edit.append(['profiles'], { name: 'new' })
  edit.save()
  expect(readFileSync(file, 'utf8')).toBe(`{ "profiles": ${after} }`)
})

test("Windows Terminal's own two profiles run its programs, so as the default they give way", () => {
  const guid = '{0caa0dad-35be-5f56-a8ff-afceeeaa6101}'
  const settings = load({ defaultProfile: guid, profiles: [{ guid, name: 'Command Prompt' }] })
  expect(settings.said('warning')).toEqual([expect.stringContaining('runs cmd.exe, which is not here')])
  expect(settingsJson(settings, settings.env).defaultProfile).toBe(settings.profile('Default shell').guid)
})

test('an action that names an unknown scheme, or has no commands, is a warning', () => {
  const { said } = load({ actions: [{ command: { action: 'newTab', colorScheme: 'Campbel' } }, { commands: [] }] })
  expect(said('warning')).toEqual([
    '4: there is no colour scheme "Campbel". Did you mean "Campbell"?',
    '10: "commands" is empty',
  ])
})

test.each([
  [{ keybindings: [{ id: 'Terminal.SearchWeb', keys: 'alt+s' }] }, 'idle', '"searchWeb" has no effect'],
  [{ actions: [{ commands: [{ command: 'newTab' }], keys: 'f1' }] }, 'idle', '"keys" has no effect'],
  [{ actions: [{ command: { action: 'moveFocus', direction: 'parent' } }] }, 'idle', '"parent" has no effect'],
  [{ actions: [{ command: { action: 'multipleActions', actions: ['adjustOpacity'] } }] }, 'idle', 'adjustOpacity'],
  [{ actions: [{ command: { action: 'newTab', profile: 'Gone' } }] }, 'warning', 'no profile "Gone"'],
  [{ defaultConfiguration: 'gone.wtx' }, 'warning', 'there is no file'],
  [{ restore: { history: false } }, 'warning', 'Write "restore.history" as one key'],
  [{ initialPosition: 'x' }, 'warning', 'such as "10,20"'],
  [{ historySize: 5 }, 'warning', 'belongs in a profile'],
])('%j is pointed out', (user, level, message) => {
  expect(load(user).said(level)).toEqual([expect.stringContaining(message)])
})

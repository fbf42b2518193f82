import fc from 'fast-check'
import { expect, test } from 'vitest'
import { fillPlaceholders } from '../../../src/notebook/parse/placeholder-values.ts'
import { errorLineIn, isPromptOfProgram } from '../../../src/notebook/parse/program-prompts.ts'
import { commandsOf, fence, read } from './documents.ts'

const inputsOf = (text) => read(text).commands.map(({ inputFor, text }) => [inputFor, text])

test.each([
  ['sqlite> notes', 'sqlite3', 'notes'],
  ['app=# select 1;\n ?column?\n----------\n 1', 'psql', 'select 1;'],
  ['app=> select a\napp-> from b;', 'psql', 'select a\nfrom b;'],
  ['mysql> select a\n    -> from b;', 'mysql', 'select a\nfrom b;'],
  ['MariaDB [(none)]> create table a (\n  b int\n);\nQuery OK', 'mysql', 'create table a (\n  b int\n);'],
  ['postgres@db:5432=# echo hi', 'psql', 'echo hi'],
  ['me@db:5432/app=*# select a\nme@db:5432/app-*# from b;', 'psql', 'select a\nfrom b;'],
  ['[local] me@app=> notes', 'psql', 'notes'],
  ['rs0 [direct: primary] test> notes', 'mongosh', 'notes'],
  ['Atlas atlas-x1-shard-0 [primary] app> show dbs', 'mongosh', 'show dbs'],
  ['mysql root@localhost:app> notes', 'mysql', 'notes'],
  ['neo4j@db> notes', 'neo4j@db', 'notes'],
  ['iex(1)> notes', 'iex(1)', 'notes'],
  ['gpg> save', 'gpg', 'save'],
  ['127.0.0.1:6379> get a', 'redis', 'get a'],
  ['(gdb) run', 'gdb', 'run'],
  ['sftp> rm a', 'sftp', 'rm a'],
  ['PS C:\\> rm a', 'powershell', 'rm a'],
])('%j is input for %s', (code, program, text) => {
  for (const label of ['console', 'sh', '']) expect(inputsOf(fence(code, label))).toEqual([[program, text]])
})

test('a transcript goes from the shell into a program and back', () => {
  expect(inputsOf(fence('$ sqlite3 a.db\nsqlite> .tables\nnotes\nsqlite> .quit\n$ ls', 'console'))).toEqual([
    [undefined, 'sqlite3 a.db'],
    ['sqlite3', '.tables'],
    ['sqlite3', '.quit'],
    [undefined, 'ls'],
  ])
})

test("zsh's prompt counts beside a program's own, also after cd has changed it", () => {
  expect(inputsOf(fence('% cd /tmp\n/tmp % sqlite3 a.db\nSQLite version 3\nsqlite> .tables', ''))).toEqual([
    [undefined, 'cd /tmp'],
    [undefined, 'sqlite3 a.db'],
    ['sqlite3', '.tables'],
  ])
})

test('a quoted change does not swallow the commands after it as a here-document', () => {
  expect(inputsOf(fence('cd src\n<< $limit = 1;\n>> $limit = 2;\n\nmake'))).toEqual([
    [undefined, 'cd src'],
    [undefined, 'make'],
  ])
})

test('the command that starts a program needs no prompt of its own', () => {
  expect(inputsOf(fence('sqlite3 a.db\nsqlite> .tables\ndate\nsqlite> .quit\nls'))).toEqual([
    [undefined, 'sqlite3 a.db'],
    ['sqlite3', '.tables'],
    ['sqlite3', '.quit'],
    [undefined, 'ls'],
  ])
})

test('a redirection with no space before it is no prompt', () => {
  expect(inputsOf(fence('echo> a'))).toEqual([[undefined, 'echo> a']])
})

test.each([
  [
    'statements and comments',
    '-- why\nselect 1;\n\n/* a;\nb */\nselect\n  2; -- two',
    ['select 1;', 'select\n  2; -- two'],
  ],
  ['a semicolon in a string', "select 'a;\nb''c';\nselect 2;", ["select 'a;\nb''c';", 'select 2;']],
  [
    'a body in dollar quotes',
    'do $$\nbegin\n  a;\nend;\n$$;\nselect 1;',
    ['do $$\nbegin\n  a;\nend;\n$$;', 'select 1;'],
  ],
  [
    'a trigger',
    'create trigger t after insert on a begin\n  delete from b;\nend;\nbegin;\ncommit;',
    ['create trigger t after insert on a begin\n  delete from b;\nend;', 'begin;', 'commit;'],
  ],
  [
    'commands of the client',
    '\\c app\n.mode csv\nselect 1\\G\nselect 2;',
    ['\\c app', '.mode csv', 'select 1\\G', 'select 2;'],
  ],
  [
    'another delimiter',
    'DELIMITER $$\ncall a();\ncall b()$$\nDELIMITER ;',
    ['DELIMITER $$', 'call a();\ncall b()$$', 'DELIMITER ;'],
  ],
  ['the rows of a COPY', 'copy a from stdin;\n1;\n\\.\nselect 1;', ['copy a from stdin;\n1;\n\\.', 'select 1;']],
  ['a result', 'select a;\n a\n---\n 1\n(1 row)\n\nselect b;', ['select a;', 'select b;']],
])('an sql block is divided with %s', (_, code, statements) => {
  expect(inputsOf(fence(code, 'sql'))).toEqual(statements.map((text) => ['sql', text]))
})

test("any SQL divides into statements that are the file's own text", () => {
  const line = fc.array(fc.constantFrom('select', 'a', ';', "'", '"', '$$', '--', '/*', '*/', '(', ')', '\\', 'end'), {
    maxLength: 4,
  })
  fc.assert(
    fc.property(fc.array(line, { maxLength: 8 }), (lines) => {
      const text = lines.map((words) => words.join(' ')).join('\n')
      for (const statement of commandsOf(text, 'a.sql')) expect(text).toContain(statement)
    }),
    { numRuns: 500 },
  )
})

test('a value stays text in an SQL string', () => {
  const [command] = read(fence("alter user <name> password '<secret>';", 'sql')).commands
  const values = new Map(Object.entries({ name: 'app', secret: "a'; drop" }))
  expect(fillPlaceholders(command, values, 'a.md')).toBe("alter user app password 'a''; drop';")
})

test('a value cannot add SQL of its own', () => {
  const [command] = read(fence('drop table <name>;', 'sql')).commands
  expect(() => fillPlaceholders(command, new Map([['name', 'a; drop table b']]), 'a.md')).toThrow('one SQL name')
})

test.each([
  ['sql', 'app=# '],
  ['sql', 'app=*> '],
  ['sql', 'sqlite> '],
  ['sql', 'MariaDB [app]> '],
  ['gpg', 'gpg> '],
  ['sftp', 'sftp> '],
  ['python', '>>> '],
  ['ruby', 'irb(main):001> '],
])('input for %s goes to the prompt %j', (inputFor, prompt) => {
  expect(isPromptOfProgram(inputFor, prompt)).toBe(true)
})

test.each([
  ['sql', 'app-# '],
  ['sql', '   ...> '],
  ['sql', 'root@db:~# '],
  ['sql', '> '],
  ['sqlite3', 'app=# '],
  ['sqlite3', 'sqlite> select'],
  ['python', '... '],
  ['quote', 'quote> '],
])('input for %s does not go to the prompt %j', (inputFor, prompt) => {
  expect(isPromptOfProgram(inputFor, prompt)).toBe(false)
})

test.each(['ERROR:  relation "a" does not exist', 'ERROR 1146 (42S02): no table', 'Parse error: no such table: a'])(
  '%j is an error of SQL',
  (line) => {
    expect(errorLineIn('sql', `select 1;\r\n${line}\r\nmore`)).toBe(line)
  },
)

test('a row that mentions an error is no error', () => {
  expect(errorLineIn('sql', ' level\n-------\n ERROR: a\n(1 row)')).toBeUndefined()
})

test("another program's input has placeholders too", () => {
  const [command] = read(fence('sftp> get <remote file>')).commands
  expect(fillPlaceholders(command, new Map([['remote file', 'a/b.txt']]), 'a.md')).toBe('get a/b.txt')
})

test('a prompt that counts its statements takes input at any count', () => {
  expect(isPromptOfProgram('iex(1)', 'iex(27)> ')).toBe(true)
})

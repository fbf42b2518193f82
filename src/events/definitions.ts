/** Defines every event. `wtx events`, the `hooks` setting, the schema and the reference page all come from these records. */

/** One of an event's own keys. `Value` is the type that it has in the JSON. */
interface EventField<Value> {
  readonly doc: string
  /** This is never set. It only carries the type. */
  readonly value?: Value
}

const field = <Value>(doc: string): EventField<Value> => ({ doc })

interface EventDefinition {
  /** What the event is about. The JSON of a pane's event has `pane`, `tab` and `session`; a tab's has the last two. */
  readonly subject: 'session' | 'tab' | 'pane'
  readonly doc: string
  readonly fields?: Readonly<Record<string, EventField<unknown>>>
}

const commandFields = {
  command: field<string>(
    'The command as the screen showed it. It is empty if its prompt was on the alternate screen, or has scrolled away.',
  ),
  host: field<string | null>("The name that an inner shell gives its host, or null in the pane's own shell."),
}
const file = field<string>("The notebook's path or address.")

const EVENTS = {
  sessionOpened: { subject: 'session', doc: 'A session has been created or restored.' },
  sessionClosed: { subject: 'session', doc: 'A session has ended.' },
  tabOpened: { subject: 'tab', doc: 'A tab has opened.' },
  tabClosed: { subject: 'tab', doc: 'A tab has closed. `tab` is the index that it had.' },
  paneOpened: { subject: 'pane', doc: 'A pane of any kind has opened. One that only moves neither opens nor closes.' },
  paneExited: {
    subject: 'pane',
    doc: "A pane's program has ended by itself. `paneClosed` follows unless the pane stays open.",
    fields: { exitCode: field<number | null>('Its exit code, or null if that was lost in a crash of the daemon.') },
  },
  paneClosed: { subject: 'pane', doc: 'A pane has closed.' },
  focusChanged: { subject: 'pane', doc: 'This pane is now the focused one in the tab that its session shows.' },
  clientAttached: { subject: 'session', doc: 'A client has attached to the session, or has switched to it.' },
  clientDetached: { subject: 'session', doc: 'A client has detached from the session, or has switched away.' },
  commandStarted: {
    subject: 'pane',
    doc: "A shell that prints wtx's marks has begun a command line.",
    fields: commandFields,
  },
  commandFinished: {
    subject: 'pane',
    doc: 'That command line has finished. One that ends its shell, such as `exit`, never does.',
    fields: {
      ...commandFields,
      exitCode: field<number | null>('Its exit code, or null if that is not known.'),
      milliseconds: field<number>('How long it ran.'),
    },
  },
  stepFinished: {
    subject: 'pane',
    doc: "A notebook's command has its result on one terminal. `pane` is the notebook's.",
    fields: {
      file,
      block: field<number>('The id of its block.'),
      line: field<number>('Its line in the file.'),
      command: field<string>('The command as it was sent.'),
      terminal: field<string | null>('The pane that it was sent to, or null if that has closed.'),
      host: field<string | null>('The host that it ran on, or null for this machine.'),
      state: field<string>('`ok`, `failed`, `sent` or `stopped`, as in a [report](records.md#json).'),
      exitCode: field<number | null>('Its exit code, or null if it has none.'),
      milliseconds: field<number | null>('How long it ran.'),
    },
  },
  runFinished: {
    subject: 'pane',
    doc: "A notebook's run has ended, whether it was one command or the whole file. `pane` is the notebook's.",
    fields: {
      file,
      exitCode: field<number>('What `run-block --wait` would exit with.'),
      milliseconds: field<number>('The time since the run was asked for.'),
    },
  },
  bell: { subject: 'pane', doc: 'A program has rung the bell.' },
  notification: {
    subject: 'pane',
    doc: 'A program has asked for a notification, with OSC 9, or with OSC 777 if `compatibility.allowOSC777` is on.',
    fields: { title: field<string>('Its title, which may be empty.'), body: field<string>('Its text.') },
  },
} as const satisfies Record<string, EventDefinition>

export type EventType = keyof typeof EVENTS

export const EVENT_TYPES = Object.keys(EVENTS) as EventType[]

export const definitionOfEvent = (type: EventType): EventDefinition => EVENTS[type]

/** The values of an event's own keys. */
export type EventDetails<Type extends EventType> = (typeof EVENTS)[Type] extends { fields: infer Fields }
  ? { readonly [Key in keyof Fields]: Fields[Key] extends EventField<infer Value> ? Value : never }
  : Record<string, never>

/** The keys that all events share, as a script gets them. The `fields` of the event's type follow them in the JSON. */
export interface WtxEvent {
  readonly type: EventType
  /** In ISO 8601. */
  readonly time: string
  readonly session: string
  readonly tab?: number
  readonly pane?: string
}

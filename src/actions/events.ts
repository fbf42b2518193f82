/** `wtx events`, which prints each change to the workspace as it happens. */
import { once } from 'node:events'
import { Failure } from '../base/errors.ts'
import { EVENT_TYPES } from '../events/definitions.ts'
import { EventWriter } from '../events/event-writer.ts'
import { listOf, oneOf } from '../settings/value-types.ts'
import { defineAction } from './define.ts'
import type { Occurrence } from './event-feed.ts'

export const eventsAction = defineAction({
  name: 'events',
  doc: 'Print what happens, one JSON object a line, until stopped.',
  args: { type: { type: listOf(oneOf(EVENT_TYPES)), doc: 'The [types](events.md) to print. By default all.' } },
  title: 'Print events',
  // The empty object keeps the action out of the palette.
  builtIns: {},
  sessionless: true,
  cli: {
    names: ['events'],
    flags: { type: { value: 'TYPE', many: true, completes: EVENT_TYPES, doc: 'Print only the events of this type.' } },
    examples: ['events', 'events --type commandFinished --type bell'],
  },
  producesOutput: () => true,
  async run(context, { type: types }) {
    const { endlessOutput, sessionKey, signal } = context.caller
    if (!endlessOutput) throw new Failure('events never ends, so it needs a process of its own: run "wtx events"')
    // `sessionKey` is the value of `-w`. It may name a session that has yet to open, so each event is compared with it.
    const isInSession = ({ session }: Occurrence): boolean =>
      sessionKey === undefined ||
      session === context.fallbackSession ||
      [session.name, String(session.id)].includes(sessionKey)
    const isWanted = (occurrence: Occurrence): boolean =>
      isInSession(occurrence) && (!types?.length || types.includes(occurrence.event.type))

    // After `restart-server`, the new daemon runs this command for the same client, so the events go on.
    context.continueAfterRestart({ command: { action: 'events', type: types } })
    const writer = new EventWriter(endlessOutput)
    const unsubscribe = context.services.events.subscribe((occurrences) => {
      writer.write(occurrences.filter(isWanted).map(({ event }) => event))
    })
    if (!signal.aborted) await once(signal, 'abort')
    unsubscribe()
    writer.end()
  },
})

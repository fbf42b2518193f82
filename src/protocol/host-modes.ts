/** The modes that an attached client turns on in its terminal. The client holds these, so it can undo them alone. */

const lines = (...sequences: string[]): string => sequences.map((sequence) => `\x1b${sequence}`).join('')

/** Saved title, alternate screen, no wrapping, paste, focus and theme reports, then both extended key protocols. */
export const ENTER_HOST = lines('[22;0t', '[?1049h', '[?7l', '[?2004h', '[?1004h', '[?2031h', '[>4;2m', '[>5u')

export const LEAVE_HOST = lines(
  '[?2026l',
  '[<u',
  '[>4m',
  '[?2031l',
  '[?1004l',
  '[?2004l',
  '[?1003l',
  '[?1002l',
  '[?1000l',
  '[?1006l',
  '>',
  '[0m',
  ']8;;\x1b\\',
  ']112\x07',
  '[0 q',
  '[?7h',
  '[?25h',
  '[?1049l',
  '[23;0t',
)

/**
 * Asks for the selected item's new value in the way that suits the item, and saves it to the user's file at once. An
 * item is one row of a page of settings.
 */
import { causeOf } from '../base/errors.ts'
import type { KeyEvent } from '../input/events.ts'
import { LineEditor } from '../input/line-editor.ts'
import { SettingsEdit } from '../settings/edit.ts'
import { KeyRecorder, usableKeys, type RecordedKeys } from './key-recorder.ts'
import type { Navigation } from './navigation.ts'
import type { PageContext, PageItem } from './page.ts'
import { showChoices } from './widgets.ts'

/** What changing an item needs from the rest of the Settings UI. */
export interface Form {
  readonly context: PageContext
  /** A result or an error, which shows until the next key or click. */
  message: string
  /** Reads the settings again, and shows them. */
  reload(): void
}

export class ItemChanger {
  /** The conflict that the user was told of when keys were last put into the editor. */
  private shownConflict: string | undefined

  constructor(
    private readonly navigation: Navigation,
    private readonly form: Form,
  ) {}

  /** Does what Enter does. */
  activateSelection(): void {
    switch (this.navigation.focus.kind) {
      case 'pages':
        this.navigation.focus = { kind: 'items' }
        return
      case 'items':
        if (this.navigation.selectedItem) this.activateItem(this.navigation.selectedItem)
        return
      case 'choices':
        return this.setSelectedItem(this.navigation.selectedChoice)
      case 'editor':
        return this.acceptText(this.navigation.focus.editor.text)
    }
  }

  /** Takes the key that answers a yes-or-no item, such as Delete. Such an item has no value, so a yes sets it to ''. */
  answerQuestion(chord: string): void {
    this.navigation.focus = { kind: 'items' }
    if (chord.toLowerCase() === 'y') this.setSelectedItem('')
  }

  /**
   * Takes one key of a binding that the user is recording. Once the binding is complete, its keys go into the editor,
   * where the user can see them and save them with Enter.
   */
  recordKey(recorder: KeyRecorder, event: KeyEvent): void {
    if (event.chord === 'escape') return this.navigation.goBack()
    // Enter as the first key asks to type the keys' names instead, so the editor opens with the present ones.
    const recorded = recorder.asksToType(event)
      ? { keys: this.navigation.selectedItem!.value ?? '' }
      : recorder.record(event)
    if (!recorded) return
    recorder.stop()
    this.offerKeys(recorded)
  }

  /** Moves the selected entry of an ordered list, such as the new-tab menu, down (1) or up (-1). */
  moveSelectedItem(step: 1 | -1): void {
    if (this.navigation.focus.kind !== 'items') return
    const move = step < 0 ? this.navigation.selectedItem?.moveUp : this.navigation.selectedItem?.moveDown
    if (move && this.saveChange(move)) this.navigation.moveSelection(this.navigation.widgets.items, step)
  }

  /** Takes the selected item's value out of the user's file, so that it is inherited again. */
  resetSelectedItem(): void {
    const reset =
      this.navigation.focusedList === this.navigation.widgets.items ? this.navigation.selectedItem?.reset : undefined
    const label = this.navigation.selectedItem?.label
    if (!reset) this.form.message = 'This is inherited, so there is nothing to reset.'
    else if (this.saveChange(reset)) this.navigation.reselectItem(label!)
  }

  private activateItem(item: PageItem): void {
    this.shownConflict = undefined
    if (item.subpage) {
      this.navigation.openSubpage(item.subpage)
    } else if (item.question) {
      this.navigation.focus = { kind: 'question' }
    } else if (item.takesKeys) {
      this.navigation.focus = { kind: 'recorder', recorder: new KeyRecorder(this.form.context.settings.keymap.prefix) }
    } else if (item.choices) {
      this.offerChoices(item, item.choices)
    } else if (item.set) {
      // An item with a `prompt` asks for something new, such as a copy's name, so its text starts empty.
      this.navigation.focus = { kind: 'editor', editor: new LineEditor(item.prompt ? '' : item.value) }
    }
  }

  /**
   * Opens the pop-up list of choices. No list is needed for a boolean, which is toggled, or for a single choice, which
   * is saved.
   */
  private offerChoices({ label, value = '' }: PageItem, choices: readonly string[]): void {
    const isBoolean = choices[0] === 'true'
    if (isBoolean || choices.length === 1) {
      return this.setSelectedItem(choices.find((choice) => choice !== value) ?? value)
    }
    this.navigation.focus = { kind: 'choices' }
    showChoices(this.navigation.widgets, label, choices)
    this.navigation.widgets.choices.select(Math.max(0, choices.indexOf(value)))
  }

  /** Puts a binding's keys into the editor, unsaved, with a remark below it. */
  private offerKeys({ keys, remark }: RecordedKeys): void {
    this.navigation.focus = { kind: 'editor', editor: new LineEditor(keys) }
    this.shownConflict = this.conflictOf(keys)
    this.form.message = [this.shownConflict, remark].filter(Boolean).join(' ') || 'Enter saves these keys.'
  }

  private conflictOf(keys: string): string | undefined {
    try {
      return this.navigation.selectedItem?.conflictOf?.(keys)
    } catch {
      // A bad chord is reported when the user tries to save it.
      return undefined
    }
  }

  /**
   * Saves the typed text. For a key binding that would keep the user from typing a character, it offers other keys
   * instead. Keys that one of the user's own bindings has are saved only once that has been said.
   */
  private acceptText(text: string): void {
    const conflict = this.conflictOf(text.trim())
    // `usableKeys` puts the prefix before a key that types a character, and gives a `remark` to say so.
    const offer = this.navigation.selectedItem?.takesKeys ? usableKeys(text.trim()) : undefined
    if (offer?.remark) this.offerKeys(offer)
    else if (conflict && conflict !== this.shownConflict) this.offerKeys({ keys: text.trim() })
    else this.setSelectedItem(text)
  }

  private setSelectedItem(text: string): void {
    const item = this.navigation.selectedItem!
    if (!this.saveChange((edit) => item.set!(edit, text))) return
    if (item.closesPage) this.navigation.goBack()
    else this.navigation.reselectItem(item.label)
  }

  /**
   * Changes the user's file, and returns whether it was saved. If not, the error is shown, and a typed value stays in
   * the editor. A warning that the change has caused is shown too, such as one about a key for a deleted profile.
   */
  private saveChange(change: (edit: SettingsEdit) => string | void): boolean {
    try {
      const edit = new SettingsEdit(this.form.context.userFile)
      const earlierWarnings = this.warnings
      const remark = change(edit)
      edit.save()

      this.navigation.focus = { kind: 'items' }
      this.form.message = remark ? `Saved. ${remark}` : 'Saved.'
      this.form.reload()
      const newWarning = this.warnings.find((warning) => !earlierWarnings.includes(warning))
      if (newWarning) this.form.message += ` Note: ${newWarning}`
      return true
    } catch (error) {
      this.form.message = causeOf(error)
      return false
    }
  }

  private get warnings(): string[] {
    return this.form.context.settings.diagnostics
      .filter(({ level }) => level === 'warning')
      .map(({ message }) => message)
  }
}

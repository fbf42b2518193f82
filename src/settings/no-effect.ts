/** Windows Terminal's settings that mean nothing in text. They load quietly, and `check-settings` lists them. */

const names = (text: string): RegExp =>
  new RegExp(`^(${text.trim().replaceAll('.', '\\.').replaceAll('*', '.*').split(/\s+/).join('|')})$`, 'i')

export const IDLE_GLOBALS = names(`
  compatibility.* copyFormatting experimental.* searchWebDefaultQueryUrl safeUriSchemes showTabsInTitlebar
  snapToGridOnResize warning.inputService inputServiceWarning alwaysOnTop centerOnLaunch autoHideWindow
  disableAnimations useAcrylicInTabRow showTabsFullscreen minimizeToNotificationArea alwaysShowNotificationIcon
  language defaultInputScope rendering.* debugFeatures startOnUserLogin rowsToScroll minimizeToTray alwaysShowTrayIcon
`)

export const IDLE_PROFILE_SETTINGS = names(`
  compatibility.* experimental.* rightClickContextMenu adjustIndistinguishableColors padding antialiasingMode
  cursorHeight opacity useAcrylic acrylicOpacity backgroundImage* bellSound altGrAliasing pathTranslationStyle
  dragDropDelimiter connectionType showMarksOnScrollbar scrollbarState colorTable useAtlasEngine font.builtinGlyphs font.colorGlyphs
  font.cellWidth font.cellHeight
`)

export const IDLE_THEME_SETTINGS = names('window.useMica window.experimental.*')

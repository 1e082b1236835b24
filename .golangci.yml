version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - gocritic
    - intrange
    - misspell
    - nilerr
    - revive
    - unconvert
    - unparam
    - usetesting
    - wastedassign
  settings:
    misspell:
      locale: UK
      # Names fixed by Go, gonum, the web platform and the command line's aliases.
      ignore-rules: [analyze, artifact, canceled, center, color, colors, dialog, dialogs, license, minimize, normalize, optimize, program]
  exclusions:
    presets: [std-error-handling]
    paths: [node_modules]
formatters:
  enable: [gofmt]

# Both hooks always run: pre-commit would skip a commit that only deletes a source file.
- id: autostub
  name: autostub
  description: Sync the stub files with the Go source, and fail if git lacks a new one.
  entry: autostub --tracked
  language: golang
  always_run: true
  pass_filenames: false

- id: autostub-check
  name: autostub --check
  description: Fail if a stub file is out of date, or git lacks it. Writes nothing.
  entry: autostub --check --tracked
  language: golang
  always_run: true
  pass_filenames: false

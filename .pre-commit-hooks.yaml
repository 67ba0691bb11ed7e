- id: autostub
  name: autostub
  description: Sync the stub files with the Go source.
  entry: autostub
  language: golang
  files: (\.go|(^|/)(go\.mod|go\.work|autostub\.json))$
  pass_filenames: false

- id: autostub-check
  name: autostub --check
  description: Fail if a stub file is out of date. Writes nothing.
  entry: autostub --check
  language: golang
  files: (\.go|(^|/)(go\.mod|go\.work|autostub\.json))$
  pass_filenames: false

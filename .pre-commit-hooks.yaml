- id: ecmare-audit
  name: ecmare audit
  description: Find slow, invalid and suspect regular expressions
  entry: ecmare audit --force-exclude
  language: python
  additional_dependencies: [".[audit]"]
  types_or: [python, javascript, jsx, ts, tsx, json, yaml, html]
  require_serial: true

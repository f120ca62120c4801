about: A bare scalar stays as typed, whatever YAML would make of it.
command: [printf, "%s", "{given}"]

cases:
  - { given: 007, expected: "007" }
  - { given: NO, expected: "NO" }
  - { given: 1e3, expected: "1e3" }
  - { given: 1.10, expected: "1.10" }
  - { given: 12345678901234567890123, expected: "12345678901234567890123" }
  - { given: 2024-01-02, expected: "2024-01-02" }

  - name: inside a list, only what loses nothing takes a type
    given: [7, -1.5, true, null, ~, 007, 1.10, 1e3, NO, inf, 12345678901234567890123, "7", !!str 7]
    expected: '[7, -1.5, true, null, null, "007", "1.10", "1e3", "NO", "inf", "12345678901234567890123", "7", "7"]'

  - name: a block keeps its lines
    given: |-
      one
        two
    expected: "one\n  two"

  - name: an anchor
    given: &point { x: 1, y: 2 }
    expected: '{"x": 1, "y": 2}'

  - name: a merge, under the map's own keys
    given: { w: 0, <<: *point, y: 3 }
    expected: '{"w": 0, "x": 1, "y": 3}'

title: Top-down parsing
policy:
  attempts: 5
  late: {per_day: 0.1}
grammar: |
  E -> T X
  X -> + E | ε
  T -> ( E ) | int Y
  Y -> * T | ε
questions:
  - {id: first, kind: first, points: 4}
  - {id: follow, kind: follow, points: 4}
  - {id: table, kind: ll1_table, points: 6}
  - {id: trace, kind: ll1_trace, points: 6, input: int * int}
  - id: rewrite
    kind: left_recursion
    points: 5
    grammar: |
      E -> E + T | T
      T -> id | ( E )

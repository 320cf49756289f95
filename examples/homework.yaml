id: hw3
title: Top-down parsing
due: 2031-02-14T23:59:00-08:00
policy:
  attempts: 5
  late: {per_day: 0.1, until: 2031-02-17T23:59:00-08:00}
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

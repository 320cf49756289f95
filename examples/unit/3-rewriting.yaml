id: rewriting
title: Backtracking, and how to do without it
policy: {attempts: 5}
questions:
  - id: backtrack
    kind: backtracking_trace
    points: 4
    input: id = num
    grammar: &statements |
      S -> id ( V ) | id = V | id ( )
      V -> id | num
  - id: factor
    kind: left_factoring
    points: 4
    prompt: The parser above reads `id` twice. Spare it that.
    grammar: *statements
  - id: direct
    kind: left_recursion
    points: 3
    grammar: Path -> Path / name | Path [ num ] | name
  - id: indirect
    kind: left_recursion
    points: 4
    grammar: |
      Value -> Call | name
      Call -> Value ( ) | new name
  - id: ll1
    kind: make_ll1
    points: 5
    grammar: |
      Args -> Args , Arg | Arg
      Arg -> name | name = num | num

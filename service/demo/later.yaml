hw4:
  title: A grammar of your own
  policy: {feedback: full}
  grammar:
    generate: {size: small, ideas: [ll1, vanishing_prefix]}
  questions:
    - {id: nullable, kind: nullable, points: 1}
    - {id: table, kind: ll1_table, points: 5}
    - {id: derive, kind: derivation, points: 3}
    - {id: tree, kind: parse_tree, points: 3}
hw5:
  title: Ambiguity and precedence
  hidden: true
  grammar: E -> E - E | E * E | n
  questions:
    - {id: two-trees, kind: ambiguity, points: 4}
    - {id: layers, kind: disambiguate, points: 6, precedence: [left -, left *]}

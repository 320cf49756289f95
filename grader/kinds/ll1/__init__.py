"""What the kinds about sets, LL(1) tables and their traces share.

An answer to a set or table question is a set of *entries*, each a *place* (the form whose set it
is, or a cell) and a *member* (a symbol, or a rule). Its *errors* are the entries that are in it
or in the right answer, but not in both.
"""

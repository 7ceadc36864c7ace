"""The sick call: someone cannot work, and their shift must be covered soon.

`sickness` records the absence, which leaves a `vacancy`. `contacts` lists whom to ring for it, in order, and `chains`
looks for moves where no one is free. `filling` notes each answer and books, and `relief` does so for a begun shift.
"""

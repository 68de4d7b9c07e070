"""The forms in which a value may be typed, such as a number with a unit, a list, or a block of keys.

In: a node of the file's tree, which is still text.
Out: the value as the schema holds it, with numbers in kN, m, t, s, rad; or a `Refusal` that says what is wrong.
Each form also describes itself as JSON Schema, for editors and for docs/keys.md. `base.Form` is the interface.
"""

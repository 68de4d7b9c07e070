"""How the beams and columns frame into each other, however they were typed.

In comes the model's frame. Out come the beams' spans and the columns' heights between their real supports, with their
clear lengths in m, and what meets at each joint. A member that runs over a support is cut there into parts, and members
that only continue each other are joined.
"""

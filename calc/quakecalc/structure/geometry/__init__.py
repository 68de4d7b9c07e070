"""Where everything is: nodes, members, walls and floors, with no stiffness yet."""

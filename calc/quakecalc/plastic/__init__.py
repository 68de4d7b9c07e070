"""An elastic frame with rigid-plastic hinges, solved from one event to the next. It gives numbers only.

In: a `PlasticFrame`, which is the elastic stiffness matrix with the hinges' strengths, and a pattern of lateral forces.
Out: a `Push`, which is the capacity curve with the hinge that yields or locks at each of its corners.

A hinge's plastic rotation is an imposed deformation, so one factorisation of the elastic frame serves a whole push.
The "force" of a hinge is a moment in kNm, or a bar's axial force in kN. Its "deformation" is a plastic rotation in rad,
or a bar's plastic elongation in m.

- `hinged_frame`: the frame and its response to loads and to plastic deformations.
- `pushing`: gravity, and then the push. Start here.
- `yielding`, `tableau`, `lemke`: which hinges turn between two events, and how fast.
- `states`: the whole frame at one point of a push, and its mechanism.
"""

# A concrete cantilever with three masses, by response spectrum analysis.
# The data are those of the Serbian teaching worksheet "Primer MDOF, spektralna analiza odgovora".
# It leaves the concrete uncracked, as the worksheet does, so the report warns and the drift reads "not checked".
# For design, give the section cracked: true.
# A bare number is in kN, m, t, s or rad; any number may carry its unit.
format: 1
project:
  title: Three-mass cantilever
  number: EX-1
  revision: A
  author:                       # left blank, the boxes can be filled in by hand
  checker:
damping: 5 %
materials:
  concrete: {E: 33 GPa}         # or {class: C30/37}
sections:
  column: {material: concrete, b: 30 cm, h: 100 cm}   # h lies in the direction of sway
storeys:                        # from the bottom
  - {height: 4, mass: 40}
  - {height: 3, mass: 40}
  - {height: 3, mass: 30}
structure: {type: cantilever, section: column}
seismic:
  agR: 0.1 g                    # from the hazard map, for 475 years
  importance: II
  ground: C
  spectrum_type: 1
  q: 1.5
regularity: {plan: true, elevation: true}   # the engineer's own judgement, printed as declared
rsa: {combination: srss}        # the default is cqc
checks: {non_structural: brittle}

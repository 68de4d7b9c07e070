# A three-storey building under a set of seven artificial records, beside its spectrum analysis.
# The report warns that its records are artificial, as it does for every such set.
format: 1
project: {title: Three storeys under seven artificial records, author: "", checker: ""}
storeys:  # from the bottom, in m and t
  - {height: 3.5, mass: 120}
  - {height: 3.0, mass: 120}
  - {height: 3.0, mass: 90}
structure: {type: shear, stiffness: [140000, 120000, 90000]}  # of each storey, kN/m
seismic: {agR: 0.2 g, importance: II, ground: B, spectrum_type: 1, q: 3}
regularity: {plan: true, elevation: true}
record_sets:
  # The same seed gives the same records. For your own, name them under `records` and write x: [first, second, ...].
  matched: {artificial: 7, seed: 1, scale: code}  # code is the least common factor that meets 3.2.3.1.2
time_history:
  design: {set: matched}  # the mean of seven or more, else the worst; elastic, so not reduced by q

# A three-storey frame given by its flexibility matrix, under a force pulse.
# The data are those of the Croatian teaching example "Ogledni primjer"; its storey heights are not known.
format: 1
project: {title: Three-storey frame under a force pulse, number: EX-2, revision: A}
damping: 2 %
storeys:
  # The example rounds this mass to 49.3 t, so its periods are 0.04 % shorter than ours.
  - {height: 3, loads: {permanent: 9 kN/m2, imposed: 4 kN/m2, psi_e: 0.5, area: 44 m2}, repeat: 3}
structure:
  type: matrix
  flexibility:                  # m/kN, from another program
    - [2.134e-5, 2.429e-5, 2.497e-5]
    - [2.429e-5, 4.199e-5, 4.700e-5]
    - [2.497e-5, 4.700e-5, 7.257e-5]
time_history:
  pulse:
    force: {x: [50, 60, 75]}    # kN on each floor, times the function
    function: [[0, 1], [0.5, 0], [1, 1], [2, 0]]
    duration: 3
    # The example's step is long for the second mode, and the report warns of it.
    dt: 0.02                    # leave it out to have a step chosen that finds the peaks within 1 %
    step_table: true

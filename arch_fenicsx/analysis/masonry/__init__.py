"""The limit analysis of an arch that takes no tension.

By the static theorem, the arch stands if any state in equilibrium keeps within the limits of every joint.
`states.py` has those states, `programme.py` looks among them, and `mechanism.py` reads its dual solution.
`questions.py` asks what an assessor wants to know, `crossing.py` places a `vehicle.py`, and `assessment.py`
fills the records, which `commands.py` adds to those of `solve` and `envelope`. `traffic_work.py` shares the
work of a mechanism among the axles, and `friction.py` finds what would stop a joint from sliding.
"""

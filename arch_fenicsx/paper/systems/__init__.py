"""Any first-order system, from the equations that a user writes: a third way to pose a frame."""

"""How sure a frequency curve is: its draws, its limits, and the risks that follow."""

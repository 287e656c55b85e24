"""What an analysis found, as stored in `results.json`.

Discharges are in the record's unit, unrounded. A chance is a fraction from 0 to 1, and yearly unless
its name says otherwise. A return period of None is longer than the curve can reach.
"""

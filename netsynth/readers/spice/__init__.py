"""SPICE as ngspice, LTspice, PSpice, KiCad and component vendors write it."""

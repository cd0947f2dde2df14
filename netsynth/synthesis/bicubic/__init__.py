"""Five-element realizations of bicubic impedances, lemma by lemma.

K. Wang and M. Z. Q. Chen, "Passive mechanical realizations of bicubic impedances with no more than
five elements for inerter-based control design", J. Franklin Inst. 358(10), 2021, 5353-5385.
"""

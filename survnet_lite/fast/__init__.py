"""The fast method (notebooks/labs/beyond_the_paper.ipynb). It is exact, like the paper's three.

The oracle:   plan -> tables -> elimination
The master:   scout -> pool -> inequalities -> covering -> cutset -> penalty
"""

"""The fast method (notebooks/labs/beyond_the_paper.ipynb). It is exact, like the paper's three.

The oracle:   plan -> tables -> elimination; rerouting where the tables would be too large
The master:   scout -> pool -> inequalities -> covering -> cutset -> penalty
"""

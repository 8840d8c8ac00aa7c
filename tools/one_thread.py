"""Give HiGHS one thread in this process. Its idle threads spin, which slows the other tests.

HiGHS keeps the number of threads of its first run. conftest.py imports this file in each worker,
and has each notebook's kernel run it as it starts.
"""


def _start_highs() -> None:
    import highspy  # in here, so that a notebook inherits no import that it forgot

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.run()


_start_highs()

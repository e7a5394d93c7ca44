"""The history that is hidden in a status comment."""

from authfix_bot.bot.comments.bug_history import BugHistory, MendedMethod
from authfix_bot.bot.comments.rerun_options import RerunOptions

PACKED_BY_A_RELEASE = (
    "eJxdjrEOgzAMRH8FeS1CYkXq0P4GQlUgFxJEQ+UkZUD8e52wdbN9d+98kPJhB0NT19PS0lATJx9kkylEgJ2fqTvkuiKfSSWdXW9E"
    "u0mKHs1INVnnY5FdCAl8V9kzJ6eVnyCuJ6qRHUxDZ856XRovrMgZWtNHRVuIi/oq+us4BaidMbLePHaRGQumWEA93bY1I65s13YV"
    "mDemQVImcbTgV5QH5Mf2/AHLpU4l"
)


def test_a_history_that_a_release_wrote_is_read_in_full():
    history = BugHistory.unpacked(PACKED_BY_A_RELEASE)
    assert (history.answered, history.further_tries) == (("j1",), 1)
    assert history.steering == RerunOptions(("aud",), "A.b", ("issuer=a",), "Be brief.")
    assert history.mended == (MendedMethod(rule="aud", path="A.java", method="A.b"),)
    assert (history.diff, history.rejected) == ("+new", (("+old", "A.java:1: error"),))

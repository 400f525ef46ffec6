"""What a command that GL must refuse raises in the model."""

from collections.abc import Sequence


class GLError(Exception):
    """The command raises one of `codes`, and changes nothing (GL 2.1 2.5).

    NO_ERROR among them makes the error optional. `disputed` outcomes get a warning instead of
    a failure, for the given reason.
    """

    def __init__(
        self, rule: str, *codes: int, disputed: Sequence[int] = (), reason: str = ""
    ) -> None:
        self.rule, self.codes, self.disputed, self.reason = rule, codes, disputed, reason

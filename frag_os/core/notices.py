"""Warnings travel with the results that they qualify."""

from dataclasses import dataclass

from frag_os.core.plain import Plain
from frag_os.core.text import printable


@dataclass(frozen=True)
class Notice(Plain, tag="Notice"):
    """A warning whose `code` is for programs, and whose `message` says what is doubtful and what to do."""

    code: str
    message: str

    def about(self, subject: str) -> "Notice":
        """Return the notice with the name of its subject in front of its message."""
        return Notice(self.code, f"{subject}: {self.message}")

    def __str__(self) -> str:
        return printable(self.message)

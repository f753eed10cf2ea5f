"""One way for results to print, as text and in Jupyter."""

from abc import ABC, abstractmethod
from html import escape


class Displayable(ABC):
    """A result that shows itself as a title, labelled values and notes."""

    notes: tuple[str, ...]

    @abstractmethod
    def _summary(self) -> tuple[str, dict[str, str]]:
        """Return the title and the labelled values."""

    def __repr__(self) -> str:
        title, values = self._summary()
        width = max(map(len, values))
        lines = [f"  {name:<{width}}  {value}" for name, value in values.items()]
        return "\n".join([title, *lines, *(f"  Note: {note}" for note in self.notes)])

    def _repr_html_(self) -> str:
        title, values = self._summary()
        rows = "".join(f"<tr><th>{escape(k)}</th><td>{escape(v)}</td></tr>" for k, v in values.items())
        notes = "".join(f"<p><em>Note:</em> {escape(note)}</p>" for note in self.notes)
        return f"<div><p><strong>{escape(title)}</strong></p><table>{rows}</table>{notes}</div>"

"""One page with all the papers' figures, as the notebooks drew them."""

import base64

from laplace_lib._saving import file_name
from laplace_lib.command.html import alt_text

from .exhibits import ON_FIGURES, Exhibit, Paper, section_of

OPENING = f"""# The papers' figures

<!-- Written by make refresh from the executed notebooks. -->

{ON_FIGURES} They have not been compared with the printed images. Each leads to its place in a notebook."""


def image_of(paper: Paper, exhibit: Exhibit) -> bytes:
    """Return the PNG of the figure that bears the exhibit's name."""
    for cell in section_of(paper.notebook, exhibit):
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}) and alt_text(output).startswith(f"{exhibit.name}. "):
                return base64.b64decode(output.data["image/png"])
    raise ValueError(f"{paper.file} has no {exhibit.name} under its heading.")


def files(papers: list[Paper]) -> dict[str, bytes]:
    """Return the page and its images, by their paths in the project."""
    images = {}
    parts = [OPENING]
    for paper in papers:
        figures = [each for each in paper.exhibits if each.kind == "figure"]
        if figures:
            parts.append(f"## {paper.number}. {paper.authors}")
        for figure in figures:
            path = f"figures/{paper.number:02}_{file_name(figure.name)}.png"
            images[f"docs/{path}"] = image_of(paper, figure)
            link = f"../notebooks/{paper.file}{figure.anchor}"
            parts.append(f"[**{figure.name}**]({link}): {figure.holds}. {figure.finding}")
            parts.append(f"[![{figure.name}: {figure.holds}]({path})]({link})")
    return images | {"docs/figures.md": ("\n\n".join(parts) + "\n").encode()}

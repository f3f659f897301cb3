"""LaTeX as MathML Core, which is all of MathML that Chromium has."""

import re

from math_core import LatexError, LatexToMathML

from explorer.support.inputs import InputError

_CONVERTER = LatexToMathML(fancy_error=False, macros={"mbox": r"\text{#1}"})
_RESPELLINGS = {
    r"(?<!\\)%": r"\\%",  # In a lesson it is a percentage, and hides no comment.
    r"\\%(?= )": r"\\%{}",  # The converter would drop the space.
    r"\\newline\b": r"\\\\",
    r"\\(begin|end)\{split\}": r"\\\1{aligned}",
}
_ENVIRONMENT = re.compile(r"\\begin\{([\w*]+)\}.*?\\end\{\1\}", re.DOTALL)
_BAR = '<mo stretchy="true">\u0332</mo>'  # Few fonts stretch it, so the style sheet draws it.
_GAP = re.compile(r"\\q?quad\b")


def _converted(latex: str, is_displayed: bool) -> str:
    outside = _ENVIRONMENT.sub("", latex)
    if "\\\\" in outside:  # Only an environment has lines.
        lines = "aligned" if re.search(r"(?<!\\)&", outside) else "gathered"
        latex = f"\\begin{{{lines}}}{latex}\\end{{{lines}}}"
    converted = _CONVERTER.convert_with_local_state(latex, displaystyle=is_displayed)
    return converted.replace(_BAR, '<mspace class="rule"></mspace>')


def _parts(latex: str) -> list[str]:
    """Formulas that stand side by side, so that a narrow column can put them on several lines."""
    if "\\\\" not in latex:
        try:
            return [_converted(part, True) for part in _GAP.split(latex) if part.strip()]
        except LatexError:  # The gap is inside a bracket.
            pass
    return [_converted(latex, True)]


def mathml(formula: str, is_displayed: bool) -> str:
    latex = formula.strip()
    for pattern, replacement in _RESPELLINGS.items():
        latex = re.sub(pattern, replacement, latex)
    try:
        if is_displayed:
            return f'<span class="displayed">{"".join(_parts(latex))}</span>'
        return _converted(latex, False)
    except LatexError as error:
        start, cause = formula.strip()[:60], str(error).partition(": ")[2]
        raise InputError(f"the formula ${start}$ is not understood. {cause}") from None

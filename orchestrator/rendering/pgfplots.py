"""Charts as pgfplots code, to `\\input` into a paper so that they take its fonts."""

from collections.abc import Iterator

from orchestrator.rendering.chart import Axis, Chart, Floats, Line, Panel
from orchestrator.rendering.escaping import latex

_MARKS = {"circle": "*", "square": "square*", "diamond": "diamond*", "pentagon": "pentagon*"}
_LINE_WIDTH = 0.9
_LONGEST_BESIDE = 14  # a legend with longer labels goes below the axes


def pgfplots(chart: Chart) -> Iterator[str]:
    """Each panel is a picture of its own, so that a page may break between them."""
    yield "% Needs \\usepackage{pgfplots} and \\pgfplotsset{compat=1.16} or later.\n"
    for panel in chart.panels:
        yield from (f"{line}\n" for line in _panel(panel))


def _panel(panel: Panel) -> Iterator[str]:
    yield r"\par\medskip\noindent\begin{tikzpicture}"
    for color in dict.fromkeys(line.style.color[1:] for line in panel.lines):
        yield rf"\definecolor{{orch{color}}}{{HTML}}{{{color}}}"
    yield r"\begin{axis}["
    yield r"  width=0.72\linewidth, height=0.56\linewidth, grid=major, grid style={black!10},"
    yield f"  title={{{latex(panel.title)}}},"
    yield f"  {_axis('x', panel.x)},"
    yield f"  {_axis('y', panel.y)},"
    yield r"  legend cell align=left, legend style={draw=none, font=\footnotesize},"
    if all(len(line.label) <= _LONGEST_BESIDE for line in panel.lines):
        yield "  legend pos=outer north east,"
    else:
        yield "  legend style={at={(0,0)}, anchor=north west, yshift=-3.2em},"
    yield "]"
    for line in panel.lines:
        yield from _line(line)
    yield r"\end{axis}"
    yield r"\end{tikzpicture}"


def _axis(name: str, axis: Axis) -> str:
    options = [f"{name}label={{{latex(axis.label)}}}"]
    if axis.limits:
        options += [f"{name}min={axis.limits[0]:.7g}", f"{name}max={axis.limits[1]:.7g}"]
    return ", ".join(options + ([f"{name}mode=log"] if axis.log else []))


def _line(line: Line) -> Iterator[str]:
    if not len(line.x):
        return
    style, color = line.style, f"orch{line.style.color[1:]}"
    if line.shape == "area":
        options = f"const plot, draw=none, fill={color}, area legend"
        yield rf"\addplot[{options}] {_coordinates(line.x, line.y)} \closedcycle;"
    else:
        lengths = (f"{('on', 'off')[i % 2]} {_LINE_WIDTH * d:.2f}pt" for i, d in enumerate(style.dashes))
        dashes = f"dash pattern={' '.join(lengths)}" if style.dashes else "solid"
        stroke = f"color={color}, line width={_LINE_WIDTH}pt, {dashes}"
        turn = ", rotate=180" if style.marker == "down" else ""
        fill = color if style.filled else "white"
        mark = (
            f"mark={_MARKS.get(style.marker, 'triangle*')}, mark options={{solid, thin, fill={fill}{turn}}}"
        )
        steps = ", const plot" if line.shape == "steps" else ""
        yield rf"\addplot[{stroke}{steps}, forget plot] {_coordinates(line.x, line.y)};"
        yield rf"\addplot[color={color}, only marks, {mark}, forget plot] {_coordinates(*line.marks)};"
        yield rf"\addlegendimage{{{stroke}, {mark}}}"
    yield rf"\addlegendentry{{{latex(line.label)}}}"


def _coordinates(x: Floats, y: Floats) -> str:
    pairs = [f"({a:.7g},{b:.7g})" for a, b in zip(x, y, strict=True)]
    rows = (" ".join(pairs[begin : begin + 5]) for begin in range(0, len(pairs), 5))
    return "coordinates {\n  " + "\n  ".join(rows) + "\n}"

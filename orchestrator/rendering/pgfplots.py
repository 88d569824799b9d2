"""Charts as pgfplots code, to `\\input` into a paper so that they take its fonts."""

from collections.abc import Iterator
from typing import Literal

from orchestrator.rendering.chart import Axis, Chart, Floats, Line, Panel
from orchestrator.rendering.escaping import latex, latex_key
from orchestrator.rendering.table import Caption

_MARKS = {"circle": "*", "square": "square*", "diamond": "diamond*", "pentagon": "pentagon*"}
_LINE_WIDTH = 0.9
_ARTICLE = 4.8  # inches across the narrowest text that the default width is meant for


def pgfplots(chart: Chart, caption: Caption | None = None) -> Iterator[str]:
    """Each panel is a picture of its own, and so is the legend below them. A caption makes it a float."""
    yield "% Needs \\usepackage{pgfplots} and \\pgfplotsset{compat=1.16} or later.\n"
    yield "\\begin{figure}[htbp]\\centering\n" if caption else "\\begin{center}\n"
    for color in dict.fromkeys(line.style.color[1:] for panel in chart.panels for line in panel.lines):
        yield f"\\definecolor{{orch{color}}}{{HTML}}{{{color}}}%\n"
    for place, panel in enumerate(chart.panels, start=1):
        yield "\n".join(_panel(panel, chart))
        yield "\\hfill\n" if place % chart.columns and place < len(chart.panels) else "\\par\\smallskip\n"
    yield from (f"{line}\n" for line in _legend(chart))
    if caption:
        label = f"\\label{{fig:{latex_key(caption.key)}}}" * bool(caption.key)
        yield f"\\caption{{{latex(caption.text)}}}{label}\n"
    yield "\\end{figure}\n" if caption else "\\end{center}\n"


def _panel(panel: Panel, chart: Chart) -> Iterator[str]:
    def length(share: float) -> str:
        share /= chart.columns
        return f"{share * chart.width:.3f}in" if chart.width else f"{share:.3f}\\linewidth"

    # pgfplots keeps 45 pt of the width for labels, which the names of rows outgrow.
    names = max(map(len, (panel.y.ticks or {}).values()), default=0)
    width = f"\\dimexpr{length(0.97)}-{max(0, 4.2 * names - 35):.0f}pt\\relax"
    height = (
        f"{50 + 14 * len(panel.y.ticks)}pt" if panel.y.ticks else length(0.62 if chart.columns == 1 else 0.85)
    )
    yield r"\begin{tikzpicture}[baseline]"
    yield r"\begin{axis}["
    yield rf"  width={width}, height={height}, grid=major, grid style={{black!10}}, font=\footnotesize,"
    yield f"  title={{{latex(panel.title)}}}, title style={{align=center, text width={width}-45pt}},"
    yield f"  {_axis('x', panel)},"
    yield f"  {_axis('y', panel)},"
    yield "]"
    for line in panel.lines:
        yield from _line(line)
    for axis, at in panel.guides:
        # A point of a plot stretches the axis to hold the guide.
        if drawn := next((line for line in panel.lines if len(line.x)), None):
            point = f"({at:.7g},{drawn.y[0]:.7g})" if axis == "x" else f"({drawn.x[0]:.7g},{at:.7g})"
            turn = "|-" if axis == "x" else "-|"
            ends = (f"({{axis cs:{point[1:-1]}}} {turn} {{rel axis cs:{end},{end}}})" for end in (0, 1))
            yield rf"\addplot[draw=none] coordinates {{{point}}};"
            yield rf"\draw[black!60, thin] {' -- '.join(ends)};"
    yield r"\end{axis}"
    yield r"\end{tikzpicture}"


def _axis(name: Literal["x", "y"], panel: Panel) -> str:
    axis: Axis = getattr(panel, name)
    options = [f"{name}label={{{latex(axis.label)}}}", *[f"{name}mode=log"] * axis.log]
    if axis.limits:
        options += [f"{name}min={min(axis.limits):.7g}", f"{name}max={max(axis.limits):.7g}"]
        options += [f"{name} dir=reverse"] * bool(axis.limits[0] > axis.limits[1])
    if ticks := panel.ticks(name):
        options.append(f"{name}tick={{{','.join(f'{at:.7g}' for at in ticks)}}}")
        options.append(f"{name}ticklabels={{{','.join(f'{{{latex(text)}}}' for text in ticks.values())}}}")
    return ", ".join(options)


def _legend(chart: Chart) -> Iterator[str]:
    if not (lines := chart.legend):
        return
    entry = 0.55 + 0.06 * max(len(line.label) for line in lines)
    yield from (rf"{{\footnotesize\itshape {latex(remark)}\par}}" for remark in chart.remarks)
    yield r"\begin{tikzpicture}"
    yield r"\begin{axis}[hide axis, scale only axis, width=1pt, height=1pt, xmin=0, xmax=1, ymin=0, ymax=1,"
    yield f"  legend columns={max(1, int((chart.width or _ARTICLE) / entry))}, legend cell align=left,"
    yield r"  legend style={draw=none, font=\footnotesize, column sep=0.5ex}]"
    for line in lines:
        look = f"{_fill(line)}, area legend" if line.shape == "area" else f"{_stroke(line)}, {_mark(line)}"
        yield rf"\addlegendimage{{{look}{', only marks' * (not line.strokes)}}}"
        yield rf"\addlegendentry{{{latex(line.label)}}}"
    yield r"\end{axis}"
    yield r"\end{tikzpicture}"


def _line(line: Line) -> Iterator[str]:
    if not len(line.x):
        return
    if line.shape == "area":
        yield rf"\addplot[const plot, {_fill(line)}] {_coordinates(line.x, line.y)} \closedcycle;"
        return
    steps = ", const plot" if line.shape == "steps" else ""
    yield from (rf"\addplot[{_stroke(line)}{steps}] {_coordinates(*stroke)};" for stroke in line.strokes)
    yield rf"\addplot[color={_color(line)}, only marks, {_mark(line)}] {_coordinates(*line.marked)};"


def _color(line: Line) -> str:
    return f"orch{line.style.color[1:]}"


def _fill(line: Line) -> str:
    return f"draw=none, fill={_color(line)}"


def _stroke(line: Line) -> str:
    pattern = () if line.shape == "points" else line.style.dashes
    lengths = (f"{('on', 'off')[i % 2]} {_LINE_WIDTH * d:.2f}pt" for i, d in enumerate(pattern))
    dashes = f"dash pattern={' '.join(lengths)}" if pattern else "solid"
    return f"color={_color(line)}, line width={_LINE_WIDTH}pt, {dashes}"


def _mark(line: Line) -> str:
    style = line.style
    look = f"solid, thin, fill={_color(line) if style.filled else 'white'}" + ", rotate=180" * (
        style.marker == "down"
    )
    return f"mark={_MARKS.get(style.marker, 'triangle*')}, mark options={{{look}}}"


def _coordinates(x: Floats, y: Floats) -> str:
    pairs = [f"({a:.7g},{b:.7g})" for a, b in zip(x, y, strict=True)]
    rows = (" ".join(pairs[begin : begin + 5]) for begin in range(0, len(pairs), 5))
    return "coordinates {\n  " + "\n  ".join(rows) + "\n}"

// The figures that a study names, above the rest of its report. This follows sweep.js.

const isOfInputs = (name) => ["trace", "workload", "input"].includes(name);
// Flags can replace a study's inputs and pin its other axes, and an axis that is gone is -1.
const figureAxis = (name) => axes.findIndex((other) => other === name || (isOfInputs(other) && isOfInputs(name)));
const levelsAmong = (shown, axis) =>
    levelsOf(axis).filter((label) => axis < 0 || shown.some((group) => group.labels[axis] === label));
const isAt = (axis, label) => (group) => axis < 0 || group.labels[axis] === label;

/** The groups of each of a figure's charts, by what the chart's title adds to the figure's name. */
function chartsOf(figure) {
  const wanted = Object.entries(figure.levels).map(([name, labels]) => [figureAxis(name), labels])
      .filter(([axis, labels]) => axis >= 0 && labels.some((label) => levelsOf(axis).includes(label)));
  const drawn = [figureAxis(figure.axis), figureAxis(figure.series)];
  const charts = new Map();
  for (const group of groups.filter(({labels}) => wanted.every(([axis, some]) => some.includes(labels[axis])))) {
    const title = describe(group, (axis) => !drawn.includes(axis));
    charts.set(title, [...charts.get(title) ?? [], group]);
  }
  return charts;
}

const styled = (set, index) => ({borderColor: colour(index), backgroundColor: colour(index), spanGaps: true, ...set});
const largest = (values) => Math.max(0, ...values) || 1;

function chartOverAxis(figure, shown) {
  const [axis, series] = [figureAxis(figure.axis), figureAxis(figure.series)];
  const xs = levelsAmong(shown, axis);
  const at = (x, level) => shown.filter(isAt(axis, x)).find(isAt(series, level));
  const isRatio = series >= 0 && levelsOf(series).includes(figure.baseline);
  const isScaled = figure.scale === "of-largest";
  const lines = figure.metrics.flatMap((metric) => levelsAmong(shown, series).map((level) => {
    const baseOf = (x) => isRatio ? meanOf(at(x, figure.baseline), metric)
        : isScaled ? largest(shown.map((group) => meanOf(group, metric))) : 1;
    const over = (figureOf) => xs.map((x) => {
      const value = figureOf(at(x, level), metric);
      return value === null || !baseOf(x) ? null : value / baseOf(x);
    });
    return {label: series < 0 ? nameOf(metric) : shortLabel(series, level), data: over(meanOf), margins: over(marginOf)};
  })).filter((line) => line.data.some((value) => value !== null));
  const path = isRatio || isScaled ? "" : figure.metrics[0];
  const title = [figure.metrics.length > 1 ? [] : nameOf(figure.metrics[0]),
                 isRatio ? "relative to " + figure.baseline : isScaled ? "relative to the largest" : []].flat().join(", ");
  return {
    type: xs.length > 1 && isNumeric(axis) ? "line" : "bar",
    data: {labels: xs.map((x) => shortLabel(axis, x)), datasets: lines.map(styled)},
    options: {
      interaction: {mode: "index", intersect: false},
      scales: {x: {title: {display: axis >= 0, text: axes[axis]}, offset: true, grid: {display: false}},
               y: axisOf(path, title, {grace: "5%"})},
      plugins: {tooltip: {callbacks: {label: (item) => `${item.dataset.label} ${spell(path, item.raw)}`}}}},
    plugins: [errorBars]};
}

function chartOfLists(figure, shown) {
  const series = figureAxis(figure.series);
  const [metric] = figure.metrics;
  const listOf = (group, path) => group.lists[path] ?? [];
  const lines = shown.map((group) => {
    let values = listOf(group, metric);
    let sum = 0;
    if (figure.scale === "cumulative") values = values.map((value) => sum += value);
    const base = figure.scale === "plain" ? 1
        : largest(figure.scale === "cumulative" ? values : shown.flatMap((other) => listOf(other, metric)));
    return {label: series < 0 ? nameOf(metric) : shortLabel(series, group.labels[series]),
            showLine: true, pointRadius: values.length > 1 ? 0 : 4, borderWidth: 2, stepped: figure.scale === "cumulative",
            data: listOf(group, figure.against).map((x, index) => ({x, y: values[index] / base}))};
  });
  return {
    type: "scatter", data: {datasets: lines.map(styled)},
    options: {scales: {
      x: axisOf(figure.against, figure.against),
      y: figure.scale === "plain" ? axisOf(metric, metric) : axisOf("share", `${metric}, ${figure.scale}`)}}};
}

const figureGrid = element("div", {className: "grid figures"});
if (data.figures.length > 0) main.insertBefore(figureGrid, grid);
data.figures.forEach((figure, number) => [...chartsOf(figure)].forEach(([title, shown], index) => {
  const section = card(figureGrid, figure.name + (title && ` (${title})`));
  new Chart(canvasIn(section, `figure${number}-${index}`), (figure.against ? chartOfLists : chartOverAxis)(figure, shown));
}));

"use strict";
// The report of a sweep. Each of `data.groups` is the points that differ in their seed only.

const {about, axes, groups} = data;
const columnOf = new Map(data.columns.map((path, index) => [path, index]));
const meanOf = (group, path) => group?.means[columnOf.get(path)] ?? null;
const marginOf = (group, path) => group?.margins[columnOf.get(path)] ?? null;
const levelsOf = (axis) => axis < 0 ? [""] : [...new Set(groups.map((group) => group.labels[axis]))];

const names = new Map([
  ["host.mb_per_s", "throughput"], ["latency.mean_us", "mean latency"],
  ["latency.p99_us", "99th percentile"], ["energy.total_uj", "energy"], ["flash.erases", "erases"],
  ["dram.bytes", "DRAM"], ["ftl.write_amplification", "write amplification"],
  ["buffer.hit_ratio", "buffer hit ratio"]]);
const nameOf = (path) => names.get(path) ?? path;
const metrics = [...new Set([...names.keys(), ...data.columns.filter((path) =>
    path !== "schema" && groups.some((group) => meanOf(group, path) !== null))])];
const breakdowns = [
  ["flash programs by cause", /^flash\.by_cause\.(\w+)\.programs$/],
  ["flash reads by cause", /^flash\.by_cause\.(\w+)\.reads$/],
  ["merges by kind", /^ftl\.merge_cost\.(\w+)\.merges$/],
  ["merge time by kind", /^ftl\.merge_cost\.(\w+)\.time_us$/],
  ["parts of the mean latency", /^latency\.breakdown\.(?!behind)(\w+)$/],
  ["energy by component", /^energy\.by_component\.(\w+)$/],
].map(([title, pattern]) => ({title, pattern, paths: metrics.filter((path) =>
    pattern.test(path) && groups.some((group) => meanOf(group, path) > 0))}))
    .filter((breakdown) => breakdown.paths.length > 0);

/** A trace goes by its file's name, if that tells it from the others. */
function shortLabel(axis, label) {
  const last = (text) => text.slice(text.lastIndexOf("/") + 1);
  const isPath = ["trace", "input", "platform"].includes(axes[axis]);
  return isPath && levelsOf(axis).filter((other) => last(other) === last(label)).length === 1 ? last(label) : label;
}

const axisNamed = (name, otherwise) => axes.includes(name) ? axes.indexOf(name) : otherwise;
const isNumeric = (axis) => levelsOf(axis).every((label) => /^[\d.]/.test(label));
// A drive that refused requests did less work than the others, so it cannot be compared with them.
const isReadOnly = (group) => meanOf(group, "host.refused") > 0;
/** Timestamps give every point the same throughput, but for the last request's latency. */
function differs(path) {
  const values = groups.map((group) => meanOf(group, path));
  const inputAxis = axes.findIndex((name) => ["trace", "workload", "input"].includes(name));
  return levelsOf(inputAxis).some((input) => {
    const own = values.filter((_, index) => inputAxis < 0 || groups[index].labels[inputAxis] === input);
    return Math.max(...own) > 1.02 * Math.min(...own);
  });
}
const view = {
  metric: metrics.includes(about.metric) ? about.metric : [...names.keys()].find(differs) ?? metrics[0],
  axis: axisNamed(about.axis, Math.max(axes.findIndex((_, axis) => isNumeric(axis)), Math.min(0, axes.length - 1))),
  baseline: about.baseline ?? null, scale: "linear", held: axes.map((_, axis) => levelsOf(axis)[0]),
  breakdown: 0, paretoX: "latency.mean_us", paretoY: "energy.total_uj", paretoAll: false,
  sortBy: null, ascending: true,
};
view.series = axisNamed(about.series, axes.findIndex((_, axis) => axis !== view.axis));

const isHeld = (axis) => axis !== view.axis && axis !== view.series;
const inView = () => groups.filter((group) =>
    group.labels.every((label, axis) => !isHeld(axis) || label === view.held[axis]));
const groupAt = (shown, x, series) => shown.find((group) =>
    (view.axis < 0 || group.labels[view.axis] === x) && (view.series < 0 || group.labels[view.series] === series));

/** `options` are pairs of a value and its text. */
function control(id, title, options, value, choose) {
  const select = element("select", {id}, ...options.map(([, text]) => element("option", {}, text)));
  select.selectedIndex = options.findIndex(([option]) => option === value);
  select.addEventListener("change", () => {
    choose(options[select.selectedIndex][0]);
    draw();
    document.getElementById(id).focus();
  });
  return element("label", {}, title, select);
}
const viewControl = (id, title, options) => control(id, title, options, view[id], (value) => view[id] = value);
const levelOptions = (axis) => levelsOf(axis).map((label) => [label, shortLabel(axis, label)]);

function panel(title, id, className) {
  const section = card(grid, title, className);
  const controls = section.appendChild(element("div", {className: "controls"}));
  const canvas = canvasIn(section, id);
  return (inputs, chart) => {
    controls.replaceChildren(...inputs);
    Chart.getChart(canvas)?.destroy();
    new Chart(canvas, chart);
  };
}

const errorBars = {id: "errorBars", afterDatasetsDraw(chart) {
  chart.data.datasets.forEach((set, number) => chart.isDatasetVisible(number) &&
      chart.getDatasetMeta(number).data.forEach((mark, index) => {
        if (!set.margins[index]) return;
        const [low, high] = [-1, 1].map((side) => chart.scales.y.getPixelForValue(set.data[index] + side * set.margins[index]));
        chart.ctx.fillStyle = "#1c2530";
        chart.ctx.fillRect(mark.x - 0.5, high, 1, low - high);
        for (const end of [low, high]) chart.ctx.fillRect(mark.x - 3, end, 6, 1);
      }));
}};

function drawComparison() {
  const shown = inView();
  const xs = levelsOf(view.axis);
  const isRatio = view.baseline !== null;
  const datasets = levelsOf(view.series).map((series, index) => {
    const over = (figureOf) => xs.map((x) => {
      const figure = figureOf(groupAt(shown, x, series), view.metric);
      const base = !isRatio ? 1 : meanOf(view.series < 0 ? groupAt(shown, view.baseline) : groupAt(shown, x, view.baseline), view.metric);
      return figure === null || !base ? null : figure / base;
    });
    return {label: shortLabel(view.series, series), data: over(meanOf), margins: over(marginOf),
            borderColor: colour(index), backgroundColor: colour(index), pointRadius: 4, spanGaps: true};
  });
  const path = isRatio ? "" : view.metric;
  const axisOptions = axes.map((name, axis) => [axis, name]);
  showComparison([
    viewControl("metric", "metric", metrics.map((metric) => [metric, nameOf(metric)])),
    control("axis", "axis", axisOptions, view.axis, (axis) => {
      if (axis === view.series) view.series = view.axis;
      view.axis = axis;
    }),
    viewControl("series", "series", [[-1, "none"], ...axisOptions.filter(([axis]) => axis !== view.axis)]),
    ...axes.flatMap((name, axis) => !isHeld(axis) ? []
        : control("held" + axis, name, levelOptions(axis), view.held[axis], (label) => view.held[axis] = label)),
    viewControl("baseline", "relative to", [[null, "nothing"], ...levelOptions(view.series < 0 ? view.axis : view.series)]),
    viewControl("scale", "scale", [["linear", "linear"], ["logarithmic", "logarithmic"]]),
  ], {
    type: xs.length > 1 && isNumeric(view.axis) ? "line" : "bar",
    data: {labels: xs.map((x) => shortLabel(view.axis, x)), datasets},
    options: {
      interaction: {mode: "index", intersect: false},
      scales: {x: {title: {display: true, text: axes[view.axis]}, offset: true, grid: {display: false}},
               y: axisOf(path, nameOf(view.metric) + (isRatio ? ", relative to " + view.baseline : ""), {type: view.scale, grace: "5%"})},
      plugins: {legend: {display: view.series >= 0},
                tooltip: {callbacks: {label: (item) => `${item.dataset.label} ${spell(path, item.raw)}`}}}},
    plugins: [errorBars]});
}

const describe = (group, isNamed) =>
    group.labels.flatMap((label, axis) => isNamed(axis) ? shortLabel(axis, label) : []).join(", ");

function drawBreakdown() {
  const {pattern, paths} = breakdowns[view.breakdown];
  const xs = levelsOf(view.axis);
  if (!xs.includes(view.at)) view.at = xs[0];
  const shown = inView().filter((group) => view.series < 0 || group.labels[view.axis] === view.at);
  showBreakdown([
    viewControl("breakdown", "of", breakdowns.map(({title}, index) => [index, title])),
    ...(view.series < 0 ? [] : [viewControl("at", axes[view.axis], levelOptions(view.axis))]),
  ], {
    type: "bar",
    data: {labels: shown.map((group) => describe(group, (axis) => axis === (view.series < 0 ? view.axis : view.series))),
           datasets: paths.map((path, index) => ({label: spaced(path.match(pattern)[1]), backgroundColor: colour(index),
                                                  data: shown.map((group) => meanOf(group, path))}))},
    options: {indexAxis: "y", scales: {x: axisOf(paths[0], "", {stacked: true}), y: {stacked: true}}}});
}

function drawPareto() {
  const cost = (path, value) => path === "host.mb_per_s" ? -value : value;
  const points = (view.paretoAll ? groups : inView()).map((group) =>
      ({x: meanOf(group, view.paretoX), y: meanOf(group, view.paretoY), group}));
  const front = [];
  for (const point of points.filter(({group}) => !isReadOnly(group)).sort((a, b) => cost(view.paretoX, a.x - b.x) || cost(view.paretoY, a.y - b.y))) {
    const last = front.at(-1);
    if (!last || cost(view.paretoY, point.y - last.y) < 0 || (point.x === last.x && point.y === last.y)) front.push(point);
  }
  const goals = [...names].slice(0, 6);
  showPareto([
    viewControl("paretoX", "across", goals), viewControl("paretoY", "up", goals),
    viewControl("paretoAll", "points", [[false, "those in the chart above"], [true, "all"]]),
  ], {
    type: "scatter",
    data: {datasets: [
      {label: "front", data: front, showLine: true, borderColor: "#1c2530", borderWidth: 1, borderDash: [4, 3],
       backgroundColor: "transparent", pointRadius: 8},
      ...levelsOf(view.series).map((series, index) => ({
        label: shortLabel(view.series, series) || "points", backgroundColor: colour(index), pointRadius: 4,
        borderColor: colour(index), pointStyle: ({raw}) => raw && isReadOnly(raw.group) ? "crossRot" : "circle",
        data: points.filter(({group}) => view.series < 0 || group.labels[view.series] === series)}))]},
    options: {
      scales: {x: axisOf(view.paretoX, nameOf(view.paretoX), {beginAtZero: false}),
               y: axisOf(view.paretoY, nameOf(view.paretoY), {beginAtZero: false})},
      plugins: {tooltip: {filter: (item) => item.datasetIndex > 0,
                          callbacks: {label: (item) => describe(item.raw.group, () => true) + (isReadOnly(item.raw.group) ? " (read-only)" : "")}}}}});
}

function drawTable() {
  const columns = [
    ...axes.map((name, axis) => {
      const levels = levelsOf(axis);
      const texts = new Map(levelOptions(axis));
      const key = (group) => isNumber ? levels.indexOf(group.labels[axis]) : group.labels[axis];
      const isNumber = isNumeric(axis);
      return {name, key, text: (group) => texts.get(group.labels[axis]), className: ""};
    }),
    ...[...new Set([...names.keys(), view.metric])].map((path) => ({
      name: nameOf(path), key: (group) => meanOf(group, path), className: "number",
      text: (group) => spell(path, meanOf(group, path)) + (marginOf(group, path) ? " ± " + spell(path, marginOf(group, path)) : "")})),
    ...(groups.some(isReadOnly) ? [{name: "state", key: isReadOnly, className: "", text: (group) => isReadOnly(group) ? "read-only" : ""}] : [])];
  const key = columns.find(({name}) => name === view.sortBy)?.key ?? (() => 0);
  const rows = [...groups].sort((a, b) => ((key(a) > key(b)) - (key(a) < key(b))) * (view.ascending ? 1 : -1));
  const header = columns.map(({name, className}) => {
    const cell = element("th", {className}, element("button", {onclick() {
      view.ascending = view.sortBy !== name || !view.ascending;
      view.sortBy = name;
      drawTable();
    }}, name));
    if (name === view.sortBy) cell.setAttribute("aria-sort", view.ascending ? "ascending" : "descending");
    return cell;
  });
  table.replaceChildren(element("thead", {}, element("tr", {}, ...header)), element("tbody", {}, ...rows.map((group) =>
      element("tr", {}, ...columns.map(({text, className}) => element("td", {className}, text(group)))))));
}

function draw() {
  if (!levelsOf(view.series < 0 ? view.axis : view.series).includes(view.baseline)) view.baseline = null;
  drawComparison();
  if (breakdowns.length > 0) drawBreakdown();
  drawPareto();
  drawTable();
}

const seeds = Math.max(1, ...groups.map((group) => group.seeds));
heading(about.title, `${about.points} points` +
        (about.synthetic > 0 ? `, ${about.synthetic === about.points ? "all" : about.synthetic} on synthetic workloads` : "") +
        (seeds > 1 ? `. Means over ${seeds} seeds, with 95% confidence intervals.` : "."));
data.failures.forEach((failure) => warn("Failed: " + failure));
groups.filter(isReadOnly).forEach((group) => warn(
    `Read-only: ${describe(group, () => true) || "the drive"} refused ${rounded(meanOf(group, "host.refused"))} requests, ` +
    "so its figures cover less work, and it is kept off the Pareto front."));
data.notes.forEach((note) => warn(note));
const grid = main.appendChild(element("div", {className: "grid"}));
const showComparison = panel("Comparison", "comparison", "wide tall");
const showBreakdown = panel("Breakdown", "parts", "tall");
const showPareto = panel("Pareto front", "pareto", "tall");
const table = element("table", {});
card(grid, "All points", "wide").append(element("div", {className: "scroll"}, table));
draw();

"use strict";
// The report of one run. `data` is its result.

const at = (path) => path.split(".").reduce((value, name) => value?.[name], data);
const inputName = (input) =>
    (input.trace ?? input.workload) + (input.synthetic ? " (synthetic)" : "");
const grid = element("div", {className: "grid"});

function plot(id, title, type, labels, datasets, options) {
  datasets.forEach((set, index) => Object.assign(set, {
    backgroundColor: colour(index), borderColor: colour(index), pointRadius: 1.5,
    borderWidth: type === "bar" ? 0 : 2}));
  options.plugins = {legend: {display: datasets.length > 1}};
  new Chart(canvasIn(card(grid, title), id), {type, data: {labels, datasets}, options});
}

function showHeadlines() {
  const figures = [["host.iops", "IOPS"], ["host.mb_per_s", "throughput"],
                   ["latency.mean_us", "mean latency"], ["latency.p99_us", "99th percentile"],
                   ["ftl.write_amplification", "write amplification"],
                   ["buffer.hit_ratio", "buffer hit ratio"], ["energy.total_uj", "energy"]]
                      .map(([path, name]) => [spell(path, at(path)), name]);
  if (data.bottleneck) figures.push([data.bottleneck.resource, "bottleneck"]);
  main.append(element("div", {className: "tiles"}, ...figures.map(([value, name]) =>
      element("div", {className: "tile"}, element("b", {}, value), element("span", {}, name)))));
}

function showLatency() {
  const percentiles = data.latency.distribution.percentiles;
  // Each further nine gets as much room as the one before.
  const curve = (label, latency) => ({label, data: latency.distribution.us.map((us, index) =>
      ({x: -Math.log10(1 - percentiles[index] / 100), y: us > 0 ? us : null}))});
  const queues = Object.entries(data.queues ?? {});
  plot("latency", "Latency distribution", "line", [],
       [curve("all", data.latency), ...queues.map(([n, queue]) => curve("queue " + n, queue.latency))],
       {scales: {x: {type: "linear", min: 0, max: 5, title: {display: true, text: "percentile"},
                     ticks: {stepSize: 1, callback: (nines) => +(100 - 10 ** (2 - nines)).toFixed(3) + "%"}},
                 y: axisOf("_us", "", {type: "logarithmic"})}});
  if (!data.latency.breakdown) return;
  showParts("breakdown", "the mean latency", (latency) => latency.breakdown);
  if (data.latency.tail) showParts("tail", "the slowest 1%", (latency) => latency.tail.breakdown);
}

function showParts(id, subject, partsOf) {
  const kinds = ["read", "write"].filter((kind) => data.host[kind + "s"] > 0);
  const parts = Object.keys(partsOf(data.latency)).filter((name) => name !== "behind_collection_us");
  const behind = spell("_us", partsOf(data.latency).behind_collection_us);
  plot(id, `Parts of ${subject} (${behind} of it behind collection)`, "bar", kinds,
       parts.map((part) => ({label: spaced(part), data: kinds.map((kind) => partsOf(data.latency[kind])[part])})),
       {indexAxis: "y", scales: {x: axisOf("_us", "", {stacked: true}), y: {stacked: true}}});
}

function showOverTime(name, title) {
  const ends = data.over_time.end_us;
  plot(name, title, "line", [], [{data: data.over_time[name].map((y, index) => ({x: ends[index], y}))}],
       {scales: {x: axisOf("_us", "simulated time"), y: axisOf(name, "")}});
}

function showCliff() {
  const ends = data.over_time.end_us;
  let moved = 0;
  // A MB a second is a byte a microsecond.
  const points = data.over_time.mb_per_s.map((y, index) => ({x: moved += y * (ends[index] - (ends[index - 1] ?? 0)), y}));
  plot("cliff", `Throughput by data moved (the SLC cache had ${spell("bytes", data.slc_cache.free_at_start_bytes)} free)`,
       "line", [], [{data: points}], {scales: {x: axisOf("bytes", "data moved"), y: axisOf("mb_per_s", "")}});
}

function showUtilisation(name, title, label) {
  const shares = data.utilisation[name].each;
  plot(name, title, "bar", shares.map((_, index) => label(index)), [{data: shares}],
       {scales: {x: {grid: {display: false}}, y: axisOf("share", "", {max: 1})}});
}

function showFlashWork() {
  const causes = Object.entries(data.flash.by_cause)
                     .filter(([, work]) => work.reads + work.programs + work.erases > 0);
  plot("causes", "Flash operations by cause", "bar", causes.map(([cause]) => spaced(cause)),
       ["reads", "programs", "erases"].map((label) => ({label, data: causes.map(([, work]) => work[label])})),
       {scales: {y: axisOf("", "")}});
}

function showEnergy(id, title, parts) {
  const used = Object.entries(parts).filter(([, energy]) => energy > 0);
  plot(id, title, "bar", used.map(([name]) => spaced(name)), [{data: used.map(([, energy]) => energy)}],
       {indexAxis: "y", scales: {x: axisOf("_uj", "")}});
}

function showProfile(id, title, entries) {
  const requests = Math.max(1, data.host.requests);
  plot(id, title, "bar", entries.map(([name]) => name),
       [{data: entries.map(([, cost]) => cost.instructions / requests)}],
       {indexAxis: "y", scales: {x: axisOf("", "instructions a request"), y: {ticks: {autoSkip: false}}}});
}

function showConfiguration() {
  const lines = (value, path) => typeof value !== "object" ? [`${path} = ${value}`]
      : Object.entries(value).flatMap(([name, inner]) => lines(inner, path ? path + "." + name : name));
  grid.append(element("details", {className: "card wide", open: true},
      element("summary", {}, "Configuration"),
      element("ul", {className: "keys"}, ...lines(data.config, "").map((line) => element("li", {}, line)))));
}

const flash = data.config.flash;
heading(Object.values(data.queues ?? {only: data}).map((queue) => inputName(queue.input)).join(" + "),
        `${data.input.platform}: ${spell("bytes", data.ftl.capacity_bytes)}, ` +
        `${flash.channels} × ${flash.dies_per_channel} dies, buffer ${data.config.buffer.policy}, ` +
        `FTL ${data.config.ftl.scheme}, ${data.mode} mode. ${rounded(data.host.requests)} requests in ` +
        `${spell("_us", data.time.elapsed_us)}.`);
if (data.verify.first_mismatch) warn("The drive returned wrong data: " + data.verify.first_mismatch);
if (data.monitors?.first_violation) warn("A monitor found a violation: " + data.monitors.first_violation);
if (data.faults.read_only) warn(`The drive turned read-only at ${spell("_us", data.faults.read_only_at_us)}.`);
Object.values(data.notes ?? {}).forEach((note) => warn(note));
showHeadlines();
main.append(grid);
showLatency();
showOverTime("mb_per_s", "Throughput over time");
if (data.slc_cache) showCliff();
showOverTime("write_amplification_so_far", "Write amplification so far");
if (data.utilisation) {
  const ways = flash.dies_per_channel;
  showUtilisation("channels", "Channel utilisation", (index) => index);
  showUtilisation("dies", "Die utilisation, by channel.die", (index) => Math.floor(index / ways) + "." + index % ways);
}
if (data.cpu?.profile) {
  showProfile("layers", "The firmware's instructions by layer",
              Object.entries(data.cpu.profile.layers).sort(([, a], [, b]) => b.instructions - a.instructions));
  showProfile("functions", "The firmware's instructions by function",
              Object.values(data.cpu.profile.functions).slice(0, 12).map((cost) => [cost.name, cost]));
}
showFlashWork();
if (data.placement) {
  const handles = Object.entries(data.placement.handles);
  plot("handles", "Pages by placement handle", "bar", handles.map(([handle]) => handle),
       ["writes", "copies"].map((label) => ({label, data: handles.map(([, pages]) => pages[label])})),
       {scales: {y: axisOf("", "")}});
}
if (data.zones) {
  const states = Object.entries(data.zones.states);
  plot("zones", "Zones by state at the end", "bar", states.map(([state]) => spaced(state)),
       [{data: states.map(([, zones]) => zones)}], {scales: {y: axisOf("", "zones")}});
}
plot("wear", "Wear: blocks by erase count", "bar", data.wear.erase_count.values,
     [{data: data.wear.erase_count.blocks}],
     {scales: {x: {title: {display: true, text: "erases"}, grid: {display: false}}, y: axisOf("", "blocks")}});
showEnergy("components", "Energy by component", data.energy.by_component);
showEnergy("energy_causes", "Flash energy by cause", data.energy.by_cause);
showOverTime("power_mw", "Power over time");
grid.lastChild.classList.add("wide");
showConfiguration();

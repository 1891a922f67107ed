
/** @type {(id: string) => HTMLElement} */
const byId = id => document.getElementById(id);
const run = JSON.parse(byId("data").textContent);
/** @type {(name: string) => string} */
const colour = name => getComputedStyle(document.body).getPropertyValue("--" + name).trim();
/** @type {(id: number) => string} */
const nameOf = id => `${run.components[run.operators[id].component]} ${id}`;
/** @type {(share: number, digits: number) => string} */
const percent = (share, digits) => (100 * share).toFixed(digits);

/** @type {(lead: number[]) => string} */
function describeLead(lead) {
  const [mean, low, high] = lead.map(value => (value < 0 ? "" : "+") + percent(value, 2));
  return `${mean} (${low} to ${high})`;
}

/** @type {(tag: string, cells: (string|number|HTMLElement)[]) => HTMLElement} */
const tableRow = (tag, cells) => element("tr", {}, ...cells.map(cell => element(tag, {}, cell)));

/** @type {(id: number, label?: string) => HTMLElement|string} */
function operatorButton(id, label = String(id)) {
  if (!run.operators[id]) return ` ${label} `;
  return element("button", { title: run.operators[id].idea, onclick: () => reveal(id) }, label);
}

/** @type {(id: number) => void} */
function reveal(id) {
  showOperator(id);
  byId("operator").scrollIntoView({ block: "nearest" });
}

/** @type {(id: number) => void} */
function showOperator(id) {
  const op = run.operators[id];
  const prose = text => element("pre", { className: "prose" }, text);
  const views = [];
  if (op.source) views.push(["Source", () => highlighted(op.source)]);
  for (const parent of op.parents.map(p => run.operators[p]))
    if (op.source && parent?.source && parent.component === op.component)
      views.push([`Difference from ${parent.id}`, () => difference(parent.source, op.source)]);
  if (op.prompt) views.push(["Prompt", () => prose(op.prompt)]);
  if (op.reply) views.push(["Reply", () => prose(op.reply)]);

  const body = element("div", { id: "view" });
  const tabs = views.map(([label, view]) => element("button", {
    onclick(event) {
      for (const tab of tabs) tab.setAttribute("aria-pressed", tab === event.target);
      body.replaceChildren(view());
    },
  }, label));
  const origin = op.origin + (op.lead ? `; against its parent ${describeLead(op.lead)}` : "") +
    (op.score === null ? "" : `; reward ${percent(op.score, 3)}%`);
  byId("operator").replaceChildren(
    element("h2", {}, `${nameOf(id)}: ${op.idea}`),
    element("p", {}, `${origin}; ${percent(op.acceptance, 1)}% of calls accepted; ` +
      `${percent(op.work, 0)}% of the work; ${op.faults} faults`,
      op.parents.length ? "; parents " : "", ...op.parents.map(p => operatorButton(p))),
    element("div", { id: "tabs" }, ...tabs), body,
    element("p", {}, `Every text of this operator: coevo-jit show DIR ${id} --prompt`));
  tabs[0]?.click();
}

function drawProgress() {
  const rows = run.generations;
  const arrivals = rows.map((row, k) => row.team.filter(id => !rows[k - 1]?.team.includes(id)));
  const series = part => rows.map(row => ({
    x: row.generation, y: 100 * (part ? row.gain?.[part] ?? NaN : row.reward - row.seed) }));
  const milestone = point => [`mean objective ${rows[point.dataIndex].objective.toFixed(2)}`,
    ...arrivals[point.dataIndex].map(id => `${nameOf(id)}: ${run.operators[id].idea}`)];
  const edge = { stepped: true, borderWidth: 1, pointRadius: 0, pointHitRadius: 0,
    borderColor: "rgba(60, 140, 250, 0.4)", backgroundColor: "rgba(60, 140, 250, 0.16)" };
  new Chart(byId("progress"), {
    type: "line",
    data: { datasets: [
      { label: "best", data: series(0), stepped: true, borderColor: colour("accent"),
        backgroundColor: colour("accent"), pointRadius: arrivals.map(ids => ids.length ? 5 : 0) },
      { label: "low", data: series(1), ...edge },
      { label: "high", data: series(2), fill: "-1", ...edge }] },
    options: {
      scales: {
        x: { type: "linear", ticks: { precision: 0 }, title: { display: true, text: "generation" } },
        y: { beginAtZero: true, title: { display: true, text: "points" } },
      },
      plugins: { legend: { display: false },
        tooltip: { callbacks: { afterLabel: p => p.datasetIndex ? [] : milestone(p) } } },
      onClick(_, [hit]) { if (hit && arrivals[hit.index].length) reveal(arrivals[hit.index][0]); },
    },
  });
}

function drawTest() {
  if (!run.test) return byId("cases").replaceWith(element("p", {}, "It runs when the run ends."));
  const { cases, race } = run.test;
  const columns = [["instance", c => c.instance + (c.faulted ? " (FAULT)" : "")],
    ["seed", c => c.seed.toFixed(2)], ["best", c => c.best.toFixed(2)]];
  if (cases.some(c => c.gain !== null)) columns.push(["lead, points", c => percent(c.gain, 2)]);
  if (cases.some(c => c.gap !== null)) columns.push(["gap, %", c => c.gap?.toFixed(2) ?? ""]);
  byId("cases").append(tableRow("th", columns.map(([title]) => title)),
    ...cases.map(c => tableRow("td", columns.map(([, cell]) => cell(c)))));
  if (race.length) byId("race").append(element("h2", {}, `The final race, against ${run.best.join("+")}`),
    element("ul", {}, ...race.map(line => element("li", {}, line))));
}

function drawLearned() {
  run.best.forEach((id, component) => {
    const added = run.test?.contributions[component], lines = run.learned[component];
    byId("learned").append(
      element("p", {}, operatorButton(id, nameOf(id)),
        added ? ` adds ${describeLead(added)} points to its team on the test set.` : "",
        lines.length ? "" : " Tuning changed nothing in it."),
      element("ul", {}, ...lines.map(line => element("li", {}, line.replaceAll("_", " ")))));
  });
}

function drawHeatMap() {
  const axis = side => [...new Set(run.teams.map(t => t.members[side]))].sort((a, b) => a - b);
  const scores = run.teams.map(team => team.score).sort((a, b) => a - b);
  const cell = (row, column) => {
    const teams = run.teams.filter(t => t.members[0] === row && t.members[1] === column);
    if (!teams.length) return element("td");
    const score = Math.max(...teams.map(team => team.score));
    const rank = scores.lastIndexOf(score) / Math.max(1, scores.length - 1);
    const style = `background: rgba(60, 140, 250, ${0.06 + 0.7 * rank})`;
    return element("td", { style, title: String(score) }, percent(score, 2));
  };
  const head = id => element("th", {}, id === undefined ? "reward" : operatorButton(id));
  const [first, second] = run.components;
  byId("heat-note").append(` Rows: ${first}.`, second ? ` Columns: ${second}.` : "",
    run.components.length > 2 ? " A cell is the best over the other components." : "");
  byId("heat").append(element("tr", {}, element("th"), ...axis(1).map(head)),
    ...axis(0).map(row => element("tr", {}, head(row), ...axis(1).map(c => cell(row, c)))));
}

function drawLineage() {
  const shape = (parent, tag, attributes, text = "") => {
    const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
    node.textContent = text;
    return parent.appendChild(node);
  };
  const svg = byId("lineage");
  const ops = run.lineage.map(id => run.operators[id])
    .sort((a, b) => a.component - b.component || b.id - a.id);
  const rowOf = Object.fromEntries(ops.map((op, row) => [op.id, row]));
  const edges = ops.flatMap(op => op.parents.filter(id => id in rowOf)
    .map(id => [rowOf[op.id], rowOf[id]].sort((a, b) => a - b)));
  // Each edge gets the innermost lane in which it meets no other.
  const lanes = [];
  for (const edge of edges.sort((a, b) => (a[1] - a[0]) - (b[1] - b[0]))) {
    const free = lanes.find(lane => lane.every(([from, to]) => to <= edge[0] || from >= edge[1]));
    if (free) free.push(edge);
    else lanes.push([edge]);
  }
  const left = 12 + 9 * lanes.length, y = row => 16 + 28 * row;
  lanes.forEach((lane, k) => lane.forEach(([from, to]) => shape(svg, "path",
    { d: `M${left} ${y(from) + 5}h${-9 * (k + 1)}V${y(to) - 5}H${left}` })));
  for (const op of ops) {
    const top = y(rowOf[op.id]);
    const node = shape(svg, "g", { "data-id": op.id, class: run.best.includes(op.id) ? "best" : "" });
    shape(node, "rect", { x: left, y: top - 11, width: 104, height: 22, rx: 5 });
    shape(node, "text", { x: left + 52, y: top + 4 }, nameOf(op.id));
    shape(svg, "text", { x: left + 114, y: top + 4, class: "caption" },
      `${op.origin}${op.lead ? ", " + describeLead(op.lead) : ""}: ${op.idea}`);
    node.onclick = () => reveal(op.id);
  }
  svg.setAttribute("height", y(ops.length));
  svg.setAttribute("width", svg.getBBox().width + 24);
  for (const op of Object.values(run.operators))
    if (op.living) byId("living").append(operatorButton(op.id, nameOf(op.id)));
}

/** @type {(id: string, rows: (string|number)[][]) => void} */
function drawYield(id, rows) {
  byId(id).append(
    tableRow("th", ["", "asked", "passed at once", "repairs", "operators", "beat parents"]),
    ...rows.map(cells => tableRow("td", [...cells.slice(0, 5), `${cells[5]} of ${cells[6]}`])));
}

/** @type {(id: string, entries: [string, number][]) => void} */
function drawBars(id, entries) {
  if (!entries.length) return byId(id).parentNode.replaceWith(element("p", {}, "None."));
  new Chart(byId(id), {
    type: "bar",
    data: { labels: entries.map(entry => entry[0]), datasets: [
      { data: entries.map(entry => entry[1]), backgroundColor: colour("accent"), maxBarThickness: 28 }] },
    options: { indexAxis: "y", plugins: { legend: { display: false } } },
  });
}

function drawSolution() {
  if (!run.solution) return byId("solution").append(element("p", {}, "Drawn when the run ends."));
  const { instance, objective, svg, text } = run.solution;
  byId("solution").append(
    element("p", {}, `Test instance ${instance}, objective ${objective.toFixed(2)}`),
    svg ? element("img", { alt: "map", src: "data:image/svg+xml," + encodeURIComponent(svg) })
      : element("pre", { className: "prose" }, text));
}

Object.assign(Chart.defaults, {
  animation: false, maintainAspectRatio: false, color: colour("muted"), borderColor: colour("line"),
});
document.title = byId("title").textContent = `coevo-jit: ${run.title}`;
for (const [label, value] of run.facts)
  byId("facts").append(element("div", {}, element("dt", {}, label), element("dd", {}, value)));
drawProgress();
drawTest();
drawLearned();
drawHeatMap();
drawLineage();
drawSolution();
drawYield("actions", run.actions);
drawYield("writers", run.writers);
drawBars("rejections", run.rejections);
drawBars("time", Object.entries(run.time));
if (run.best.length) showOperator(run.best[0]);

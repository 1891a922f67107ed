
/** @type {(id: string) => HTMLElement} */
const byId = id => document.getElementById(id);
const run = JSON.parse(byId("data").textContent);
/** @type {(name: string) => string} */
const colour = name => getComputedStyle(document.body).getPropertyValue("--" + name).trim();
/** @type {(id: number) => string} */
const nameOf = id => `${run.components[run.operators[id].component]} ${id}`;
/** @type {(share: number, digits: number) => string} */
const percent = (share, digits) => (100 * share).toFixed(digits);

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
  const origin = op.writer ? `${op.action} by ${op.writer} in generation ${op.born}` : "seed";
  const score = op.score === null ? "not scored" : `reward ${percent(op.score, 3)}%`;
  byId("operator").replaceChildren(
    element("h2", {}, `${nameOf(id)}: ${op.idea}`),
    element("p", {}, `${origin}; ${score}; ${percent(op.acceptance, 1)}% of calls accepted; ` +
      `${percent(op.work, 0)}% of the work; ${op.faults} faults`,
      op.parents.length ? "; parents " : "", ...op.parents.map(p => operatorButton(p))),
    element("div", { id: "tabs" }, ...tabs), body,
    element("p", {}, `Every text of this operator: coevo-jit show DIR ${id} --prompt`));
  tabs[0]?.click();
}

function drawProgress() {
  const rows = run.generations;
  const arrivals = rows.map((row, k) => row.team.filter(id => !rows[k - 1]?.team.includes(id)));
  const series = key => rows.map(row => ({ x: row.generation, y: 100 * row[key] }));
  const milestone = point => [`mean objective ${rows[point.dataIndex].objective.toFixed(2)}`,
    ...arrivals[point.dataIndex].map(id => `${nameOf(id)}: ${run.operators[id].idea.slice(0, 70)}`)];
  new Chart(byId("progress"), {
    type: "line",
    data: { datasets: [
      { label: "best", data: series("reward"), stepped: true, borderColor: colour("accent"),
        backgroundColor: colour("accent"), pointRadius: arrivals.map(ids => ids.length ? 5 : 0) },
      { label: "best seeds", data: series("seed"), borderColor: colour("muted"), pointRadius: 0,
        borderDash: [6, 4], borderWidth: 1.5 }] },
    options: {
      scales: {
        x: { type: "linear", ticks: { precision: 0 }, title: { display: true, text: "generation" } },
        y: { title: { display: true, text: "reward, %" } },
      },
      plugins: { tooltip: { callbacks: { afterLabel: p => p.datasetIndex ? [] : milestone(p) } } },
      onClick(_, [hit]) { if (hit && arrivals[hit.index].length) reveal(arrivals[hit.index][0]); },
    },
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
    .sort((a, b) => a.component - b.component || a.id - b.id);
  const columns = [...new Set(ops.map(op => op.born))].sort((a, b) => a - b);
  const filled = columns.map(() => 0), place = {};
  for (const op of ops) {
    const column = columns.indexOf(op.born);
    place[op.id] = { x: 48 + 112 * column, y: 36 + 32 * filled[column]++ };
  }
  svg.setAttribute("width", 112 * columns.length);
  svg.setAttribute("height", 26 + 32 * Math.max(0, ...filled));
  columns.forEach((born, k) => shape(svg, "text", { x: 48 + 112 * k, y: 14 }, born));
  for (const op of ops) {
    const to = place[op.id];
    for (const from of op.parents.map(id => place[id]).filter(Boolean))
      shape(svg, "path", { d: `M${from.x + 42} ${from.y}C${from.x + 70} ${from.y + 22} ` +
        `${to.x - 70} ${to.y + 22} ${to.x - 42} ${to.y}` });
  }
  for (const op of ops) {
    const { x, y } = place[op.id];
    const node = shape(svg, "g", { "data-id": op.id, class: run.best.includes(op.id) ? "best" : "" });
    shape(node, "title", {}, op.idea);
    shape(node, "rect", { x: x - 42, y: y - 11, width: 84, height: 22, rx: 5 });
    shape(node, "text", { x, y: y + 4 }, nameOf(op.id));
    node.onclick = () => reveal(op.id);
  }
  svg.parentNode.scrollLeft = 112 * columns.length;
  for (const op of Object.values(run.operators))
    if (op.living) byId("living").append(operatorButton(op.id, nameOf(op.id)));
}

/** @type {(id: string, rows: (string|number)[][]) => void} */
function drawYield(id, rows) {
  const row = (tag, cells) => element("tr", {}, ...cells.map(text => element(tag, {}, text)));
  byId(id).append(row("th", ["", "asked", "passed at once", "repairs", "operators", "beat parents"]),
    ...rows.map(cells => row("td", [...cells.slice(0, 5), `${cells[5]} of ${cells[6]}`])));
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
drawHeatMap();
drawLineage();
drawSolution();
drawYield("actions", run.actions);
drawYield("writers", run.writers);
drawBars("rejections", run.rejections);
drawBars("time", Object.entries(run.time));
if (run.best.length) showOperator(run.best[0]);

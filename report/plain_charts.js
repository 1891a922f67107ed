// Takes the place of Chart.js in builds that lack it. Of its interface, this has what the report
// uses: lines over a numeric axis, horizontal bars, tooltips and clicks. It draws in SVG.
class Chart {
  static defaults = {};
  static instances = [];

  constructor(canvas, config) {
    this.config = config;
    this.svg = Chart.shape(null, "svg", { width: "100%", height: "100%", "font-size": 12 });
    this.svg.id = canvas.id;
    canvas.replaceWith(this.svg);
    Chart.instances.push(this);
    this.draw();
    window.addEventListener("resize", () => this.draw());
  }

  static shape(parent, tag, attributes, text = "") {
    const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
    node.textContent = text;
    parent?.append(node);
    return node;
  }

  /** Maps values to the pixels `from`..`to`, with ticks at 1, 2 or 5 times a power of ten. */
  static axis(values, from, to, leastStep = 0) {
    const known = values.filter(Number.isFinite);
    const low = known.length ? Math.min(...known) : 0, high = Math.max(low, ...known);
    const rough = Math.max((high - low || 1) / 5, leastStep);
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough);
    const first = Math.floor(low / step), count = Math.max(1, Math.ceil(high / step) - first);
    const ticks = Array.from({ length: count + 1 }, (_, k) => +((first + k) * step).toPrecision(12));
    return { ticks, at: value => from + (value / step - first) / count * (to - from) };
  }

  label(x, y, text, anchor = "middle", more = {}) {
    return Chart.shape(this.svg, "text", {
      x, y, fill: Chart.defaults.color, "text-anchor": anchor, "dominant-baseline": "middle", ...more,
    }, text);
  }

  rule(d) {
    Chart.shape(this.svg, "path", { d, stroke: Chart.defaults.borderColor });
  }

  draw() {
    const { clientWidth, clientHeight } = this.svg.parentNode;
    this.svg.replaceChildren();
    if (this.config.type === "bar") this.drawBars(clientWidth, clientHeight);
    else this.drawLines(clientWidth, clientHeight);
  }

  drawBars(width, height) {
    const { labels, datasets: [set] } = this.config.data;
    const left = Math.min(width / 2, 12 + 7 * Math.max(...labels.map(text => text.length)));
    const bottom = height - 22, row = bottom / labels.length;
    const thickness = Math.min(0.7 * row, set.maxBarThickness ?? row);
    const x = Chart.axis([0, ...set.data], left, width - 20);
    for (const tick of x.ticks) {
      this.rule(`M${x.at(tick)} 0V${bottom}`);
      this.label(x.at(tick), bottom + 12, tick);
    }
    set.data.forEach((value, k) => {
      const middle = (k + 0.5) * row;
      this.label(left - 6, middle, labels[k], "end");
      const bar = Chart.shape(this.svg, "rect", {
        x: Math.min(x.at(0), x.at(value)), width: Math.abs(x.at(value) - x.at(0)),
        y: middle - thickness / 2, height: thickness, fill: set.backgroundColor,
      });
      Chart.shape(bar, "title", {}, `${labels[k]}: ${value}`);
    });
  }

  drawLines(width, height) {
    const { data: { datasets }, options: { scales = {} } } = this.config;
    const points = datasets.flatMap(set => set.data);
    const left = 64, right = width - 16, top = 28, bottom = height - 40;
    const x = Chart.axis(points.map(p => p.x), left, right, scales.x?.ticks?.precision === 0 ? 1 : 0);
    const y = Chart.axis(points.map(p => p.y), bottom, top);
    for (const tick of x.ticks) this.label(x.at(tick), bottom + 13, tick);
    for (const tick of y.ticks) {
      this.rule(`M${left} ${y.at(tick)}H${right}`);
      this.label(left - 8, y.at(tick), tick, "end");
    }
    this.label((left + right) / 2, height - 8, scales.x?.title?.text ?? "");
    this.label(-(top + bottom) / 2, 8, scales.y?.title?.text ?? "", "middle",
      { transform: "rotate(-90)" });

    let legend = left;
    datasets.forEach((set, datasetIndex) => {
      const path = set.data.filter(p => Number.isFinite(p.y)).map((p, k) =>
        `${k === 0 ? "M" : set.stepped ? `H${x.at(p.x)}L` : "L"}${x.at(p.x)} ${y.at(p.y)}`);
      Chart.shape(this.svg, "path", {
        d: `M${legend} 10h24${path.join("")}`, fill: "none", stroke: set.borderColor,
        "stroke-width": set.borderWidth ?? 3, "stroke-dasharray": set.borderDash ?? "none",
      });
      legend += 46 + this.label(legend + 30, 10, set.label, "start").getComputedTextLength();
      set.data.forEach((p, index) => this.drawDot(datasetIndex, index, x.at(p.x), y.at(p.y)));
    });
  }

  drawDot(datasetIndex, index, cx, cy) {
    const { data, options } = this.config, set = data.datasets[datasetIndex];
    const r = set.pointRadius?.[index] ?? set.pointRadius ?? 3;
    if (!r || !Number.isFinite(cy)) return;
    const dot = Chart.shape(this.svg, "circle", { cx, cy, r, fill: set.borderColor });
    const more = options.plugins?.tooltip?.callbacks?.afterLabel?.({ datasetIndex, dataIndex: index });
    const value = `${set.label}: ${+set.data[index].y.toPrecision(5)}`;
    Chart.shape(dot, "title", {}, [value].concat(more ?? []).join("\n"));
    dot.addEventListener("click", event => options.onClick?.(event, [{ datasetIndex, index }]));
  }
}

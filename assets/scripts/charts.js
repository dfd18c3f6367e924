// Draws the server's figures with Plotly: the first chart first, and those off screen once the hand rests.

epifan.Charts = class {
  static CONFIG = { displayModeBar: false, displaylogo: false, showSendToCloud: false, typesetMath: false };

  static REST = 600; // milliseconds without a move

  static SLIVER = 40; // pixels of a chart on screen, in which there is nothing to see move

  static LANE = 14; // pixels

  static zoom = () => ("presenter" in document.documentElement.dataset ? 1.4 : 1);

  static PAUSE = 200; // the same, with a slider in hand

  constructor(root, signal, onClick) {
    const nodes = [...root.querySelectorAll(".chart"), ...root.querySelectorAll(".sketch")];
    this.slots = nodes.map((node) => ({ node, plot: node.querySelector(".plot"), preview: new epifan.Preview(node.querySelector(".plot")), visible: true }));
    this.holding = false; // while a slider is held, the axes keep their ranges
    const slotOf = (plot) => this.slots.find((slot) => slot.plot === plot);
    const sight = new IntersectionObserver((entries) => {
      for (const entry of entries) slotOf(entry.target).visible = entry.isIntersecting;
      this.paint();
    }, { rootMargin: `0px 0px -${epifan.Charts.SLIVER}px` });
    const size = new ResizeObserver((entries) => {
      for (const { target, contentRect } of entries) slotOf(target).size = [contentRect.width, contentRect.height];
      this.paint();
    });
    for (const { plot } of this.slots) [sight, size].forEach((observer) => observer.observe(plot));
    for (const slot of this.slots) {
      const clicked = (event) => slot.chart?.click && this.cellAt(slot, event).forEach((cell) => onClick(cell, slot.chart.link));
      slot.plot.addEventListener("click", clicked, { signal, capture: true });
    }
    signal.addEventListener("abort", () => [sight, size].forEach((observer) => observer.disconnect()));
    addEventListener("epifan-theme", () => this.paint(), { signal });
    // Printing does not wait, so whatever is behind is drawn at once.
    addEventListener("beforeprint", () => this.slots.forEach((slot) => slot.chart && slot.size?.[0] && this.draw(slot, true)), { signal });
  }

  // What the heatmap's cell under the pointer sets, as a list of one or none. Its cells are even and fill the axes.
  cellAt({ plot, chart, margin }, { clientX, clientY }) {
    const [box, { l, r, t, b }, [columns, rows]] = [plot.getBoundingClientRect(), margin, chart.click];
    const column = columns[Math.floor((columns.length * (clientX - box.left - l)) / (box.width - l - r))];
    const row = rows[Math.floor((rows.length * (box.bottom - b - clientY)) / (box.height - t - b))];
    return column && row ? [{ ...column, ...row }] : [];
  }

  show(charts) {
    for (const slot of this.slots) {
      slot.chart = charts[slot.node.dataset.chart];
      slot.node.hidden = !slot.chart;
      if (!slot.chart) continue;
      epifan.setText(slot.node.querySelector(".title"), slot.chart.title);
      slot.node.querySelectorAll(".summary").forEach((node) => epifan.setText(node, slot.chart.summary));
      slot.plot.classList.toggle("clickable", Boolean(slot.chart.click));
      slot.plot.setAttribute("aria-label", `${slot.chart.title}. ${slot.chart.summary}`);
      const layout = slot.layout && this.layoutOf(slot, true);
      slot.previewed = slot.visible && Boolean(layout) && JSON.stringify(layout) === JSON.stringify(slot.layout);
      if (slot.previewed) slot.preview.draw(slot.chart.figure.data, layout, slot.margin, slot.zoom);
    }
  }

  // One chart a frame, so that each is seen as soon as it is drawn and the slider stays under the hand.
  paint() {
    this.outdated = true;
    return (this.painting ??= this.paintAll().finally(() => {
      this.painting = null;
      if (this.outdated) return this.paint();
    }));
  }

  async paintAll() {
    // Plotly loads beside Dash, and may come second.
    if (!window.Plotly?.react) await new Promise((done) => document.getElementById("plotly").addEventListener("load", done));
    const resting = this.resting;
    Object.assign(this, { outdated: false, resting: false });
    clearTimeout(this.rest);
    // The previews reach the screen first.
    if (this.slots.some((slot) => slot.previewed)) await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    for (const slot of this.slots) {
      // New figures start again from the first chart, except during a drag, when the last would never get its turn.
      if (this.waiting || (this.outdated && !this.holding)) return;
      if (!slot.chart || !slot.size?.[0] || (!slot.visible && slot.drawn && !resting)) continue;
      if (this.holding && slot.previewed && !resting) continue;
      if (await this.draw(slot)) await new Promise((done) => setTimeout(done));
    }
    if (!resting) this.rest = setTimeout(() => ((this.resting = true), this.paint()), epifan.Charts[this.holding ? "PAUSE" : "REST"]);
  }

  layoutOf({ chart: { figure }, size, layout: drawn }, holding) {
    const layout = { ...figure.layout, width: size[0], height: size[1] };
    if (layout.yaxis2) {
      // The timeline's lanes keep room for their words, however low the chart.
      const [{ t, b }, [lowest], zoom] = [layout.margin, layout.yaxis2.range, epifan.Charts.zoom()];
      const share = Math.min(Math.max(layout.yaxis2.domain[1], (-lowest * epifan.Charts.LANE * zoom) / (size[1] - zoom * (t + b))), 0.5);
      Object.assign(layout, { yaxis: { ...layout.yaxis, domain: [share + 0.03, 1] }, yaxis2: { ...layout.yaxis2, domain: [0, share] } });
    }
    for (const name of holding && drawn ? figure.hold : []) {
      const [held, wanted] = [drawn[name], layout[name]];
      // An axis gives way only when most of the picture would be outside it.
      const overlap = Math.min(held.range[1], wanted.range[1]) - Math.max(held.range[0], wanted.range[0]);
      const alike = ["type", "domain", "title"].every((part) => JSON.stringify(held[part]) === JSON.stringify(wanted[part]));
      if (alike && overlap > 0.45 * (wanted.range[1] - wanted.range[0])) layout[name] = held;
    }
    return layout;
  }

  async draw(slot, atOnce) {
    const { chart } = slot;
    const drew = await this.drawFigure(slot, atOnce);
    // Unless a later preview has come meanwhile.
    if (slot.chart === chart || !slot.previewed) slot.preview.hide();
    if (slot.chart === chart) slot.previewed = false;
    return drew;
  }

  async drawFigure(slot, atOnce) {
    const [{ data }, layout] = [slot.chart.figure, this.layoutOf(slot, this.holding)];
    const zoom = slot.node.matches(".sketch") ? 1 : epifan.Charts.zoom();
    const theme = [document.documentElement.dataset.theme, zoom];
    const drawn = JSON.stringify({ data, layout, theme });
    if (drawn === slot.drawn) return false;
    // Where only the points of lines have moved, Plotly can skip the axes and the styling, which halves the time.
    const frame = JSON.stringify({ data: data.map(epifan.Charts.withoutPoints), layout, theme });
    const sameFrame = frame === slot.frame && !atOnce;
    Object.assign(slot, { drawn, frame, layout, zoom });
    const figure = this.themed(drawn, zoom);
    const key = slot.node.querySelector(".key");
    if (!sameFrame) key?.replaceChildren(...this.keyItems(figure.data));
    slot.margin = { ...figure.layout.margin };
    epifan.showHandles(slot, layout);
    if (sameFrame) {
      const traces = [...figure.data.keys()].filter((index) => figure.data[index].type === "scatter");
      const moved = traces.map((index) => figure.data[index]).map(({ x, y, text, customdata }) => ({ x, y, text, customdata }));
      await epifan.Charts.move(slot.plot, moved, traces);
    } else {
      Plotly.react(slot.plot, figure.data, figure.layout, epifan.Charts.CONFIG);
      slot.preview.hide(); // its axes may be gone
      await new Promise(requestAnimationFrame);
    }
    return true;
  }

  // Undoes `plain` in components/charts/figures.py.
  static unescaped(text) {
    return text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
  }

  static move(plot, data, traces) {
    const atOnce = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
    // Plotly rejects when a later frame overtakes this one.
    if (plot.data.every(({ type }) => type === "scatter")) return Plotly.animate(plot, { data, traces }, atOnce).catch(() => {});
    // An animation would drop the heatmap.
    return Plotly.react(plot, plot.data.map((trace, index) => ({ ...trace, ...data[traces.indexOf(index)] })), plot.layout, epifan.Charts.CONFIG);
  }

  static withoutPoints(trace) {
    return trace.type === "scatter" ? { ...trace, x: 0, y: 0, text: 0, customdata: 0 } : trace;
  }

  // The numbers that `packed` in components/charts/figures.py sent.
  static floats({ float32 }) {
    const text = atob(float32);
    const bytes = new Uint8Array(text.length);
    for (let index = 0; index < bytes.length; index++) bytes[index] = text.charCodeAt(index);
    return new Float32Array(bytes.buffer);
  }

  // The same as Plotly takes them.
  static unpack(packed) {
    const [{ shape }, values] = [packed, []];
    for (const value of epifan.Charts.floats(packed)) values.push(Number.isNaN(value) ? null : value);
    if (shape.length < 2) return values;
    return Array.from({ length: shape[0] }, (_, row) => values.slice(row * shape[1], (row + 1) * shape[1]));
  }

  static styles = {};

  // Asking makes the browser lay the page out first, so each answer is kept.
  static styled(property) {
    const root = document.documentElement;
    return (epifan.Charts.styles[`${root.dataset.theme} ${property}`] ??= getComputedStyle(root).getPropertyValue(property));
  }

  static channels(colour) {
    return epifan.Charts.styled(`--${colour}`).match(/\w\w/g).map((hex) => parseInt(hex, 16));
  }

  keyItems(traces) {
    const named = traces.filter((trace) => trace.showlegend);
    const entries = named.map(({ name, fillcolor, line = {}, marker }) => [name, fillcolor ?? marker?.color, line.color, line.dash, line.width, marker && "dot"]);
    return entries.map(([name, fill, colour, dash, width, shape]) => {
      const swatch = epifan.element("i", { className: shape ?? (fill ? "area" : "") });
      if (fill) swatch.style.background = fill;
      else swatch.style.borderTop = `${Math.ceil(width)}px ${{ dot: "dotted", dash: "dashed", dashdot: "dashed" }[dash] ?? "solid"} ${colour}`;
      return epifan.element("span", {}, swatch, epifan.Charts.unescaped(name));
    });
  }

  // Unpacks the numbers, and turns "@name/opacity" into the theme's colour. `zoom` enlarges type, margins and lines.
  themed(json, zoom = 1) {
    const resolve = (value) => {
      if (Array.isArray(value)) return value.map(resolve);
      if (typeof value !== "string" || value[0] !== "@") return value;
      const [name, opacity = 1] = value.slice(1).split("/");
      return `rgba(${epifan.Charts.channels(name)},${opacity})`;
    };
    const visit = (node) => {
      for (const [name, value] of Object.entries(node)) {
        if (/color(scale)?$/.test(name)) node[name] = resolve(value);
        else if (typeof value === "number" && /^(size|[lrtb])$/.test(name)) node[name] *= zoom;
        else if (name === "line" && value.width) visit(value).width *= zoom ** 2;
        else if (value?.float32 !== undefined) node[name] = epifan.Charts.unpack(value);
        else if (value?.constructor === Object || value?.[0]?.constructor === Object) visit(value);
      }
      return node;
    };
    const figure = visit(JSON.parse(json));
    figure.layout.font.family = epifan.Charts.styled("font-family");
    return figure;
  }

  // For a brief.
  async picture(slot) {
    const { data, layout } = this.themed(JSON.stringify(slot.chart.figure));
    const picture = await Plotly.toImage({ data, layout }, { format: "svg", width: 430, height: 250 });
    return { picture, key: epifan.element("div", { className: "key" }, ...this.keyItems(data)) };
  }

  // The chart that holds `node`, or else the main one, with its title and key drawn in.
  async save(node, format, prefix) {
    const slot = this.slots.find((each) => each.node.contains(node)) ?? this.slots[0];
    const { data, layout } = this.themed(JSON.stringify(slot.chart.figure));
    const title = epifan.element("span", {}, slot.chart.title).innerHTML;
    Object.assign(layout, {
      title: { text: title, x: 0.02, y: 0.96, font: { size: 18, color: layout.hoverlabel.font.color } },
      showlegend: true,
      legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", traceorder: "normal" },
      margin: { ...layout.margin, t: 90, b: 56 },
    });
    const image = await Plotly.toImage({ data, layout }, { format, width: 900, height: 540, scale: format === "png" ? 2 : 1 });
    epifan.download(image, `${prefix}-${slot.node.dataset.chart}.${format}`);
  }
};

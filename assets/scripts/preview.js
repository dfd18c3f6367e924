// New curves on the axes that Plotly last drew. It takes 2 ms where Plotly takes 40, and stands in until Plotly has caught up.

epifan.Preview = class {
  static DASHES = { dash: [3, 3], dot: [1, 1], dashdot: [3, 1, 1, 1] }; // in line widths of at least 3 px, as Plotly's are

  constructor(plot) {
    Object.assign(this, { plot, svg: document.createElementNS("http://www.w3.org/2000/svg", "svg") });
    this.svg.classList.add("preview");
  }

  // `margin` and `zoom` are those in force on screen.
  draw(data, layout, margin, zoom) {
    if (!this.svg.isConnected) this.plot.append(this.svg);
    this.plot.classList.add("previewing");
    this.used = 0;
    const [left, right, top, bottom] = [margin.l, layout.width - margin.r, margin.t, layout.height - margin.b];
    const clip = `clip-path: view-box inset(${top}px ${margin.r}px ${margin.b}px ${left}px)`;
    const across = epifan.Preview.scale(layout.xaxis, left, right);
    for (const trace of data) {
      if (trace.type === "heatmap") this.heat(trace, layout);
      if (trace.type !== "scatter") continue;
      const up = epifan.Preview.scale(trace.yaxis ? layout.yaxis2 : layout.yaxis, bottom, top);
      const [xs, ys] = [epifan.Charts.floats(trace.x).map(across), epifan.Charts.floats(trace.y).map(up)];
      if (trace.mode.includes("lines")) this.line(trace, xs, ys, up(0), zoom, clip);
      if (trace.marker) this.dots(trace, xs, ys, zoom, trace.cliponaxis === false ? "" : clip);
      if (trace.mode === "text") xs.forEach((x, index) => Number.isFinite(x + ys[index]) && this.label(trace, index, x, ys[index], zoom));
    }
    while (this.svg.children.length > this.used) this.svg.lastChild.remove();
  }

  hide() {
    this.plot.classList.remove("previewing");
  }

  static scale({ range: [low, high], domain: [from, to] = [0, 1], type }, start, end) {
    const length = end - start;
    return (value) => start + length * (from + ((to - from) * ((type === "log" ? Math.log10(value) : value) - low)) / (high - low));
  }

  static colour(name = "@text/0") {
    const [variable, opacity = 1] = name.slice(1).split("/");
    return `color-mix(in srgb, var(--${variable}) ${100 * opacity}%, transparent)`;
  }

  // Nodes are used again from one move to the next.
  node(tag, attributes) {
    const old = this.svg.children[this.used++];
    const node = old?.localName === tag ? old : this.svg.insertBefore(document.createElementNS(this.svg.namespaceURI, tag), old ?? null);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    return node;
  }

  line({ line, fill, fillcolor }, xs, ys, zero, zoom, clip) {
    const { colour, DASHES } = epifan.Preview;
    const FAR = 1e5; // pixels; browsers lose lines that reach much further
    let [path, joined] = ["", false];
    xs.forEach((x, index) => {
      const known = Number.isFinite(x + ys[index]);
      if (known) path += `${joined ? "L" : "M"}${Math.round(10 * x) / 10},${Math.round(10 * Math.min(Math.max(ys[index], -FAR), FAR)) / 10}`;
      joined = known;
    });
    if (fill && path) this.node("path", { d: fill === "tozeroy" ? `${path}V${zero}H${xs[0]}Z` : path, style: `fill: ${colour(fillcolor)}; ${clip}` });
    const width = line.width * zoom ** 2;
    const dashes = DASHES[line.dash]?.map((length) => length * Math.max(width, 3)) ?? "none";
    if (width) this.node("path", { d: path, style: `fill: none; stroke: ${colour(line.color)}; stroke-width: ${width}; stroke-dasharray: ${dashes}; ${clip}` });
  }

  // One path for each colour: a dot is a line of no length, with round ends.
  dots({ marker: { color, size, line } }, xs, ys, zoom, clip) {
    const paths = {};
    xs.forEach((x, index) => {
      const name = Array.isArray(color) ? color[index] : color;
      if (Number.isFinite(x + ys[index])) paths[name] = `${paths[name] ?? ""}M${x},${ys[index]}h0`;
    });
    const width = zoom * (size - (line?.width ?? 0));
    for (const [name, d] of Object.entries(paths)) this.node("path", { d, style: `stroke: ${epifan.Preview.colour(name)}; stroke-width: ${width}; stroke-linecap: round; ${clip}` });
  }

  label({ text, textfont, textposition }, index, x, y, zoom) {
    const own = (value) => (Array.isArray(value) ? value[index] : value);
    const fill = `white-space: pre; fill: ${epifan.Preview.colour(own(textfont.color))}`;
    const [size, [height, side]] = [zoom * (textfont.size ?? 12), own(textposition).split(" ")];
    const style = `${fill}; font-size: ${size}px; text-anchor: ${{ left: "end", center: "middle", right: "start" }[side]}`;
    epifan.setText(this.node("text", { x, y: y + size * { top: -0.25, middle: 0.25, bottom: 0.75 }[height], style }), epifan.Charts.unescaped(text[index]));
  }

  // A pixel a cell, in place of Plotly's picture if there is one. Contours follow when Plotly does.
  heat({ z, zmax, colorscale }, { width, height }) {
    const image = this.plot.querySelector(".heatmaplayer image") ?? this.node("image", { width, height, preserveAspectRatio: "none" });
    const stops = colorscale.map(([, name]) => epifan.Charts.channels(name.slice(1)));
    const [[rows, columns], values] = [z.shape, epifan.Charts.floats(z)];
    const pixels = new ImageData(columns, rows);
    values.forEach((value, cell) => {
      const place = Math.min(Math.max(value / zmax, 0), 0.9999) * (stops.length - 1);
      const [below, above] = [stops[Math.floor(place)], stops[Math.floor(place) + 1]];
      const at = 4 * ((rows - 1 - Math.floor(cell / columns)) * columns + (cell % columns));
      for (let channel = 0; below && channel < 4; channel++) pixels.data[at + channel] = channel < 3 ? below[channel] + (place % 1) * (above[channel] - below[channel]) : 255;
    });
    const canvas = epifan.element("canvas", { width: columns, height: rows });
    canvas.getContext("2d").putImageData(pixels, 0, 0);
    image.setAttributeNS("http://www.w3.org/1999/xlink", "href", canvas.toDataURL());
  }
};

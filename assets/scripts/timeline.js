// The bars of options under a chart can be dragged by their middle or their ends, or moved with the arrow keys.

epifan.showHandles = (slot, layout) => {
  const { element, page } = epifan;
  const handles = slot.chart.figure.handles ?? [];
  if (!handles.length && !slot.handles) return;
  slot.handles ??= slot.node.appendChild(element("div", { className: "handles" }));
  const [{ l, r, t, b }, [first, last], [width, height]] = [slot.margin, layout.xaxis.range, slot.size];
  const perDay = (width - l - r) / (last - first);
  const lane = handles.length && ((height - t - b) * layout.yaxis2.domain[1]) / -layout.yaxis2.range[0];

  // Whole days from where the move began. A bar stays on the chart, and at least a day long.
  const mover = ({ key, row, start, end }, part) => {
    const { rows } = page.controls.controls[key];
    const open = key === "changes" || (key === "measures" && rows.rows[row][2] === "");
    const trueEnd = open ? end : +rows.rows[row][2] + (key === "campaigns" ? start : 0);
    return (days) => {
      const from = part === "end" ? start : Math.min(Math.max(start + days, 0), (part === "start" ? trueEnd : last) - 1);
      const to = { start: trueEnd, end: Math.max(end + days, from + 1), whole: trueEnd + from - start }[part];
      const cells = { 1: from, ...(key !== "changes" && (!open || part === "end") && { 2: key === "campaigns" ? to - from : to }) };
      if (Object.entries(cells).some(([place, value]) => +rows.rows[row][place] !== value)) rows.update(row, cells);
    };
  };

  const usable = handles.filter(({ key }) => page?.controls.controls[key]);
  while (slot.handles.children.length > usable.length) slot.handles.lastChild.remove();
  usable.forEach((handle, place) => {
    const node = slot.handles.children[place] ?? slot.handles.appendChild(element("button", {}, element("i", { className: "start" }), element("i", { className: "end" })));
    const top = height - b + lane * (handle.lane + layout.yaxis2.range[0]);
    node.style.cssText = `left:${l + (handle.start - first) * perDay}px;width:${Math.max((handle.end - handle.start) * perDay, 8)}px;top:${slot.plot.offsetTop + top}px;height:${lane}px;margin-left:${slot.plot.offsetLeft}px`;
    Object.assign(node, { ariaLabel: `${handle.label}. The arrow keys move it, and with Shift its end`, title: "Drag to move, or drag an end" });
    node.onkeydown = ({ key, shiftKey }) => {
      const days = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (days && !page.answered) mover(handle, shiftKey ? "end" : "whole")(days);
    };
    node.onpointerdown = ({ clientX, pointerId, target }) => {
      const move = mover(handle, target.className || "whole");
      node.setPointerCapture(pointerId);
      page.charts.holding = true;
      node.onpointermove = (event) => move(Math.round((event.clientX - clientX) / perDay));
      node.onlostpointercapture = () => (node.onpointermove = null);
    };
  });
};
